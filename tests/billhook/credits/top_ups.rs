use super::{path, shop};
use crate::support::*;

fn history(acme: &Tenant, wallet: &Value, field: &str) -> Value {
    acme.get(&path("wallets", wallet, "/wallet_transactions")).each(field)
}

#[test]
fn credits_are_strings_and_a_request_without_any_does_nothing() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"granted_credits": "10", "paid_top_up_min_amount_cents": 500}));
    assert_eq!(acme.transact(&wallet, json!({"void_credits": "4"})).object(), json!([]));
    for (credits, field, codes) in [
        (json!(4), "voided_credits", json!(["invalid_voided_credits", "invalid_amount"])),
        (json!("10.1"), "voided_credits", json!(["insufficient_credits"])),
        (json!("0.001"), "granted_credits", json!(["amount_rounds_to_zero"])),
        (json!("1e27"), "granted_credits", json!(["value_is_out_of_range"])),
        (json!("4.99"), "paid_credits", json!(["amount_below_minimum"])),
    ] {
        assert_eq!(acme.transact(&wallet, json!({field: credits})).expect(422)["error_details"], json!({field: codes}));
    }
    acme.transact(&wallet, json!({"voided_credits": "4"})).ok();
    assert_eq!(acme.balances(&wallet), [600, 600]);
}

#[test]
fn the_same_request_twice_is_two_purchases_and_each_settles_once() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({}));
    for _ in 0..2 {
        acme.transact(&wallet, json!({"paid_credits": "10"})).ok();
    }
    for status in ["failed", "succeeded", "failed", "succeeded"] {
        acme.put(&path("invoices", &acme.invoices()[0], ""), json!({"invoice": {"payment_status": status}})).ok();
    }
    assert_eq!(history(&acme, &wallet, "status"), json!(["pending", "settled"]));
    assert_eq!(acme.balances(&wallet), [1000, 1000]);
}

#[test]
fn an_invoice_that_requires_payment_is_numbered_and_dated_when_it_is_paid() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"paid_credits": "10", "invoice_requires_successful_payment": true}));
    acme.clock("2025-03-04T10:00:00Z");
    assert_eq!(acme.totals(), json!([]));
    acme.pay(&history(&acme, &wallet, "lago_invoice_id")[0], 1000).ok();
    assert_has(&acme.invoices()[0], json!({"sequential_id": 1, "issuing_date": "2025-03-04", "status": "finalized"}));
    assert_eq!(acme.balances(&wallet), [1000, 1000]);
}

#[test]
fn an_interval_rule_tops_up_on_each_local_anniversary_and_may_ignore_the_limits() {
    let acme = shop();
    acme.customer("c1", json!({"timezone": "Asia/Tokyo"}));
    let rule = json!({
        "trigger": "interval", "interval": "monthly", "paid_credits": "1", "granted_credits": "2",
        "ignore_paid_top_up_limits": true, "expiration_at": "2025-05-15",
    });
    let wallet = acme.wallet("w", json!({"paid_top_up_min_amount_cents": 500, "recurring_transaction_rules": [rule]}));
    acme.clock("2025-08-01T10:00:00Z");
    assert_eq!(
        history(&acme, &wallet, "settled_at"),
        json!(["2025-04-30T15:00:00Z", null, "2025-03-31T15:00:00Z", null])
    );
}

#[test]
fn a_threshold_rule_counts_pending_purchases_in_credits() {
    for (rule, bought) in
        [(json!({"paid_credits": "40"}), "40.0"), (json!({"method": "target", "target_ongoing_balance": "10"}), "5.0")]
    {
        let acme = shop();
        let rule = merged(json!({"trigger": "threshold", "threshold_credits": "10"}), rule);
        let wallet = acme
            .wallet("w", json!({"rate_amount": "0.1", "granted_credits": "5", "recurring_transaction_rules": [rule]}));
        acme.transact(&wallet, json!({"granted_credits": "1"})).ok();
        assert_eq!(history(&acme, &wallet, "credit_amount"), json!(["1.0", bought, "5.0"]));
    }
}

#[test]
fn a_threshold_rule_that_grants_too_little_does_not_run_for_ever() {
    let acme = shop();
    let rule = json!({"trigger": "threshold", "threshold_credits": "1000000", "granted_credits": "1"});
    let wallet = acme.wallet("w", json!({"granted_credits": "1", "recurring_transaction_rules": [rule]}));
    assert_eq!(acme.balances(&wallet), [2600, 2600]);
}

#[test]
fn an_interval_top_up_above_the_maximum_is_dropped_unless_the_rule_ignores_limits() {
    for (ignores, bought) in [(false, json!([])), (true, json!(["200.0"]))] {
        let acme = shop();
        let rule = json!({
            "trigger": "interval", "interval": "weekly", "method": "target", "target_ongoing_balance": "200",
            "ignore_paid_top_up_limits": ignores,
        });
        let wallet =
            acme.wallet("w", json!({"paid_top_up_max_amount_cents": 5000, "recurring_transaction_rules": [rule]}));
        acme.clock("2025-03-09T00:00:00Z");
        assert_eq!(history(&acme, &wallet, "credit_amount"), bought);
    }
}
