use super::*;

/// Two unpaid invoices, of which 10.00 and 7.00 are due.
fn unpaid(shop: &Shop) -> [Value; 2] {
    let invoices = [(); 2].map(|()| shop.bill(json!({"skip_psp": true})));
    shop.pay_by_hand(&invoices[1], 300);
    invoices
}

fn request(shop: &Shop, invoices: &[Value]) -> Reply {
    let ids: Vec<_> = invoices.iter().map(id).chain(["unknown"]).collect();
    shop.post("/payment_requests", json!({"payment_request": {"external_customer_id": "c1", "lago_invoice_ids": ids}}))
}

#[test]
fn overdue_invoices_are_collected_in_one_payment_which_can_be_refunded() {
    let shop = Shop::new();
    let invoices = unpaid(&shop);
    request(&shop, &[]).not_found("invoice");
    request(&shop, &invoices).refused(405, "invoices_not_overdue");
    shop.clock("2025-03-05T00:00:00Z");
    assert_has(
        &request(&shop, &invoices).object(),
        json!({"amount_cents": 1700, "payment_status": "pending", "invoices": [{}, {}]}),
    );
    assert_has(&shop.stripe.sent(CHARGE), json!({"amount": "1700", "description": "Acme - Overdue invoices"}));
    assert_eq!(invoices.each_ref().map(|invoice| shop.standing(invoice)), [(); 2].map(|()| json!(["succeeded", 1000])));
    assert_eq!(shop.get("/customers/c1/payment_requests?payment_status=succeeded").items().len(), 1);
    assert_eq!(shop.webhooks("payment_request.payment_status_updated").len(), 1);

    let receipts = shop.get(&format!("/payment_receipts?invoice_id={}", id(&invoices[0]))).items();
    assert_has(
        &json!(receipts),
        json!([{"payment": {"payable_type": "PaymentRequest", "invoice_ids": invoices.each_ref().map(id)}}]),
    );
    assert_eq!(shop.get(&format!("/payment_receipts/{}", id(&receipts[0]))).object(), receipts[0]);
    assert_eq!(shop.webhooks("payment_receipt.created").len(), 2);
    shop.get("/payment_receipts/unknown").not_found("invoice");
    assert_eq!(shop.refund_status(&shop.refund(&invoices[0], 1000)), "succeeded");
}

#[test]
fn a_refusal_fails_only_the_request_and_a_failed_intent_its_invoices_too() {
    let shop = Shop::new();
    let invoices = unpaid(&shop);
    shop.clock("2025-03-05T00:00:00Z");
    shop.stripe.next(CHARGE, Twist::Error(400, "bad"));
    request(&shop, &invoices).ok();
    assert_eq!(
        shop.webhooks("payment_request.payment_failure")[0]["lago_invoice_ids"],
        json!(invoices.each_ref().map(id))
    );
    assert_eq!(shop.standing(&invoices[0]), json!(["pending", 0]));

    shop.stripe.next(CHARGE, Twist::Status("processing"));
    request(&shop, &invoices).ok();
    request(&shop, &invoices[..1]).refused(405, "invoices_not_ready_for_payment_processing");
    shop.act_on(&invoices[0], "retry_payment").refused(405, "payment_processor_is_currently_handling_payment");
    shop.finish("pi_1", "requires_payment_method");
    assert_eq!(shop.get("/payment_requests").each("payment_status"), json!(["failed", "failed"]));
    assert_eq!(shop.standing(&invoices[0]), json!(["failed", 0]));
}

#[test]
fn a_charge_that_waits_for_the_customer_is_canceled_once_less_is_due() {
    let shop = Shop::new();
    let invoices = unpaid(&shop);
    shop.clock("2025-03-05T00:00:00Z");
    shop.stripe.next(CHARGE, Twist::Status("requires_action"));
    request(&shop, &invoices).ok();
    shop.pay_by_hand(&invoices[0], 100);
    assert_eq!(shop.stripe.intents(), json!([[1700, "canceled"]]));
}
