use super::*;

#[test]
fn a_finalized_invoice_is_charged_and_announced_once() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({}));
    shop.finish("pi_1", "succeeded");
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));

    let payment = &shop.get("/payments").items()[0];
    assert_has(
        payment,
        json!({"type": "provider", "status": "succeeded", "provider_payment_id": "pi_1", "next_action": {}}),
    );
    assert_eq!(shop.stripe.requests(CHARGE)[0].key, Some(format!("payment-{}", id(payment))));
    let form = json!({
        "amount": "1000", "currency": "usd", "customer": "cus_1", "payment_method": "pm_1", "confirm": "true",
        "off_session": "true", "error_on_requires_action": "true", "metadata[lago_invoice_id]": id(&invoice),
        "description": format!("Acme - Invoice {}", invoice["number"].as_str().unwrap()),
    });
    assert_has(&shop.stripe.sent(CHARGE), form);
    assert_has(&json!(shop.webhooks("payment.succeeded")), json!([{"payment_method": {"provider_method_id": "pm_1"}}]));
    assert_eq!(shop.webhooks("invoice.payment_status_updated").len(), 1);
    let number = format!("{}-RCPT-000001", invoice["customer"]["slug"].as_str().unwrap());
    assert_eq!(shop.get("/payment_receipts").each("number"), json!([number]));
}

#[test]
fn forints_go_to_stripe_with_two_decimals() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({"currency": "HUF"}));
    assert_eq!(
        (shop.stripe.intents(), shop.standing(&invoice)),
        (json!([[100_000, "succeeded"]]), json!(["succeeded", 1000]))
    );
}

#[test]
fn what_is_to_be_paid_by_hand_is_not_charged() {
    let shop = Shop::new();
    let skipped = shop.bill(json!({"skip_psp": true}));
    let manual = shop.bill(json!({"payment_method": {"payment_method_type": "manual"}}));
    shop.plan("p", json!({"pay_in_advance": true}));
    shop.subscribe("p", json!({"payment_method": {"payment_method_type": "manual"}}));
    shop.tell("setup_intent.succeeded", json!({"payment_method": "pm_1"}));
    shop.act_on(&manual, "retry_payment").ok();
    assert_eq!(shop.stripe.intents(), json!([]));

    shop.act_on(&skipped, "retry_payment").ok();
    assert_eq!(shop.standing(&skipped), json!(["succeeded", 1000]));
}

#[test]
fn a_decline_is_reported_and_only_a_retry_charges_again() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    let invoice = shop.bill(json!({}));
    shop.finish("pi_1", "requires_payment_method");
    assert_eq!(shop.standing(&invoice), json!(["failed", 0]));
    let failure = json!({"provider_error": {"error_code": "card_declined"}, "error_details": {"http_status": 402, "request_id": "req_1"}});
    assert_has(&json!(shop.webhooks("invoice.payment_failure")), json!([failure]));

    shop.pay_by_hand(&invoice, 300);
    shop.act_on(&invoice, "retry_payment").ok();
    assert_eq!(shop.stripe.intents(), json!([[1000, "requires_payment_method"], [700, "succeeded"]]));
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));
    shop.act_on(&invoice, "retry_payment").refused(405, "invalid_status");
}

#[test]
fn an_amount_below_stripes_minimum_stays_pending() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::Error(400, "amount_too_small"));
    let invoice = shop.bill(json!({}));
    assert_eq!(
        (shop.standing(&invoice), shop.get("/payments").each("payment_status")),
        (json!(["pending", 0]), json!(["pending"]))
    );
    assert!(shop.webhooks("invoice.payment_failure").is_empty());
    shop.act_on(&invoice, "retry_payment").ok();
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));
}

#[test]
fn a_processing_payment_locks_its_invoice_and_counts_even_if_that_was_paid_meanwhile() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    let invoice = shop.bill(json!({}));
    shop.act_on(&invoice, "retry_payment").refused(405, "payment_processor_is_currently_handling_payment");
    shop.pay_by_hand(&invoice, 1000);
    shop.finish("pi_1", "succeeded");
    shop.finish("pi_1", "requires_payment_method");
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 2000]));
    assert_eq!(shop.get("/payments").each("payment_status"), json!(["succeeded", "succeeded"]));
}

#[test]
fn a_card_that_wants_3d_secure_is_tried_again_if_the_connection_supports_it() {
    let shop = Shop::new();
    shop.put("/payment_providers/stripe", json!({"payment_provider": {"supports_3ds": true}})).ok();
    shop.stripe.next(CHARGE, Twist::Decline("authentication_required"));
    shop.stripe.next(CHARGE, Twist::Status("requires_action"));
    let invoice = shop.bill(json!({}));
    assert_eq!(shop.stripe.sent(CHARGE).get("off_session"), None);
    let waiting = json!({"status": "requires_action", "payment_status": "processing", "next_action": {"type": "redirect_to_url"}});
    assert_has(&json!(shop.webhooks("payment.requires_action")), json!([waiting]));
    assert!(shop.webhooks("invoice.payment_failure").is_empty());

    shop.act_on(&invoice, "void").ok();
    assert_eq!(shop.stripe.intents()[1], json!([1000, "canceled"]));
}

