use super::*;

fn connect(tenant: &Tenant, changes: Value) -> Reply {
    let provider = json!({"code": "eu", "name": "EU", "secret_key": "sk_test_1", "webhook_secret": "whsec_1"});
    tenant.post("/payment_providers", json!({"payment_provider": merged(provider, changes)}))
}

#[test]
fn a_connection_registers_its_endpoint_and_removes_it_when_it_is_deleted() {
    let shop = Shop::empty();
    let url = format!("{}/webhooks/stripe/{}?code=stripe", SERVER.url, shop.id);
    assert_has(&shop.get("/payment_providers/stripe").object(), json!({"webhook_url": url, "webhook_ready": true}));
    assert_has(&shop.stripe.sent("POST webhook_endpoints"), json!({"url": url, "api_version": "2025-04-30.basil"}));

    let shop = shop.with_card();
    shop.delete("/payment_providers/stripe").ok();
    assert_eq!(shop.stripe.requests("DELETE webhook_endpoints/we_1").len(), 1);
    assert_eq!(shop.get("/customers/c1").object()["billing_configuration"]["payment_provider"], Value::Null);
    assert!(shop.methods().is_empty());
    assert_eq!(shop.bill(json!({}))["payment_status"], "pending");
}

#[test]
fn secrets_are_neither_shown_nor_stored_in_the_clear() {
    let shop = Shop::empty();
    let stored =
        DATABASE.query(&format!("SELECT p::text FROM payment_providers p WHERE organization_id = '{}'", shop.id));
    for text in [stored.concat(), shop.get("/payment_providers").ok().to_string()] {
        assert!(text.contains("Stripe") && !text.contains(&shop.stripe.secret_key) && !text.contains(SIGNING_SECRET));
    }
}

#[test]
fn bad_connections_are_refused() {
    let shop = Shop::empty();
    for (changes, field, code) in [
        (json!({"type": "adyen"}), "type", "unsupported_payment_provider"),
        (json!({"code": "stripe"}), "code", "value_already_exist"),
        (json!({"secret_key": null}), "secret_key", "value_is_mandatory"),
        (json!({"secret_key": "pk_test_1"}), "secret_key", "value_is_invalid"),
        (json!({"secret_key": "sk_live_1"}), "secret_key", "live_key_in_sandbox"),
        (json!({"success_redirect_url": "shop.example"}), "success_redirect_url", "url_is_invalid"),
    ] {
        connect(&shop, changes).invalid(field, code);
    }
    let without_key = connect(&Tenant::at(NOW), json!({})).expect(422);
    assert!(without_key["error_details"]["base"][0].as_str().unwrap().contains("BILLHOOK_ENCRYPTION_KEY"));
}

#[test]
fn a_key_that_stripe_refuses_is_reported() {
    let shop = Shop::empty();
    connect(&shop, json!({"webhook_secret": null})).ok();
    assert_eq!(shop.get("/payment_providers/eu").object()["webhook_ready"], false);
    let report = json!({"payment_provider_code": "eu", "provider_error": {"message": "Invalid API Key provided."}});
    assert_has(&json!(shop.webhooks("payment_provider.error")), json!([report]));
}

#[test]
fn with_two_connections_a_customer_must_name_one() {
    let shop = Shop::empty();
    connect(&shop, json!({})).ok();
    let customer = json!({"external_id": "c1", "billing_configuration": {"payment_provider": "stripe", "sync_with_provider": true}});
    shop.post("/customers", json!({"customer": customer})).invalid("base", "payment_provider_code_missing");
}

#[test]
fn an_event_needs_a_fresh_signature_and_stays_within_its_organization() {
    let (shop, other) = (Shop::new(), Shop::new());
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    let invoice = shop.bill(json!({}));
    let paid = event("payment_intent.succeeded", shop.stripe.put(json!({"id": "pi_1", "status": "succeeded"})));
    assert_eq!(shop.deliver(&paid, "whsec_other", 0), 400);
    assert_eq!(shop.deliver(&paid, SIGNING_SECRET, 400), 400);
    assert_eq!(shop.deliver(&json!([]), SIGNING_SECRET, 0), 400);
    assert_eq!(shop.deliver(&event("product.created", json!({})), SIGNING_SECRET, 0), 200);
    assert_eq!(other.deliver(&paid, SIGNING_SECRET, 0), 200);
    assert_eq!((shop.settle(), other.settle()), (json!(0), json!(0)));
    assert_eq!(shop.standing(&invoice), json!(["pending", 0]));
}
