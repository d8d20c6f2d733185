//! The server is killed, or Postgres crashes, in the middle of each kind of work.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::{NEXT_MONTH, NOW, assert_one_invoice_each, clock_body, subscribe_many, text};
use crate::support::*;

#[derive(Clone, Copy)]
enum Victim {
    Server,
    Postgres,
}

/// A server on a Postgres of its own.
struct Site {
    server: Server,
    postgres: OwnPostgres,
}

impl Site {
    fn new() -> Self {
        let postgres = OwnPostgres::start();
        Self { server: Self::server(&postgres), postgres }
    }

    fn server(postgres: &OwnPostgres) -> Server {
        // A short time-out makes a short lease on a delivery.
        let settings = [("BILLHOOK_WEBHOOK_TIMEOUT_SECONDS", "3"), ("BILLHOOK_LOCK_TIMEOUT_SECONDS", "0")];
        Server::with(&postgres.database, &settings)
    }

    /// Returns when the tenant can be served again. A server outlives the crash of its Postgres.
    fn crash(&mut self, victim: Victim, acme: &Tenant) -> Tenant {
        match victim {
            Victim::Server => self.server = Self::server(&self.postgres),
            Victim::Postgres => self.postgres.crash(),
        }
        let acme = acme.via(&self.server);
        // Once for each connection in the pool, any of which may be a dead one.
        eventually(|| (0..20).all(|_| acme.get("/taxes").status == 200).then_some(()));
        acme
    }
}

/// `None` if the server was away.
fn try_post(client: &Client, path: &str, body: &Value) -> Option<Reply> {
    client.send("POST", path, &[], body.to_string().as_bytes()).ok().filter(|reply| reply.status != 503)
}

fn event(id: &str) -> Value {
    json!({"event": {"transaction_id": id, "external_subscription_id": "s1", "code": "calls", "properties": {"v": 1}}})
}

fn ingestion_survives(victim: Victim) {
    let mut site = Site::new();
    let acme = site.server.tenant(Some(NOW));
    let charge = acme.unit_charge("calls", json!({"pay_in_advance": true, "invoiceable": false}));
    acme.plan("p", json!({"charges": [charge]}));
    acme.subscribe("p", json!({}));

    let (acknowledged, has_crashed) = (Mutex::new(BTreeSet::new()), AtomicBool::new(false));
    // A sender stops at the first event that gets no answer, and returns it.
    let send = |sender| {
        let mut ids = (0..5000).take_while(|_| !has_crashed.load(Ordering::Relaxed)).map(|n| format!("{sender}-{n}"));
        ids.find(|id| {
            let reply = try_post(&acme.client, "/events", &event(id));
            reply.map(|reply| (reply.ok(), acknowledged.lock().unwrap().insert(id.clone()))).is_none()
        })
    };
    let (after, in_doubt) = thread::scope(|scope| {
        let senders = [0, 1, 2, 3].map(|sender| scope.spawn(move || send(sender)));
        eventually(|| (acknowledged.lock().unwrap().len() >= 100).then_some(()));
        let after = site.crash(victim, &acme);
        has_crashed.store(true, Ordering::Relaxed);
        (after, senders.map(|sender| sender.join().unwrap()))
    });

    let mut sent = acknowledged.into_inner().unwrap();
    let stored = BTreeSet::from_iter(site.postgres.database.query("SELECT transaction_id FROM events"));
    assert!(sent.is_subset(&stored), "acknowledged and lost: {:?}", sent.difference(&stored));
    for id in in_doubt.into_iter().flatten() {
        assert!(matches!(after.client.post("/events", event(&id)).status, 200 | 422));
        sent.insert(id);
    }
    after.clock(NOW);
    let billed = site.postgres.database.query("SELECT event_transaction_id FROM fees ORDER BY 1");
    assert_eq!(billed, Vec::from_iter(sent));
}

#[test]
fn killing_the_server_loses_no_acknowledged_event_and_bills_each_once() {
    ingestion_survives(Victim::Server);
}

