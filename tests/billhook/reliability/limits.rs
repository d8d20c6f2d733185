//! The limits of `docs/limits.md`: sizes, time-outs, overload and rates.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::thread;
use std::time::Duration;

use super::NOW;
use crate::support::*;

fn event(properties: Value) -> Value {
    json!({"event": {"transaction_id": uuid::Uuid::new_v4(), "code": "calls", "properties": properties}})
}

#[test]
fn a_body_over_the_limit_is_refused() {
    let body = vec![b' '; 6 << 20];
    Tenant::at(NOW).client.send("POST", "/taxes", &[], &body).unwrap().refused(413, "body_too_large");
}

#[test]
fn nesting_lists_and_texts_are_taken_up_to_their_limits() {
    let acme = Tenant::at(NOW);
    let nested = |levels| (0..levels).fold(json!(1), |inner, _| json!([inner]));
    let keys = |count| (0..count).map(|key: i32| (key.to_string(), 0)).collect::<Value>();
    for (most, too_much, code) in [
        (nested(29), nested(30), "value_is_too_deep"),
        (json!(vec![0; 10_000]), json!(vec![0; 10_001]), "value_is_too_long"),
        (keys(10_000), keys(10_001), "value_is_too_long"),
        (json!("x".repeat(65_536)), json!("x".repeat(65_537)), "value_is_too_long"),
    ] {
        acme.post("/events", event(json!({"v": most}))).ok();
        acme.post("/events", event(json!({"v": too_much}))).invalid("v", code);
    }
    assert_eq!(acme.get("/events").items().len(), 4);
}

#[test]
fn a_code_or_an_external_id_has_room_in_an_index() {
    let (acme, mut random) = (Tenant::at(NOW), fastrand::Rng::with_seed(1));
    let longest: String = (0..1024).map(|_| random.alphanumeric()).collect();
    acme.plan(&longest, json!({}));
    acme.subscribe(&longest, json!({"external_id": longest, "external_customer_id": longest}));
    acme.post("/customers", json!({"customer": {"external_id": longest + "x"}}))
        .invalid("external_id", "value_is_too_long");
}

#[test]
fn a_charge_groups_by_at_most_twenty_keys() {
    let acme = Tenant::at(NOW);
    acme.plan("p", json!({}));
    let charge = acme.unit_charge("calls", json!({}));
    let add = |count: usize| {
        let keys: Vec<_> = (0..count).map(|key| format!("k{key}")).collect();
        let changes = json!({"code": count, "properties": {"amount": "1", "pricing_group_keys": keys}});
        acme.post("/plans/p/charges", json!({"charge": merged(charge.clone(), changes)}))
    };
    add(20).ok();
    add(21).invalid("properties", "too_many_keys");
}

fn connect(server: &Server, first_bytes: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    stream.write_all(first_bytes.as_bytes()).unwrap();
    stream
}

/// A request whose body of two bytes is still to come.
fn unfinished_request(acme: &Tenant) -> String {
    let key = acme.client.key.as_deref().unwrap();
    format!(
        "GET /api/v1/taxes HTTP/1.1\r\nAuthorization: Bearer {key}\r\nConnection: close\r\nContent-Length: 2\r\n\r\n"
    )
}

/// All that the server sends before it closes the connection.
fn last_words(mut stream: TcpStream) -> String {
    let mut words = String::new();
    stream.read_to_string(&mut words).unwrap();
    words
}

#[test]
fn slow_and_idle_clients_are_disconnected() {
    let acme = Tenant::at(NOW);
    let server = Server::with(Server::shared_database(), &[("BILLHOOK_CLIENT_TIMEOUT_SECONDS", "2")]);
    let beginnings = ["", "GET /health HTTP/1.1\r\nHo", "GET /health HTTP/1.1\r\n\r\n", &unfinished_request(&acme)];
    let [silent, in_headers, idle, in_body] = beginnings.map(|bytes| connect(&server, bytes)).map(last_words);
    assert_eq!([silent, in_headers], ["", ""]);
    assert!(idle.starts_with("HTTP/1.1 200"), "{idle}");
    assert!(in_body.starts_with("HTTP/1.1 408") && in_body.contains("body_too_slow"), "{in_body}");
}

#[test]
fn a_refusal_before_the_body_says_that_the_connection_ends() {
    let answer = last_words(connect(Server::shared(), "POST /api/v1/taxes HTTP/1.1\r\nContent-Length: 2\r\n\r\n"));
    assert!(answer.starts_with("HTTP/1.1 401") && answer.contains("connection: close"), "{answer}");
    assert!(!Tenant::at(NOW).client.post("/events", event(json!({}))).headers.contains_key("connection"));
}

