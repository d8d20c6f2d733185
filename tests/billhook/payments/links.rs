use super::*;

fn url(shop: &Shop, invoice: &Value) -> Value {
    shop.act_on(invoice, "payment_url").object()["payment_url"].clone()
}

fn sessions(shop: &Shop) -> Value {
    shop.stripe.all("cs_").iter().map(|session| session["status"].clone()).collect()
}

#[test]
fn a_link_stays_the_same_until_what_is_due_changes() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({"skip_psp": true}));
    assert_eq!(url(&shop, &invoice), url(&shop, &invoice));
    shop.pay_by_hand(&invoice, 400);
    assert_eq!(url(&shop, &invoice), "https://checkout.example/2");
    let form = json!({
        "mode": "payment", "line_items[0][price_data][unit_amount]": "600",
        "line_items[0][price_data][product_data][name]": invoice["number"],
        "payment_intent_data[metadata][payment_type]": "one-time", "payment_intent_data[setup_future_usage]": "off_session",
    });
    assert_has(&shop.stripe.sent("POST checkout/sessions"), form);
    assert_eq!(sessions(&shop), json!(["expired", "open"]));

    shop.act_on(&invoice, "void").ok();
    assert_eq!(sessions(&shop), json!(["expired", "expired"]));
    shop.act_on(&invoice, "payment_url").invalid("base", "invalid_invoice_status_or_payment_status");
}

#[test]
fn a_payment_through_a_link_is_recorded_once_even_after_a_failed_try() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({"skip_psp": true}));
    let metadata = json!({"payment_type": "one-time", "lago_invoice_id": id(&invoice)});
    shop.stripe
        .put(json!({"id": "pi_9", "amount": 1000, "currency": "usd", "customer": "cus_1", "metadata": metadata}));
    shop.finish("pi_9", "requires_payment_method");
    assert_eq!(shop.standing(&invoice), json!(["failed", 0]));
    for status in ["succeeded", "succeeded", "requires_payment_method"] {
        shop.finish("pi_9", status);
    }
    assert_eq!(
        (shop.standing(&invoice), shop.get("/payments").each("status")),
        (json!(["succeeded", 1000]), json!(["succeeded"]))
    );
}

#[test]
fn once_links_are_in_use_a_first_charge_waits_ten_minutes() {
    let shop = Shop::new();
    url(&shop, &shop.bill(json!({"skip_psp": true})));
    let invoice = shop.bill(json!({}));
    url(&shop, &invoice);
    shop.clock("2025-03-01T10:09:59Z");
    assert_eq!(shop.stripe.intents(), json!([]));
    shop.clock("2025-03-01T10:10:00Z");
    assert_eq!((shop.standing(&invoice), sessions(&shop)), (json!(["succeeded", 1000]), json!(["open", "expired"])));
}

#[test]
fn a_link_needs_a_linked_customer_and_stripes_consent() {
    let shop = Shop::empty();
    shop.customer("c1", json!({}));
    let invoice = shop.bill(json!({}));
    shop.act_on(&invoice, "payment_url").invalid("base", "no_linked_payment_provider");
    shop.customer("c1", json!({"billing_configuration": {"payment_provider": "stripe"}}));
    shop.act_on(&invoice, "payment_url").invalid("base", "missing_payment_provider_customer");
    let shop = shop.with_card();
    shop.stripe.next("POST checkout/sessions", Twist::Error(400, "bad"));
    shop.act_on(&invoice, "payment_url").refused(422, "third_party_error");
    assert_eq!(shop.webhooks("invoice.payment_failure").len(), 1);
}

#[test]
fn a_debit_begun_through_a_link_is_not_charged_again_whether_or_not_its_event_comes() {
    for has_event in [true, false] {
        let shop = Shop::new();
        let invoice = shop.bill(json!({"skip_psp": true}));
        url(&shop, &invoice);
        let metadata = json!({"payment_type": "one-time", "lago_invoice_id": id(&invoice)});
        shop.stripe.put(
            json!({"id": "pi_9", "amount": 1000, "currency": "usd", "status": "processing", "metadata": metadata}),
        );
        if has_event {
            shop.finish("pi_9", "processing");
            shop.act_on(&invoice, "retry_payment").refused(405, "payment_processor_is_currently_handling_payment");
        } else {
            shop.stripe.put(json!({"id": "cs_1", "status": "complete", "payment_intent": "pi_9"}));
            shop.act_on(&invoice, "retry_payment").ok();
        }
        assert_eq!(shop.get("/payments").each("status"), json!(["processing"]));
        shop.stripe.put(json!({"id": "pi_9", "status": "succeeded"}));
        shop.clock("2025-03-02T10:00:00Z");
        assert_eq!((shop.standing(&invoice), shop.stripe.requests(CHARGE).len()), (json!(["succeeded", 1000]), 0));
    }
}

#[test]
fn links_end_with_their_connection() {
    let shop = Shop::new();
    url(&shop, &shop.bill(json!({"skip_psp": true})));
    shop.delete("/payment_providers/stripe").ok();
    assert_eq!(sessions(&shop), json!(["expired"]));
}