#[test]
fn a_postgres_crash_loses_no_acknowledged_event_and_bills_each_once() {
    ingestion_survives(Victim::Postgres);
}

fn billing_run_survives(victim: Victim) {
    const CUSTOMERS: usize = 110;
    let mut site = Site::new();
    let (acme, database) = (site.server.tenant(Some(NOW)), site.postgres.database.clone());
    acme.plan("p", json!({}));
    subscribe_many(&acme, CUSTOMERS);

    // The run stops here, with some invoices committed and others numbered but not yet committed.
    let obstacle = database.hold("SELECT FROM subscriptions WHERE external_id = 's75' FOR UPDATE");
    let after = thread::scope(|scope| {
        let run = scope.spawn(|| try_post(&acme.client, "/test_clock", &clock_body(NEXT_MONTH)));
        eventually(|| database.query("SELECT number FROM invoices LIMIT 1").pop());
        let at_obstacle = "SELECT 'yes' FROM pg_stat_activity WHERE wait_event IN ('transactionid', 'tuple')";
        eventually(|| database.query(at_obstacle).pop());
        let after = site.crash(victim, &acme);
        drop(obstacle);
        assert!(run.join().unwrap().is_none());
        after
    });

    // Nothing asks for the rest: the worker finds it.
    eventually(|| (database.query("SELECT number FROM invoices").len() >= CUSTOMERS).then_some(()));
    after.clock(NEXT_MONTH);
    let invoices = assert_one_invoice_each(&after, CUSTOMERS);
    assert!(invoices.iter().all(|invoice| invoice["total_amount_cents"] == 10_000));
    database.assert_sound();
}

#[test]
fn killing_the_server_in_a_billing_run_doubles_no_invoice_and_skips_no_number() {
    billing_run_survives(Victim::Server);
}

#[test]
fn a_postgres_crash_in_a_billing_run_doubles_no_invoice_and_skips_no_number() {
    billing_run_survives(Victim::Postgres);
}

fn webhook_survives(victim: Victim) {
    let mut site = Site::new();
    let (acme, receiver) = (site.server.tenant(None), Receiver::answering(None));
    acme.endpoint(&receiver.url, json!({"signature_algo": "hmac"}));
    acme.customer("c1", json!({}));
    let unanswered = receiver.wait_for(1).remove(0);

    let after = site.crash(victim, &acme);
    receiver.answer(200);
    let is_delivered = || after.get("/webhook_deliveries").body["webhook_deliveries"][0]["status"] == "succeeded";
    eventually(|| is_delivered().then_some(()));
    let delivered = receiver.posts().pop().unwrap();
    assert_eq!(text(&delivered.body["webhook_type"]), "customer.created");
    assert_eq!(delivered.headers["x-lago-unique-key"], unanswered.headers["x-lago-unique-key"]);
    assert_eq!(delivered.text, unanswered.text);
}

#[test]
fn a_webhook_in_flight_when_the_server_is_killed_is_sent_again() {
    webhook_survives(Victim::Server);
}

#[test]
fn a_webhook_in_flight_when_postgres_crashes_is_sent_again() {
    webhook_survives(Victim::Postgres);
}

#[test]
fn while_postgres_is_away_requests_get_a_503_and_afterwards_the_server_goes_on() {
    let Site { server, mut postgres } = Site::new();
    let acme = server.tenant(None);
    acme.tax("vat", 20.0);

    postgres.stop();
    for reply in [acme.get("/taxes"), acme.client.post("/events", event("e1")), server.client("", None).get("/ready")] {
        assert_eq!(reply.headers["retry-after"], "1");
        assert_eq!(reply.expect(503), json!({"status": 503, "error": "Service Unavailable"}));
    }
    server.client("", None).get("/health").ok();
    assert_eq!(server.sample("billhook_database_up"), Some(0.0));

    postgres.resume();
    eventually(|| try_post(&acme.client, "/events", &event("e1"))).ok();
    eventually(|| (acme.get("/taxes").body["taxes"][0]["code"] == "vat").then_some(()));
}
