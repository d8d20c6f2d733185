use super::NOW;
use crate::support::*;

fn listening() -> Tenant {
    let acme = Tenant::at(NOW);
    acme.listen(json!({"signature_algo": "hmac"}));
    acme
}

fn invoice_path(invoice: &Value) -> String {
    format!("/invoices/{}", invoice["lago_id"].as_str().unwrap())
}

#[test]
fn an_endpoint_gets_the_types_that_it_chose() {
    let acme = Tenant::at(NOW);
    let types =
        |event_types: Value| acme.endpoint(&Receiver::answering(Some(200)).url, json!({"event_types": event_types}));
    let (all, one, none) = (types(Value::Null), types(json!(["plan.created"])), types(json!([])));
    acme.plan("p", json!({}));
    acme.customer("c1", json!({}));
    acme.delete("/customers/c1").ok();
    for (endpoint, sent) in
        [(all, json!(["customer.created", "plan.created"])), (one, json!(["plan.created"])), (none, json!([]))]
    {
        let path = format!("/webhook_deliveries?webhook_endpoint_id={}", endpoint["lago_id"].as_str().unwrap());
        assert_eq!(acme.get(&path).each("webhook_type"), sent);
    }
}

#[test]
fn a_refused_request_and_a_preview_announce_nothing() {
    let acme = listening();
    acme.plan("p", json!({"pay_in_advance": true}));
    acme.post("/customers", json!({"customer": {"external_id": "c1", "currency": "nope"}})).expect(422);
    acme.post("/invoices/preview", json!({"customer": {"name": "New", "currency": "USD"}, "plan_code": "p"})).ok();
    assert_eq!(acme.get("/webhook_deliveries").each("webhook_type"), json!(["plan.created"]));
    assert_eq!(acme.get("/activity_logs").each("activity_type"), json!(["plan.created"]));
}

#[test]
fn a_subscription_comes_with_its_plan_and_its_customer() {
    let acme = listening();
    acme.plan("p", json!({}));
    let subscription = acme.subscribe("p", json!({"ending_at": "2025-01-20T00:00:00Z"}));
    assert_has(
        &acme.webhooks("subscription.started")[0],
        merged(subscription, json!({"customer": {"external_id": "c1"}})),
    );

    acme.clock("2025-01-21T00:00:00Z");
    let ended = &acme.webhooks("subscription.terminated")[0];
    assert_has(ended, json!({"status": "terminated", "plan": {"code": "p"}, "customer": {"external_id": "c1"}}));
    assert_eq!(ended.get("entitlements"), None);
}

#[test]
fn each_invoice_of_a_billing_run_is_announced_as_the_api_shows_it() {
    let acme = listening();
    acme.tax("vat", 20.0);
    acme.plan("p", json!({"tax_codes": ["vat"]}));
    for id in ["a", "b", "c"] {
        acme.customer(id, json!({"net_payment_term": 30}));
        acme.subscribe("p", json!({"external_customer_id": id, "external_id": id}));
    }
    acme.clock("2025-02-01T00:00:00Z");
    let announced = acme.webhooks("invoice.created");
    assert_eq!(announced.len(), 3);
    for invoice in &announced {
        assert_eq!(*invoice, acme.get(&invoice_path(invoice)).object());
    }

    acme.clock("2025-03-05T00:00:00Z");
    for overdue in acme.webhooks("invoice.payment_overdue") {
        assert_has(&overdue, json!({"payment_overdue": true, "fees": [{"lago_invoice_id": overdue["lago_id"]}]}));
    }
    acme.post(&format!("{}/lose_dispute", invoice_path(&announced[0])), json!({})).ok();
    assert_eq!(acme.webhooks("invoice.payment_dispute_lost")[0]["invoice"]["lago_id"], announced[0]["lago_id"]);
}

#[test]
fn a_deleted_draft_is_announced_with_the_fees_that_it_had() {
    let acme = listening();
    acme.plan("p", json!({}));
    acme.customer("c1", json!({"billing_configuration": {"invoice_grace_period": 3}}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-02-01T00:00:00Z");
    let draft = acme.webhooks("invoice.drafted").remove(0);
    assert_eq!(acme.webhooks("invoice.ready_to_finalize")[0], draft);
    acme.delete(&invoice_path(&draft)).ok();
    // 17 of January's 31 days.
    assert_has(&acme.webhooks("invoice.deleted")[0], json!({"status": "deleted", "fees": [{"amount_cents": 5484}]}));
}

#[test]
fn the_hourly_report_names_faulty_events() {
    let acme = listening();
    let event = acme.event("no_such_metric", json!({}));
    acme.clock("2025-01-15T11:05:00Z");
    assert_has(
        &json!(acme.webhooks("events.errors")),
        json!([{"invalid_code": [event["transaction_id"]], "missing_group_key": null}]),
    );
}
