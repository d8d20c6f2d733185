use super::*;

fn configure(shop: &Shop, billing: Value) -> Reply {
    let customer = json!({"external_id": "c1", "firstname": "A&B", "email": "a@b.example, c@d.example", "billing_configuration": billing});
    shop.post("/customers", json!({"customer": customer}))
}

#[test]
fn a_customer_is_created_at_stripe_and_offered_a_checkout_page() {
    for (sync, id_in_answer) in [(false, Value::Null), (true, json!("cus_1"))] {
        let shop = Shop::empty();
        let customer =
            configure(&shop, json!({"payment_provider": "stripe", "sync_with_provider": true, "sync": sync})).object();
        let link = json!({"payment_provider_code": "stripe", "provider_customer_id": id_in_answer, "provider_payment_methods": ["card"]});
        assert_has(&customer["billing_configuration"], link);
        assert_has(
            &shop.stripe.sent("POST customers"),
            json!({"name": "A&B", "email": "a@b.example", "metadata[customer_id]": "c1"}),
        );
        assert_eq!(
            shop.webhooks("customer.payment_provider_created")[0]["billing_configuration"]["provider_customer_id"],
            "cus_1"
        );
        assert_eq!(shop.webhooks("customer.checkout_url_generated")[0]["checkout_url"], "https://checkout.example/1");
    }
}

#[test]
fn the_provider_alone_is_dropped_on_creation_and_kept_on_update() {
    let shop = Shop::empty();
    for kept in [Value::Null, json!("stripe")] {
        assert_eq!(
            configure(&shop, json!({"payment_provider": "stripe"})).object()["billing_configuration"]["payment_provider"],
            kept
        );
    }
    assert!(shop.stripe.all("cus_").is_empty());
    shop.post("/customers/c1/checkout_url", json!({})).invalid("base", "no_linked_payment_provider");
}

#[test]
fn bad_links_are_refused() {
    let (shop, types) = (Shop::empty(), "provider_payment_methods");
    for (changes, field, code) in [
        (json!({"payment_provider": "adyen"}), "base", "payment_provider_not_found"),
        (json!({"payment_provider_code": "absent"}), "base", "payment_provider_not_found"),
        (json!({"provider_customer_id": "cus 1"}), "provider_customer_id", "value_is_invalid"),
        (json!({types: ["cash"]}), types, "value_is_invalid"),
        (json!({types: ["link"]}), types, "value_is_invalid"),
        (
            json!({types: ["card", "customer_balance"]}),
            types,
            "customer_balance cannot be combined with other payment methods",
        ),
    ] {
        configure(&shop, merged(json!({"payment_provider": "stripe", "sync_with_provider": true}), changes))
            .invalid(field, code);
    }
}

#[test]
fn a_refusal_is_announced_and_a_later_upsert_answers_with_it() {
    let shop = Shop::empty();
    shop.stripe.next("POST customers", Twist::Error(400, "email_invalid"));
    configure(&shop, json!({"payment_provider": "stripe", "sync_with_provider": true})).ok();
    assert_eq!(shop.webhooks("customer.payment_provider_error")[0]["provider_error"]["error_code"], "email_invalid");

    configure(&shop, json!({})).ok();
    shop.stripe.next("POST customers/cus_1", Twist::Error(400, "bad"));
    let details = json!({"third_party": "Stripe", "thirdparty_error": "It is bad."});
    assert_has(
        &configure(&shop, json!({})).expect(422),
        json!({"code": "third_party_error", "error_details": details}),
    );
    shop.stripe.next("POST checkout/sessions", Twist::Error(401, "wrong"));
    assert_eq!(
        shop.post("/customers/c1/checkout_url", json!({})).expect(401)["error"],
        "Stripe authentication failed. It is wrong."
    );
    assert_eq!(shop.webhooks("customer.payment_provider_error").len(), 3);
}

#[test]
fn a_checkout_page_offers_the_types_that_can_be_saved() {
    let shop = Shop::new();
    configure(&shop, json!({"provider_payment_methods": ["crypto", "sepa_debit"]})).ok();
    assert_has(&shop.post("/customers/c1/checkout_url", json!({})).object(), json!({"payment_provider": "stripe"}));
    let form = json!({"mode": "setup", "customer": "cus_1", "success_url": "https://stripe.com/", "payment_method_types[0]": "sepa_debit"});
    assert_eq!(shop.stripe.sent("POST checkout/sessions"), form);
    configure(&shop, json!({"provider_payment_methods": ["customer_balance"]})).ok();
    shop.post("/customers/c1/checkout_url", json!({}))
        .invalid("provider_payment_methods", "no_payment_methods_to_setup_available");
}

#[test]
fn methods_follow_stripe_and_only_the_default_is_ours_to_change() {
    let shop = Shop::new();
    let defaults = || shop.get("/customers/c1/payment_methods").each("is_default");
    shop.stripe.put(json!({"id": "pm_2", "type": "card", "customer": "cus_1"}));
    shop.tell("setup_intent.succeeded", json!({"payment_method": "pm_2"}));
    assert_eq!(defaults(), json!([true, false]));
    // An event that is out of date changes nothing: Stripe's default is pm_2 by now.
    shop.tell("customer.updated", json!({"id": "cus_1", "invoice_settings": {"default_payment_method": "pm_1"}}));
    assert_eq!(defaults(), json!([true, false]));

    let path = format!("/customers/c1/payment_methods/{}", id(&shop.methods()[1]));
    assert_eq!(shop.put(&format!("{path}/set_as_default"), json!({})).object()["is_default"], true);
    shop.delete(&path).ok();
    shop.delete(&path).not_found("payment_method");
    assert_eq!(defaults(), json!([false]));
    shop.tell("payment_method.detached", json!({"id": "pm_2"}));
    assert_eq!(defaults(), json!([]));
}

#[test]
fn unlinking_deletes_the_methods() {
    let shop = Shop::new();
    configure(&shop, json!({"payment_provider": null})).ok();
    assert!(shop.methods().is_empty());
    shop.act_on(&shop.bill(json!({})), "retry_payment").ok();
    assert_eq!(
        shop.webhooks("invoice.payment_failure")[0]["error_details"],
        json!({"code": "customer_must_have_payment_provider"})
    );
}
