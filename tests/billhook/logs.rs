use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn latest(tenant: &Tenant, activity_type: &str) -> Value {
    tenant.get(&format!("/activity_logs?activity_types[]={activity_type}")).items().remove(0)
}

#[test]
fn an_activity_holds_the_object_and_what_changed_in_it() {
    let acme = Tenant::at(NOW);
    acme.customer("c1", json!({"name": "Old"}));
    acme.clock("2025-01-16T10:00:00Z");
    let customer = acme.customer("c1", json!({"name": "New"}));
    let entry = latest(&acme, "customer.updated");
    let wanted = json!({
        "activity_id": entry["activity_id"], "activity_type": "customer.updated", "activity_source": "api", "user_email": null,
        "resource_type": "Customer", "resource_id": customer["lago_id"], "external_customer_id": "c1", "external_subscription_id": null,
        "activity_object": customer, "activity_object_changes": {"name": ["Old", "New"]},
        "logged_at": "2025-01-16T10:00:00Z", "created_at": "2025-01-16T10:00:00Z",
    });
    assert_eq!(entry, wanted);
    assert_eq!(latest(&acme, "customer.created")["activity_object_changes"], json!({}));

    let path = format!("/activity_logs/{}", entry["activity_id"].as_str().unwrap());
    assert_eq!(acme.get(&path).object(), entry);
    Tenant::at(NOW).get(&path).not_found("activity_log");
}

#[test]
fn changes_are_those_of_the_action_even_without_an_earlier_entry() {
    let acme = Tenant::at(NOW);
    acme.metric("m", json!({}));
    acme.plan("p", json!({}));
    // This makes the customer, which is not logged.
    acme.subscribe("p", json!({"name": "Old"}));
    acme.customer("c1", json!({"phone": "1"}));
    acme.put("/subscriptions/s1", json!({"subscription": {"name": "New"}})).ok();
    acme.put("/billable_metrics/m", json!({"billable_metric": {"name": "M"}})).ok();
    acme.put("/plans/p", json!({"plan": {"name": "P"}})).ok();
    acme.put("/billing_entities/acme", json!({"billing_entity": {"city": "Graz"}})).ok();
    for (activity_type, changes) in [
        ("customer.updated", json!({"phone": [null, "1"]})),
        ("subscription.updated", json!({"name": ["Old", "New"]})),
        ("billable_metric.updated", json!({"name": ["m", "M"]})),
        ("plan.updated", json!({"name": ["p", "P"]})),
        ("billing_entities.updated", json!({"city": [null, "Graz"]})),
    ] {
        assert_eq!(latest(&acme, activity_type)["activity_object_changes"], changes, "{activity_type}");
    }
}

