use std::thread;

use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn keyed(tenant: &Tenant, key: &str, method: &str, path: &str, body: &Value) -> Reply {
    tenant.client.send(method, path, &[("Idempotency-Key", key)], body.to_string().as_bytes()).unwrap()
}

fn at_once(count: usize, send: impl Fn(usize) -> Reply + Sync) -> Vec<Reply> {
    let send = &send;
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|number| scope.spawn(move || send(number))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// A tenant, and the body of a one-off invoice, which has no identity of its own to stop a repeat.
fn shop(server: &Server) -> (Tenant, Value) {
    let acme = server.tenant(Some(NOW));
    acme.add_on("setup", json!({}));
    acme.customer("c1", json!({"currency": "USD"}));
    (acme, json!({"invoice": {"external_customer_id": "c1", "fees": [{"add_on_code": "setup"}]}}))
}

#[test]
fn a_repeat_gets_the_first_answer_and_does_nothing() {
    let (acme, invoice) = shop(Server::shared());
    let [first, second] = [(); 2].map(|()| keyed(&acme, "k", "POST", "/invoices", &invoice));
    assert_eq!((first.status, first.headers.get("idempotent-replayed")), (200, None));
    assert_eq!((second.status, &second.bytes), (200, &first.bytes));
    assert_eq!([&second.headers["idempotent-replayed"], &second.headers["content-type"]], ["true", "application/json"]);

    let spaced = serde_json::to_vec_pretty(&invoice).unwrap();
    assert_eq!(acme.client.send("POST", "/invoices", &[("Idempotency-Key", "k")], &spaced).unwrap().bytes, first.bytes);
    assert_eq!(acme.get("/invoices").items().len(), 1);
    assert_eq!(acme.get("/activity_logs?resource_types[]=Invoice").items().len(), 1);

    let [first, second] = [(); 2].map(|()| keyed(&acme, "d", "DELETE", "/add_ons/setup", &json!({})).ok());
    assert_eq!(first, second);
}

#[test]
fn a_key_belongs_to_one_request_of_one_tenant() {
    let ((acme, invoice), (other, _)) = (shop(Server::shared()), shop(Server::shared()));
    let first = keyed(&acme, "k", "POST", "/invoices", &invoice).object();
    for (path, body) in
        [("/invoices", json!({"invoice": {}})), ("/invoices?a=b", invoice.clone()), ("/taxes", invoice.clone())]
    {
        keyed(&acme, "k", "POST", path, &body).invalid("idempotency_key", "used_for_another_request");
    }
    assert_ne!(keyed(&other, "k", "POST", "/invoices", &invoice).object()["lago_id"], first["lago_id"]);
    keyed(&acme, "k", "GET", "/invoices", &json!({})).ok();
    keyed(&acme, &"k".repeat(256), "POST", "/invoices", &invoice).invalid("idempotency_key", "value_is_too_long");
}

#[test]
fn a_refused_request_leaves_its_key_free() {
    let acme = Tenant::at(NOW);
    let tax =
        |rate: i32| keyed(&acme, "k", "POST", "/taxes", &json!({"tax": {"name": "VAT", "code": "vat", "rate": rate}}));
    tax(-1).invalid("rate", "value_is_out_of_range");
    tax(20).ok();
}

#[test]
fn concurrent_repeats_on_two_replicas_wait_for_the_first() {
    let database = Database::empty();
    let servers = [Server::on(&database), Server::on(&database)];
    let (acme, invoice) = shop(&servers[0]);
    let replicas = servers.each_ref().map(|server| acme.via(server));
    let replies = at_once(40, |number| keyed(&replicas[number % 2], "k", "POST", "/invoices", &invoice));
    assert!(replies.iter().all(|reply| reply.status == 200 && reply.bytes == replies[0].bytes));
    assert_eq!(acme.get("/invoices").items().len(), 1);
}

#[test]
fn events_commit_with_their_key() {
    let acme = Tenant::at(NOW);
    let metric = acme.metric("calls", json!({}));
    let charge =
        json!({"billable_metric_id": metric["lago_id"], "charge_model": "standard", "properties": {"amount": "1"}});
    acme.plan("p", json!({"charges": [charge]}));
    acme.subscribe("p", json!({}));
    let event = |id: &str| json!({"transaction_id": id, "external_subscription_id": "s1", "code": "calls", "properties": {"v": 1}});
    let (single, batch) = (json!({"event": event("a")}), json!({"events": [event("b"), event("c")]}));
    for (path, body) in [("/events", &single), ("/events/batch", &batch)] {
        let replies = at_once(8, |_| keyed(&acme, path, "POST", path, body));
        assert!(replies.iter().all(|reply| reply.status == 200 && reply.bytes == replies[0].bytes));
    }
    keyed(&acme, "new", "POST", "/events", &single).invalid("transaction_id", "value_already_exist");
    assert_eq!(acme.get("/customers/c1/current_usage?external_subscription_id=s1").object()["amount_cents"], 300);
}

#[test]
fn work_is_undone_if_its_answer_cannot_be_kept() {
    let database = Database::empty();
    let server = Server::start(Server::command().env("DATABASE_URL", &database.url).env("BILLHOOK_LOG", "off"));
    let (acme, invoice) = shop(&server);
    database.query("ALTER TABLE idempotency_keys ADD CHECK (false)");
    let event = json!({"event": {"transaction_id": "a", "external_subscription_id": "s1", "code": "calls"}});
    for (path, body) in [("/invoices", invoice), ("/events", event)] {
        keyed(&acme, "k", "POST", path, &body).expect(500);
        assert!(acme.get(path).items().is_empty());
    }
}

#[test]
fn routes_with_transactions_of_their_own_do_not_run_out_of_connections() {
    let database = Database::empty();
    let server =
        Server::start(Server::command().env("DATABASE_URL", &database.url).env("BILLHOOK_DATABASE_CONNECTIONS", "8"));
    let (acme, clock) = (server.tenant(Some(NOW)), json!({"test_clock": {"now": NOW}}));
    for reply in at_once(40, |number| keyed(&acme, &number.to_string(), "POST", "/test_clock", &clock)) {
        reply.ok();
    }
}
