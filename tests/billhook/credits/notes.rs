use super::{path, shop};
use crate::support::*;

#[test]
fn invoices_of_one_instant_share_a_coupon_and_a_note_without_overspending() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    acme.note_on(&acme.invoices()[0], "credit", 9000).ok();
    acme.coupon("gift", json!({"amount_cents": 14_000})).ok();
    acme.apply_coupon("gift").ok();
    std::thread::scope(|scope| {
        for id in ["s2", "s3", "s4"] {
            let acme = &acme;
            scope.spawn(move || acme.subscribe("p", json!({"external_id": id})));
        }
    });
    let mut totals = acme.totals().as_array().unwrap().clone();
    totals.sort_by_key(Value::as_i64);
    assert_eq!(totals, [0, 0, 7000, 10_000]);
}

#[test]
fn a_note_voided_in_time_leaves_the_next_invoice_due_in_full() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    let note = acme.note_on(&acme.invoices()[0], "credit", 1500).object();
    acme.put(&path("credit_notes", &note, "/void"), json!({})).ok();
    acme.clock("2025-04-01T10:00:00Z");
    assert_eq!(acme.totals(), json!([10_000, 10_000]));
}

#[test]
fn ending_a_subscription_that_was_credited_in_full_credits_nothing_more() {
    let acme = shop();
    acme.subscribe("p", json!({}));
    acme.note_on(&acme.invoices()[0], "credit", 10_000).ok();
    acme.clock("2025-03-05T10:00:00Z");
    acme.delete("/subscriptions/s1").ok();
    assert_eq!(acme.get("/credit_notes").each("total_amount_cents"), json!([10_000]));
}

#[test]
fn a_paid_purchase_is_refunded_as_far_as_it_is_unspent() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"paid_credits": "100"}));
    let invoice = &acme.invoices()[0];
    acme.note_on(invoice, "refund", 1000).refused(405, "invalid_type_or_status");
    acme.pay(&invoice["lago_id"], 10_000).ok();
    acme.transact(&wallet, json!({"voided_credits": "30"})).ok();
    acme.transact(&wallet, json!({"granted_credits": "500"})).ok();

    acme.note_on(invoice, "credit", 1000).invalid("credit_amount_cents", "cannot_credit_invoice");
    acme.note_on(invoice, "refund", 7001).invalid("amount_cents", "higher_than_wallet_balance");
    acme.note_on(invoice, "refund", 7000).ok();
    assert_eq!(acme.balances(&wallet), [50_000, 50_000]);
}

#[test]
fn an_offset_purchase_never_reaches_the_wallet() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"paid_credits": "100"}));
    let invoice = &acme.invoices()[0];
    acme.note_on(invoice, "offset", 5000).invalid("offset_amount_cents", "not_equal_to_total_amount");
    acme.note_on(invoice, "offset", 10_000).ok();
    for status in ["failed", "succeeded"] {
        acme.put(&path("invoices", invoice, ""), json!({"invoice": {"payment_status": status}})).ok();
    }
    assert_eq!(acme.get(&path("wallets", &wallet, "/wallet_transactions")).each("status"), json!(["failed"]));
    assert_eq!(acme.balances(&wallet), [0, 0]);
}
