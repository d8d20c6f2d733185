//! `/metrics` and `billhook check`.

use super::world::World;
use super::{NEXT_MONTH, NOW, clock_body, subscribe_many};
use crate::support::*;

#[test]
fn requests_are_counted_by_route_and_not_by_path() {
    let server = Server::on(Server::shared_database());
    let acme = server.tenant(None);
    for path in ["/taxes/a", "/taxes/b", "/nothing/here"] {
        acme.get(path).expect(404);
    }
    let count = |route| {
        server.sample(&format!(
            r#"billhook_http_request_duration_seconds_count{{method="GET",route="{route}",status="404"}}"#
        ))
    };
    assert_eq!([count("/api/v1/taxes/{code}"), count("other")], [Some(2.0), Some(1.0)]);
}

#[test]
fn the_backlog_shows_until_a_worker_in_another_process_clears_it() {
    let database = Database::empty();
    let server = Server::with(&database, &[("BILLHOOK_NO_WORKERS", "true")]);
    let (acme, receiver) = (server.tenant(None), Receiver::answering(Some(200)));
    acme.endpoint(&receiver.url, json!({"signature_algo": "hmac"}));
    acme.customer("c1", json!({}));
    acme.event("calls", json!({}));
    let gauges = ["jobs_due", "jobs_lag_seconds", "webhooks_due", "webhooks_lag_seconds"];
    let read = || gauges.map(|name| server.sample(&format!("billhook_{name}")).unwrap());
    eventually(|| read().iter().all(|&value| value > 0.0).then_some(()));

    let _with_workers = Server::on(&database);
    receiver.wait_for(1);
    eventually(|| (read() == [0.0; 4]).then_some(()));
}

#[test]
fn a_customer_whose_billing_fails_is_counted_and_holds_up_no_other() {
    let database = Database::empty();
    let server = Server::with(&database, &[("BILLHOOK_LOG", "off")]);
    let acme = server.tenant(Some(NOW));
    acme.plan("p", json!({}));
    subscribe_many(&acme, 3);
    let first = &database.query("SELECT id::text FROM customers WHERE external_id = 'c0'")[0];
    database.query(&format!("ALTER TABLE invoices ADD CONSTRAINT obstacle CHECK (customer_id <> '{first}')"));

    assert_eq!(acme.client.post("/test_clock", clock_body(NEXT_MONTH)).ok()["job_errors"], 1);
    assert_eq!((acme.invoices().len(), server.sample("billhook_customers_failing")), (2, Some(1.0)));

    database.query("ALTER TABLE invoices DROP CONSTRAINT obstacle");
    eventually(|| server.sample("billhook_customers_failing").filter(|&failing| failing == 0.0));
    assert_eq!(acme.get("/invoices").each("issuing_date"), json!(["2025-04-01", "2025-04-01", "2025-04-01"]));
}

#[test]
fn the_check_passes_sound_data_and_names_each_breach() {
    let database = Database::empty();
    let server = World::server(&database);
    let world = World::new(&server, "x");
    world.tenant.clock("2025-05-02T10:00:00Z");
    assert!(server.stop());
    database.assert_sound();

    let breaches = [
        ("sum of its fees", "UPDATE fees SET amount_cents = amount_cents + 1"),
        ("sums of its credits", "UPDATE credits SET amount_cents = 1 WHERE kind = 'coupon'"),
        ("coupon's amount", "UPDATE applied_coupons SET remaining_cents = 0"),
        ("credit notes' offsets", "UPDATE invoices SET offset_amount_cents = 1"),
        ("customer's invoice numbers", "UPDATE invoices SET sequential_id = 99 WHERE sequential_id = 2"),
        ("entity's invoice numbers", "UPDATE invoices SET entity_sequential_id = 99 WHERE entity_sequential_id = 2"),
        ("credit note's balance", "UPDATE credit_notes SET balance_amount_cents = 1 WHERE credit_amount_cents > 0"),
        ("prepaid credit", "UPDATE wallet_transactions SET invoice_id = NULL"),
        ("wallet's balance", "UPDATE wallets SET balance_cents = 7, ledger_cents = 7"),
        ("receipt numbers", "UPDATE payment_receipts SET sequential_id = sequential_id + 10"),
        ("do not overlap", "UPDATE bills SET once = NULL;
                            INSERT INTO bills SELECT (json_populate_record(bills, json_build_object('id', gen_random_uuid()))).* FROM bills"),
        ("due no later", "UPDATE customers SET due_at = NULL"),
        ("next due", "UPDATE subscriptions SET due_at = NULL"),
    ];
    for (rule, damage) in breaches {
        let is_broken = |report: &str| report.lines().any(|line| line.starts_with("BROKEN") && line.contains(rule));
        assert!(!is_broken(&String::from_utf8(database.check().stdout).unwrap()), "{rule} is broken already");
        database.query(damage);
        let output = database.check();
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(is_broken(&report) && report.contains(&world.tenant.id), "{rule}: {report}");
        assert_eq!(output.status.code(), Some(1));
    }
}