#[test]
fn a_method_that_stripe_has_lost_gives_way_to_its_first() {
    let shop = Shop::new();
    shop.stripe.put(json!({"id": "pm_1", "customer": null}));
    shop.stripe.put(json!({"id": "pm_2", "customer": "cus_1"}));
    assert_eq!(shop.bill(json!({}))["payment_status"], "succeeded");
    assert_eq!((&shop.stripe.sent(CHARGE)["payment_method"], shop.methods().len()), (&json!("pm_2"), 0));
}

#[test]
fn a_new_method_collects_what_was_waiting_and_a_named_one_wins_over_it() {
    let shop = Shop::new();
    shop.delete(&format!("/customers/c1/payment_methods/{}", id(&shop.methods()[0]))).ok();
    let invoice = shop.bill(json!({}));
    assert_eq!(invoice["payment_status"], "pending");
    for method in ["pm_2", "pm_3"] {
        shop.stripe.put(json!({"id": method, "customer": "cus_1"}));
        shop.tell("setup_intent.succeeded", json!({"payment_method": method}));
    }
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));

    shop.plan("p", json!({}));
    let naming = |at: usize| json!({"payment_method_type": "provider", "payment_method_id": id(&shop.methods()[at])});
    shop.subscribe("p", json!({}));
    shop.subscribe("p", json!({"external_id": "names-the-default", "payment_method": naming(0)}));
    shop.subscribe("p", json!({"external_id": "names-the-other", "payment_method": naming(1)}));
    shop.clock("2025-04-10T00:00:00Z");
    let charges = shop
        .stripe
        .requests(CHARGE)
        .into_iter()
        .map(|sent| json!([sent.params["amount"], sent.params["payment_method"]]));
    assert_eq!(charges.collect::<Value>(), json!([["1000", "pm_2"], ["20000", "pm_3"], ["10000", "pm_2"]]));
    assert!(shop.webhooks("invoice.payment_overdue").is_empty());
}

#[test]
fn a_bank_transfer_needs_no_stored_method() {
    let shop = Shop::new();
    shop.customer(
        "c1",
        json!({"country": "DE", "billing_configuration": {"provider_payment_methods": ["customer_balance"]}}),
    );
    shop.bill(json!({"currency": "EUR"}));
    let (form, country) = (
        shop.stripe.sent(CHARGE),
        "payment_method_options[customer_balance][bank_transfer][eu_bank_transfer][country]",
    );
    assert_has(&form, json!({"off_session": "false", "payment_method_data[type]": "customer_balance", country: "DE"}));
    assert_eq!(form.get("payment_method"), None);
}

#[test]
fn the_invoices_of_a_customer_who_pays_by_transfer_say_where_to_send_it() {
    let shop = Shop::new();
    let by_transfer = json!({"provider_payment_methods": ["customer_balance"]});
    shop.customer("c1", json!({"country": "IT", "currency": "EUR", "billing_configuration": by_transfer}));
    let asked = json!({
        "funding_type": "bank_transfer", "currency": "eur",
        "bank_transfer[type]": "eu_bank_transfer", "bank_transfer[eu_bank_transfer][country]": "DE",
    });
    assert_eq!(shop.stripe.sent("POST customers/cus_1/funding_instructions"), asked);

    let invoice = shop.bill(json!({"currency": "EUR"}));
    let section = json!({
        "code": format!("funding_instructions_{}", id(&invoice["customer"])),
        "details": "Account holder: Acme\nIBAN: DE00 1234\nBIC: SXPYDEHH",
    });
    assert_has(&invoice["applied_invoice_custom_sections"], json!([section]));
    let skipping =
        shop.bill(json!({"currency": "EUR", "invoice_custom_section": {"skip_invoice_custom_sections": true}}));
    assert_eq!(skipping["applied_invoice_custom_sections"], json!([]));
}

#[test]
fn a_lost_dispute_is_noted_once_and_stops_refunds() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({}));
    for status in ["won", "lost", "lost"] {
        shop.tell("charge.dispute.closed", json!({"payment_intent": "pi_1", "status": status, "reason": "fraudulent"}));
    }
    let lost = json!({"payment_dispute_lost_at": "2025-03-03T11:06:40Z", "payment_status": "succeeded"});
    assert_has(
        &json!(shop.webhooks("invoice.payment_dispute_lost")),
        json!([{"invoice": lost, "provider_error": "fraudulent"}]),
    );
    shop.refund(&invoice, 100);
    assert!(shop.stripe.all("re_").is_empty());
}