#[test]
fn activities_are_filtered_and_a_payment_is_filed_under_its_invoice() {
    let acme = Tenant::at(NOW);
    acme.plan("p", json!({}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-02-01T00:00:00Z");
    let invoice = latest(&acme, "invoice.created")["activity_object"].clone();
    let (id, amount) = (invoice["lago_id"].as_str().unwrap(), &invoice["total_amount_cents"]);
    acme.post("/payments", json!({"payment": {"invoice_id": id, "amount_cents": amount, "reference": "wire"}})).ok();
    let paid = latest(&acme, "invoice.payment_status_updated");
    assert_has(&paid["activity_object_changes"], json!({"payment_status": ["pending", "succeeded"]}));

    for (query, types) in [
        (
            format!("resource_ids[]={id}&activity_types[]=payment.recorded&resource_types[]=Invoice"),
            json!(["payment.recorded"]),
        ),
        (
            "resource_types[]=Invoice&activity_sources[]=system&activity_types=invoice.created".into(),
            json!(["invoice.created"]),
        ),
        ("to_date=2025-01-15T10:00:00Z".into(), json!(["subscription.started", "plan.created"])),
        ("to_date=2025-01-15".into(), json!([])),
        (
            "from_date=2025-01-15T10:00:00Z&to_date=2025-01-31&external_customer_id=c1".into(),
            json!(["subscription.started"]),
        ),
        ("external_subscription_id=s1".into(), json!(["subscription.started"])),
        ("user_emails[]=a@example.com".into(), json!([])),
        ("resource_ids[]=nonsense".into(), json!([])),
    ] {
        assert_eq!(acme.get(&format!("/activity_logs?{query}")).each("activity_type"), types, "{query}");
    }
    acme.get("/activity_logs?from_date=soon").invalid("from_date", "invalid_date");
}

#[test]
fn an_invoice_is_logged_without_its_fees_if_it_has_over_25() {
    let acme = Tenant::at(NOW);
    acme.add_on("setup", json!({}));
    acme.customer("c1", json!({"currency": "USD"}));
    for (count, are_shown) in [(25, true), (26, false)] {
        let fees = vec![json!({"add_on_code": "setup"}); count];
        acme.post("/invoices", json!({"invoice": {"external_customer_id": "c1", "fees": fees}})).ok();
        assert_eq!(latest(&acme, "invoice.one_off_created")["activity_object"]["fees"].is_array(), are_shown);
    }
}

#[test]
fn a_request_is_logged_with_all_its_parameters_and_found_by_its_id() {
    let acme = Server::shared().tenant(None);
    acme.tax("vat", 20.0);
    let reply =
        acme.client.send("PUT", "/taxes/vat?a=b", &[("User-Agent", "shop/1")], br#"{"tax":{"rate":-1}}"#).unwrap();
    let path = format!("/api_logs/{}", reply.headers["x-request-id"].to_str().unwrap());
    let wanted = json!({
        "client": "shop/1", "api_version": "v1", "http_method": "put", "http_status": 422,
        "request_origin": Server::shared().url, "request_path": "/api/v1/taxes/vat",
        "request_body": {"tax": {"rate": -1}, "a": "b", "code": "vat"}, "request_response": reply.body,
    });
    assert_has(&acme.get(&path).object(), wanted);
    Tenant::at(NOW).get(&path).not_found("api_log");
}

#[test]
fn requests_are_filtered_and_reads_and_events_are_not_among_them() {
    let acme = Server::shared().tenant(None);
    acme.tax("a_b", 20.0);
    acme.event("calls", json!({}));
    acme.get("/taxes").ok();
    acme.post("/taxes", json!({})).expect(400);
    acme.delete("/taxes/axb").not_found("tax");
    acme.delete("/taxes/a_b").ok();
    for (query, statuses) in [
        ("", json!([200, 404, 200])),
        ("http_methods[]=delete", json!([200, 404])),
        ("http_statuses[]=404", json!([404])),
        ("http_statuses[]=404&http_statuses[]=succeeded", json!([200, 200])),
        ("http_statuses[]=failed&http_statuses[]=succeeded", json!([])),
        ("request_paths=/api/v1/taxes", json!([200])),
        ("request_paths[]=*/taxes/*", json!([200, 404])),
        ("request_paths[]=*a_b", json!([200])),
        ("api_version=v2", json!([])),
        ("clients[]=nobody", json!([])),
        ("to_date=2020-01-01", json!([])),
    ] {
        assert_eq!(acme.get(&format!("/api_logs?{query}")).each("http_status"), statuses, "{query}");
    }
}

#[test]
fn secrets_stay_out_of_the_api_log() {
    let acme = Server::shared().tenant(None);
    acme.post("/webhooks/hmac_key/rotate?api_key=abc", json!({"any": {"secret_key": "sk_1"}})).ok();
    let masked = json!({
        "request_body": {"api_key": "[FILTERED]", "any": {"secret_key": "[FILTERED]"}},
        "request_response": {"webhook": {"hmac_key": "[FILTERED]"}},
    });
    assert_has(&acme.get("/api_logs").items()[0], masked);
}

#[test]
fn what_has_expired_is_swept_away_unless_it_is_still_to_be_delivered() {
    let database = Database::empty();
    let server = Server::on(&database);
    let acme = server.tenant(None);
    acme.listen(json!({}));
    acme.endpoint(&Receiver::answering(Some(500)).url, json!({}));
    let create = |id: &str| {
        let body = json!({"customer": {"external_id": id}}).to_string();
        acme.client.send("POST", "/customers", &[("Idempotency-Key", id)], body.as_bytes()).unwrap().ok()
    };
    create("old");
    eventually(|| acme.get("/webhook_deliveries?status=succeeded").items().pop());
    acme.get("/api_logs").ok();
    let tables = ["activity_logs", "api_logs", "idempotency_keys", "webhook_deliveries"];
    for table in tables {
        // An id begins with the time of its making.
        database.query(&format!("UPDATE {table} SET id = overlay(id::text placing '0100' from 1)::uuid"));
    }
    create("new");
    assert_eq!(acme.get("/activity_logs").each("external_customer_id"), json!(["new"]));
    assert!(server.stop());

    let _sweeper = Server::on(&database);
    let counts = || tables.map(|table| database.query(&format!("SELECT count(*) FROM {table}")).remove(0));
    eventually(|| (counts() == ["1", "1", "1", "3"]).then_some(()));
}
