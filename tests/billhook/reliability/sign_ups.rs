//! Sign-ups that come at once share a transaction. Nothing but the speed may tell.

use std::thread;

use super::{NEXT_MONTH, NOW, subscription_body};
use crate::support::*;

/// One goes alone and two take the turns of the groups. Those that come after them gather.
const FORERUNNERS: usize = 3;

struct Site {
    server: Server,
    database: Database,
}

impl Site {
    fn new() -> Self {
        let database = Database::empty();
        Self { server: Server::with(&database, &[("BILLHOOK_LOCK_TIMEOUT_SECONDS", "0")]), database }
    }

    /// A tenant with the plan `p`, paid in arrears.
    fn shop(&self) -> Tenant {
        let acme = self.server.tenant(Some(NOW));
        acme.plan("p", json!({"charges": [acme.unit_charge("calls", json!({}))]}));
        acme
    }

    /// Holds up the numbers of the forerunners `c0` to `c2` until all the requests are under way.
    fn at_once(&self, acme: &Tenant, bodies: &[Value]) -> Vec<Reply> {
        let lock = |n| format!("SELECT pg_advisory_xact_lock(hashtextextended('c{n}', uuid_hash('{}')));", acme.id);
        let lock = self.database.hold(&String::from_iter((0..FORERUNNERS).map(lock)));
        let blocked = "SELECT pid::text FROM pg_stat_activity WHERE datname = current_database()
                       AND wait_event = 'advisory' AND query LIKE '%claim_customer_numbers%'";
        thread::scope(|scope| {
            let send = |body: Value| scope.spawn(|| acme.client.post("/subscriptions", body));
            for n in 0..FORERUNNERS {
                send(sign_up(n, json!({})));
                eventually(|| (self.database.query(blocked).len() > n).then_some(()));
            }
            let senders: Vec<_> = bodies.iter().cloned().map(send).collect();
            let all = Some((FORERUNNERS + bodies.len()) as f64);
            eventually(|| (self.server.sample("billhook_http_requests_in_progress") == all).then_some(()));
            drop(lock);
            senders.into_iter().map(|sender| sender.join().unwrap()).collect()
        })
    }
}

fn sign_up(n: usize, changes: Value) -> Value {
    let plain = subscription_body(&format!("c{n}"), &format!("s{n}"), "p");
    json!({"subscription": merged(plain["subscription"].clone(), changes)})
}

/// Customers' numbers go too, since they follow the order of arrival.
fn without_ids(value: &Value) -> Value {
    match value {
        Value::String(text) if text.parse::<uuid::Uuid>().is_ok() => json!("id"),
        Value::Array(items) => items.iter().map(without_ids).collect(),
        Value::Object(fields) => {
            let kept = fields.iter().filter(|(key, _)| !["sequential_id", "slug"].contains(&key.as_str()));
            kept.map(|(key, value)| (key.clone(), without_ids(value))).collect()
        }
        other => other.clone(),
    }
}

fn sorted(items: Vec<Value>, part: impl Fn(&Value) -> Value) -> Vec<String> {
    let mut parts: Vec<_> = items.iter().map(|item| without_ids(&part(item)).to_string()).collect();
    parts.sort();
    parts
}

#[track_caller]
fn assert_customers_are_numbered_to(acme: &Tenant, count: u64) {
    let customers = acme.get("/customers?per_page=100").items();
    let mut numbers: Vec<_> = customers.iter().map(|customer| customer["sequential_id"].as_u64().unwrap()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(1..=count));
}

#[test]
fn sign_ups_that_share_a_commit_are_answered_announced_and_billed_like_single_ones() {
    let site = Site::new();
    let (crowded, quiet) = (site.shop(), site.shop());
    let kinds = [
        json!({}),
        json!({"name": "Named", "billing_time": "anniversary", "plan_overrides": {"amount_cents": 3900}}),
        json!({"plan_overrides": {"amount_currency": "EUR", "trial_period": 10}}),
        json!({"subscription_at": "2025-03-20T00:00:00Z"}),
        json!({"subscription_at": "2025-01-10T00:00:00Z", "ending_at": "2025-03-15T00:00:00Z"}),
    ];
    let bodies: Vec<_> = (FORERUNNERS..43).map(|n| sign_up(n, kinds[n % kinds.len()].clone())).collect();

    let replies = site.at_once(&crowded, &bodies);
    let transactions = site.database.query("SELECT DISTINCT xmin::text FROM subscriptions");
    assert!(transactions.len() < bodies.len() / 2, "{transactions:?}");
    assert_customers_are_numbered_to(&crowded, 43);
    (0..FORERUNNERS).for_each(|n| drop(quiet.post("/subscriptions", sign_up(n, json!({}))).ok()));
    for (reply, body) in replies.into_iter().zip(bodies) {
        assert_eq!(without_ids(&reply.ok()), without_ids(&quiet.post("/subscriptions", body).ok()));
    }

    let [crowded, quiet] = [crowded, quiet].map(|acme| {
        let log = acme.get("/activity_logs?per_page=100&resource_types[]=Subscription").items();
        acme.clock(NEXT_MONTH);
        let bill = |it: &Value| json!([it["customer"]["external_id"], it["currency"], it["total_amount_cents"]]);
        (sorted(log, Value::clone), sorted(acme.get("/invoices?per_page=100").items(), bill))
    });
    assert_eq!((crowded.0.len(), crowded.1.len()), (35, 43));
    assert_eq!(crowded, quiet);
    site.database.assert_sound();
}

#[test]
fn a_request_that_does_not_fit_a_group_gets_its_own_answer() {
    let site = Site::new();
    let acme = site.shop();
    let known = acme.post("/subscriptions", sign_up(50, json!({}))).object();
    let misfits = [
        sign_up(50, json!({})),
        sign_up(50, json!({"external_id": "second"})),
        sign_up(51, json!({"external_id": "s50"})),
        sign_up(3, json!({})),
    ];
    let mut replies = site.at_once(&acme, &Vec::from_iter((3..13).map(|n| sign_up(n, json!({}))).chain(misfits)));

    let [replay, second, taken, twin] = replies.split_off(10).try_into().unwrap();
    assert_eq!(replay.object()["lago_id"], known["lago_id"]);
    assert_eq!(second.object()["lago_customer_id"], known["lago_customer_id"]);
    taken.invalid("external_id", "value_already_exist");
    let made: Vec<_> = replies.into_iter().map(Reply::object).collect();
    assert_eq!(twin.object()["lago_id"], made[0]["lago_id"]);
    assert_customers_are_numbered_to(&acme, 14);
}

#[test]
fn an_invalid_sign_up_fails_no_other_and_wastes_no_number() {
    let site = Site::new();
    let acme = site.shop();
    let changes =
        |n| json!({"billing_time": if n == 8 { "never" } else { "calendar" }, "plan_overrides": {"name": "Own"}});
    let mut replies = site.at_once(&acme, &Vec::from_iter((3..13).map(|n| sign_up(n, changes(n)))));

    replies.remove(5).invalid("billing_time", "value_is_invalid");
    replies.into_iter().for_each(|reply| drop(reply.ok()));
    assert_customers_are_numbered_to(&acme, 12);
    assert_eq!(site.database.query("SELECT count(*)::text FROM plans WHERE parent_id IS NOT NULL"), ["9"]);
}
