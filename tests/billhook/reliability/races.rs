//! Requests that want the same thing at the same moment, spread over two replicas.

use std::sync::{Barrier, LazyLock};
use std::thread;

use super::{NEXT_MONTH, NOW, assert_one_invoice_each, clock_body, subscribe_many, subscription_body, text};
use crate::support::*;

static DATABASE: LazyLock<Database> = LazyLock::new(Database::empty);
static REPLICAS: LazyLock<[Server; 2]> = LazyLock::new(|| [Server::on(&DATABASE), Server::on(&DATABASE)]);

type Call = (&'static str, String, Value);

/// The customer `c1`, and the plan `p` of 100.00 a month in advance.
fn shop() -> Tenant {
    let acme = REPLICAS[0].tenant(Some(NOW));
    acme.plan("p", json!({"pay_in_advance": true}));
    acme.customer("c1", json!({"currency": "USD"}));
    acme
}

/// Sends all the calls at once, and asserts that none fails and that the stored data is sound afterwards.
#[track_caller]
fn race(acme: &Tenant, calls: impl IntoIterator<Item = Call>) -> Vec<Reply> {
    let calls = Vec::from_iter(calls);
    let start = &Barrier::new(calls.len());
    let replies: Vec<Reply> = thread::scope(|scope| {
        let run = |((method, path, body), replica): (Call, &Server)| {
            let client = acme.via(replica).client;
            scope.spawn(move || (start.wait(), client.call(method, &path, &body)).1)
        };
        let runners: Vec<_> = calls.into_iter().zip(REPLICAS.iter().cycle()).map(run).collect();
        runners.into_iter().map(|runner| runner.join().unwrap()).collect()
    });
    for reply in &replies {
        assert!(reply.status < 500 && reply.body["code"] != "lock_acquisition_failed", "{reply:?}");
    }
    // A request that is chosen to break a deadlock is run again, so only Postgres knows of it.
    assert_eq!(
        DATABASE.query("SELECT deadlocks::text FROM pg_stat_database WHERE datname = current_database()"),
        ["0"]
    );
    DATABASE.assert_sound();
    replies
}

fn winners(replies: &[Reply]) -> usize {
    replies.iter().filter(|reply| reply.status == 200).count()
}

fn subscribe(customer: &str, external_id: &str, plan_code: &str) -> Call {
    ("POST", "/subscriptions".into(), subscription_body(customer, external_id, plan_code))
}

/// Starts eight subscriptions of `c1` at once, each with an invoice of 100.00, and adds up a field of the invoices.
fn sum_of_parallel_invoices(acme: &Tenant, field: &str) -> i64 {
    assert_eq!(winners(&race(acme, (0..8).map(|n| subscribe("c1", &format!("parallel{n}"), "p")))), 8);
    acme.get("/invoices").items().iter().map(|invoice| invoice[field].as_i64().unwrap()).sum()
}

fn grant(acme: &Tenant, credits: &str) {
    acme.wallet("w", json!({"granted_credits": credits}));
}

fn balance(acme: &Tenant) -> Value {
    acme.get("/wallets?external_customer_id=c1").items()[0]["balance_cents"].clone()
}

fn credit_all_of(invoice: &Value) -> Call {
    let items = json!([{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": 10_000}]);
    let note = json!({"invoice_id": invoice["lago_id"], "credit_amount_cents": 10_000, "items": items});
    ("POST", "/credit_notes".into(), json!({"credit_note": note}))
}

#[test]
fn the_same_subscription_sent_in_parallel_is_made_and_billed_once() {
    let acme = shop();
    let replies = race(&acme, vec![subscribe("new", "s1", "p"); 8]);
    let ids: Vec<_> = replies.into_iter().map(|reply| reply.object()["lago_id"].clone()).collect();
    assert_eq!(ids, vec![ids[0].clone(); 8]);
    assert_eq!(acme.get("/invoices").each("total_amount_cents"), json!([10_000]));
    assert_eq!(acme.get("/customers").each("sequential_id"), json!([2, 1]));
}

#[test]
fn one_external_id_wanted_for_several_customers_goes_to_one() {
    let acme = shop();
    let replies = race(&acme, (0..8).map(|n| subscribe(&format!("rival{n}"), "s1", "p")));
    assert_eq!((winners(&replies), acme.get("/subscriptions").items().len(), acme.invoices().len()), (1, 1, 1));
}

#[test]
fn an_upgrade_against_a_termination_ends_as_one_of_their_two_orders() {
    let outcome = |order: Option<[usize; 2]>| {
        let acme = shop();
        acme.plan("big", json!({"pay_in_advance": true, "amount_cents": 30_000}));
        acme.subscribe("p", json!({}));
        acme.clock("2025-03-11T10:00:00Z");
        let calls = [subscribe("c1", "s1", "big"), ("DELETE", "/subscriptions/s1".into(), json!({}))];
        match order {
            Some(order) => {
                order.iter().for_each(|&n| drop(acme.client.call(calls[n].0, &calls[n].1, &calls[n].2).ok()))
            }
            None => assert_eq!(winners(&race(&acme, calls)), 2),
        }
        let totals = |path| acme.get(path).each("total_amount_cents");
        [acme.get("/subscriptions").each("plan_code"), totals("/invoices"), totals("/credit_notes")]
    };
    let serial = [outcome(Some([0, 1])), outcome(Some([1, 0]))];
    for _ in 0..6 {
        let raced = outcome(None);
        assert!(serial.contains(&raced), "{raced:?} is not among {serial:?}");
    }
}

#[test]
fn a_coupon_wanted_by_parallel_invoices_is_used_once() {
    let acme = shop();
    acme.coupon("gift", json!({"amount_cents": 15_000})).ok();
    acme.apply_coupon("gift").ok();
    assert_eq!(sum_of_parallel_invoices(&acme, "coupons_amount_cents"), 15_000);
}

#[test]
fn a_single_use_coupon_applied_in_parallel_is_applied_once() {
    let acme = shop();
    acme.coupon("gift", json!({"reusable": false})).ok();
    let body = json!({"applied_coupon": {"external_customer_id": "c1", "coupon_code": "gift"}});
    assert_eq!(winners(&race(&acme, vec![("POST", "/applied_coupons".into(), body); 8])), 1);
}

#[test]
fn a_wallet_wanted_by_parallel_invoices_pays_what_it_has() {
    let acme = shop();
    grant(&acme, "250");
    assert_eq!(sum_of_parallel_invoices(&acme, "prepaid_credit_amount_cents"), 25_000);
    assert_eq!(balance(&acme), 0);
}

#[test]
fn an_invoice_credited_in_parallel_gets_one_note_which_parallel_invoices_use_once() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    assert_eq!(winners(&race(&acme, vec![credit_all_of(&acme.invoices()[0]); 8])), 1);
    assert_eq!(sum_of_parallel_invoices(&acme, "credit_notes_amount_cents"), 10_000);
}

#[test]
fn parallel_voids_have_one_winner_and_refill_a_wallet_once() {
    let acme = shop();
    grant(&acme, "40");
    acme.subscribe("p", json!({}));
    let void = format!("/invoices/{}/void", text(&acme.invoices()[0]["lago_id"]));
    assert_eq!(winners(&race(&acme, vec![("POST", void, json!({})); 8])), 1);
    assert_eq!(balance(&acme), 4000);
}

#[test]
fn parallel_payments_never_exceed_what_is_due() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    let payment = json!({"invoice_id": acme.invoices()[0]["lago_id"], "amount_cents": 3000, "reference": "wire"});
    assert_eq!(winners(&race(&acme, vec![("POST", "/payments".into(), json!({"payment": payment})); 8])), 3);
}

#[test]
fn a_plan_edited_during_a_billing_run_bills_everyone_once_at_one_of_its_prices() {
    const CUSTOMERS: usize = 120;
    let acme = REPLICAS[0].tenant(Some(NOW));
    acme.plan("p", json!({}));
    subscribe_many(&acme, CUSTOMERS);
    let prices = [10_000, 11_000, 12_000, 13_000, 14_000];
    let edit = |price| ("PUT", "/plans/p".into(), json!({"plan": {"amount_cents": price, "cascade_updates": true}}));
    let run: Call = ("POST", "/test_clock".into(), clock_body(NEXT_MONTH));
    // A request that locks a customer does its overdue billing, so these take part in the run.
    let touch = |n| ("POST", "/customers".into(), json!({"customer": {"external_id": format!("c{n}"), "name": "New"}}));
    let calls = [run.clone(), run].into_iter().chain(prices.map(edit)).chain([30, 60, 90, 119].map(touch));
    assert_eq!(winners(&race(&acme, calls)), 11);

    acme.clock(NEXT_MONTH);
    let invoices = assert_one_invoice_each(&acme, CUSTOMERS);
    assert!(invoices.iter().all(|invoice| prices.iter().any(|price| invoice["total_amount_cents"] == *price)));
}

#[test]
fn the_workers_of_two_replicas_bill_a_tenant_on_real_time_once() {
    const CUSTOMERS: usize = 120;
    let last_month = DATABASE.query("SELECT to_char(now() AT TIME ZONE 'UTC' - interval '1 month', 'YYYY-MM-15')");
    let acme = REPLICAS[0].tenant(Some(&last_month[0]));
    acme.plan("p", json!({}));
    subscribe_many(&acme, CUSTOMERS);
    // Without its test clock, it is a tenant whose servers were down over the turn of the month.
    DATABASE.query(&format!("UPDATE tenants SET test_clock_at = NULL WHERE organization_id = '{}'", acme.id));
    eventually(|| (acme.get("/invoices?per_page=1").ok()["meta"]["total_count"] == CUSTOMERS).then_some(()));
    assert_one_invoice_each(&acme, CUSTOMERS);
    DATABASE.assert_sound();
}