#[test]
fn a_full_server_answers_503_but_still_answers_its_probes() {
    let server = Server::with(Server::shared_database(), &[("BILLHOOK_MAX_REQUESTS", "2")]);
    let acme = Tenant::at(NOW).via(&server);
    let [mut patient, quitter] = [(); 2].map(|()| connect(&server, &unfinished_request(&acme)));
    let wait_for_load =
        |load| eventually(|| server.sample("billhook_http_requests_in_progress").filter(|&n| n == load));
    wait_for_load(2.0);

    let refused = acme.get("/taxes");
    assert_eq!((refused.status, refused.headers["retry-after"].to_str().unwrap()), (503, "1"));
    server.client("", None).get("/ready").ok();

    drop(quitter);
    wait_for_load(1.0);
    acme.get("/taxes").ok();
    patient.write_all(b"{}").unwrap();
    assert!(last_words(patient).starts_with("HTTP/1.1 200"));
}

/// The answer to an edit of a customer whose lock is held, on a server with these time-outs.
fn edit_of_a_locked_customer(query_seconds: &str, lock_seconds: &str) -> Reply {
    let database = Database::empty();
    let settings = [("BILLHOOK_QUERY_TIMEOUT_SECONDS", query_seconds), ("BILLHOOK_LOCK_TIMEOUT_SECONDS", lock_seconds)];
    let server = Server::with(&database, &settings);
    let acme = server.tenant(None);
    acme.customer("c1", json!({}));
    let lock = database.hold("SELECT FROM customers FOR UPDATE");
    let reply = acme.post("/customers", json!({"customer": {"external_id": "c1", "name": "Late"}}));
    drop(lock);
    assert_eq!(acme.get("/customers/c1").object()["name"], Value::Null);
    reply
}

#[test]
fn a_wait_for_a_lock_ends() {
    edit_of_a_locked_customer("0", "1").refused(422, "lock_acquisition_failed");
}

#[test]
fn a_query_that_does_not_finish_is_ended() {
    edit_of_a_locked_customer("3", "0").expect(503);
}

#[test]
fn a_stopping_server_finishes_the_requests_in_progress() {
    let database = Database::empty();
    let server = Server::with(&database, &[("BILLHOOK_LOCK_TIMEOUT_SECONDS", "0")]);
    let (acme, probe) = (server.tenant(None), server.client("", None));
    acme.customer("c1", json!({}));
    let lock = database.hold("SELECT FROM customers FOR UPDATE");
    thread::scope(|scope| {
        let edit = scope.spawn(|| acme.customer("c1", json!({"name": "In time"})));
        database.wait_for_a_blocked_query();
        let stopping = scope.spawn(|| server.stop());
        eventually(|| probe.send("GET", "/health", &[], b"").err());
        drop(lock);
        assert_eq!(edit.join().unwrap()["name"], "In time");
        assert!(stopping.join().unwrap());
    });
}

#[test]
fn a_tenant_over_its_rate_gets_a_429_that_says_when_to_come_back() {
    let limits = [("BILLHOOK_RATE_LIMIT", "1"), ("BILLHOOK_EVENT_RATE_LIMIT", "500")];
    let server = Server::with(Server::shared_database(), &limits);
    let (acme, neighbour) = (server.tenant(None), server.tenant(None));
    let allowance = |reply: &Reply| {
        ["limit", "remaining", "reset"]
            .map(|name| reply.headers[format!("x-ratelimit-{name}")].to_str().unwrap().to_owned())
    };
    assert_eq!(allowance(&acme.get("/taxes")), ["1", "0", "1"]);

    let refused = eventually(|| Some(acme.get("/taxes")).filter(|reply| reply.status != 200));
    assert_eq!(allowance(&refused), ["1", "0", "1"]);
    assert_eq!(
        refused.expect(429),
        json!({"status": 429, "error": "Too Many Requests", "code": "rate_limit_exceeded"})
    );

    neighbour.get("/taxes").ok();
    assert_eq!(allowance(&acme.post("/events", event(json!({})))), ["500", "499", "1"]);
    eventually(|| (acme.get("/taxes").status == 200).then_some(()));
}

#[test]
fn a_charge_with_too_many_groups_is_refused_and_billed_whole_once_the_limit_is_raised() {
    let database = Database::empty();
    let server = Server::with(&database, &[("BILLHOOK_MAX_CHARGE_GROUPS", "2"), ("BILLHOOK_LOG", "off")]);
    let acme = server.tenant(Some("2025-03-01T00:00:00Z"));
    let by_user = json!({"properties": {"amount": "1", "pricing_group_keys": ["user"]}});
    acme.plan("p", json!({"charges": [acme.unit_charge("calls", by_user)]}));
    acme.subscribe("p", json!({}));
    let usage = || acme.get("/customers/c1/current_usage?external_subscription_id=s1");
    for user in ["a", "b"] {
        acme.event("calls", json!({"v": 1, "user": user}));
    }
    assert_eq!(usage().object()["amount_cents"], 200);
    acme.event("calls", json!({"v": 1, "user": "c"}));
    usage().invalid("charge", "too_many_groups");
    let closed = acme.client.post("/test_clock", json!({"test_clock": {"now": "2025-04-01T00:00:00Z"}})).ok();
    assert_eq!((&closed["job_errors"], acme.billed()), (&json!(1), json!([])));

    drop(server);
    let roomier = Server::on(&database);
    let invoice = eventually(|| acme.via(&roomier).invoices().pop());
    assert_has(&invoice, json!({"issuing_date": "2025-04-01", "total_amount_cents": 10_300}));
}
