use super::{path, shop};
use crate::support::*;

#[test]
fn a_limited_wallet_loses_what_the_invoice_says_whichever_way_the_tax_rounds() {
    for (price, paid) in [("14.29", 1772), ("14.26", 1768)] {
        let acme = shop();
        acme.tax("vat", 24.0);
        let charge = acme.unit_charge("calls", json!({"properties": {"amount": price}, "pay_in_advance": true}));
        acme.plan("metered", json!({"amount_cents": 0, "charges": [charge], "tax_codes": ["vat"]}));
        let wallet = acme.wallet("w", json!({"granted_credits": "100", "applies_to": {"fee_types": ["charge"]}}));
        acme.subscribe("metered", json!({}));
        acme.event("calls", json!({"v": 1}));
        assert_has(&acme.invoices()[0], json!({"prepaid_credit_amount_cents": paid, "total_amount_cents": 0}));
        assert_eq!(acme.balances(&wallet), [10_000 - paid; 2]);
    }
}

#[test]
fn usage_billed_at_a_threshold_is_not_counted_again_in_the_ongoing_balance() {
    let acme = shop();
    let charge = acme.unit_charge("calls", json!({}));
    acme.plan("metered", json!({"charges": [charge], "usage_thresholds": [{"amount_cents": 35_000}]}));
    let wallet = acme.wallet("w", json!({"granted_credits": "380"}));
    acme.subscribe("metered", json!({}));
    for (units, balances) in [(10, [38_000, 37_000]), (400, [0, 0]), (17, [0, -1700])] {
        acme.event("calls", json!({"v": units}));
        assert_eq!(acme.balances(&wallet), balances);
    }
}

#[test]
fn a_void_returns_credits_once() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"granted_credits": "30"}));
    acme.subscribe("p", json!({}));
    let void = path("invoices", &acme.invoices()[0], "/void");
    acme.post(&void, json!({})).ok();
    acme.post(&void, json!({})).refused(405, "not_voidable");
    assert_has(
        &acme.get(&path("wallets", &wallet, "")).object(),
        json!({"balance_cents": 3000, "consumed_credits": "0.0"}),
    );
}

#[test]
fn granted_credits_are_spent_before_purchased_ones_and_each_draw_is_traced() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"paid_credits": "100"}));
    acme.pay(&acme.invoices()[0]["lago_id"], 10_000).ok();
    acme.transact(&wallet, json!({"granted_credits": "30"})).ok();
    acme.subscribe("p", json!({}));
    let split = json!({"prepaid_granted_credit_amount_cents": 3000, "prepaid_purchased_credit_amount_cents": 7000});
    assert_has(&acme.invoices()[1], split);

    let transactions = acme.get(&path("wallets", &wallet, "/wallet_transactions")).items();
    let draws = |index: usize, side| acme.get(&path("wallet_transactions", &transactions[index], side));
    assert_eq!(draws(0, "/fundings").each("amount_cents"), json!([7000, 3000]));
    assert_eq!(draws(2, "/consumptions").each("amount_cents"), json!([7000]));
    draws(2, "/fundings").invalid("transaction_type", "invalid_transaction_type");
}

#[test]
fn an_event_can_name_the_wallet_that_pays_for_it() {
    let acme = shop();
    let charge = acme.unit_charge("calls", json!({"accepts_target_wallet": true}));
    acme.plan("metered", json!({"amount_cents": 0, "charges": [charge]}));
    let [first, team] = ["first", "team"].map(|code| acme.wallet(code, json!({"granted_credits": "100"})));
    acme.subscribe("metered", json!({}));
    for (units, target) in [(5, json!(null)), (20, json!("team")), (7, json!("ghost"))] {
        acme.event("calls", json!({"v": units, "target_wallet_code": target}));
    }
    assert_eq!([acme.balances(&first), acme.balances(&team)], [[10_000, 9500], [10_000, 8000]]);
    acme.clock("2025-04-01T10:00:00Z");
    assert_eq!([acme.balances(&first), acme.balances(&team)], [[9500, 9500], [8000, 8000]]);
    assert_eq!(acme.totals(), json!([700]));
}

#[test]
fn a_wallet_that_expires_at_a_boundary_still_pays_that_invoice() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"granted_credits": "500", "expiration_at": "2025-04-01"}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-05-01T10:00:00Z");
    assert_eq!(acme.totals(), json!([0, 0, 10_000]));
    acme.transact(&wallet, json!({"granted_credits": "1"})).invalid("wallet_id", "wallet_is_terminated");
}

#[test]
fn a_wallet_is_reached_by_its_code_too_and_ends_with_its_customer() {
    let acme = shop();
    let request = json!({"wallet": {"name": "Team Fund", "rate_amount": "2"}});
    let [wallet, twin] = [(); 2].map(|()| acme.post("/customers/c1/wallets", request.clone()).object());
    assert_eq!([&wallet["code"], &twin["code"]], ["team_fund", "team_fund_1740823200"]);
    acme.post("/customers/c1/wallets/team_fund/metadata", json!({"metadata": {"a": "1", "b": "2"}})).ok();
    assert_eq!(acme.delete(&path("wallets", &wallet, "/metadata/a")).object(), json!({"b": "2"}));
    acme.post("/customers", json!({"customer": {"external_id": "c1", "currency": "EUR"}}))
        .invalid("currency", "currencies_does_not_match");
    acme.delete("/customers/c1").ok();
    assert_eq!(acme.get(&path("wallets", &wallet, "")).object()["status"], "terminated");
}

#[test]
fn the_database_refuses_a_balance_that_is_negative_or_not_the_sum_of_the_transactions() {
    let acme = shop();
    let wallet = acme.wallet("w", json!({"granted_credits": "10"}));
    let id = wallet["lago_id"].as_str().unwrap();
    for change in [
        format!("UPDATE wallets SET balance_cents = 999 WHERE id = '{id}'"),
        format!("UPDATE wallets SET balance_cents = -1, ledger_cents = -1 WHERE id = '{id}'"),
        format!("UPDATE wallet_transactions SET amount_cents = 1001 WHERE wallet_id = '{id}'"),
        format!("DELETE FROM wallet_transactions WHERE wallet_id = '{id}'"),
    ] {
        let attempt = format!("SET CONSTRAINTS ALL IMMEDIATE; {change}; RAISE 'accepted'");
        Server::shared_database().query(&format!("DO $$ BEGIN {attempt}; EXCEPTION WHEN check_violation THEN END $$"));
    }
    assert_eq!(acme.balances(&wallet), [1000, 1000]);
}

#[test]
fn a_wallet_announces_its_movements_its_depletion_and_events_that_miss_it() {
    let acme = shop();
    let _receiver = acme.listen(json!({}));
    acme.plan("metered", json!({"charges": [acme.unit_charge("calls", json!({"accepts_target_wallet": true}))]}));
    acme.subscribe("metered", json!({}));
    let wallet = acme.wallet("w", json!({"granted_credits": "10", "paid_credits": "5"}));
    acme.pay(&acme.invoices()[0]["lago_id"], 500).ok();
    for target in ["w", "w", "ghost"] {
        acme.event("calls", json!({"v": 15, "target_wallet_code": target}));
    }
    acme.delete(&path("wallets", &wallet, "")).ok();
    for (webhook_type, count) in [
        ("wallet.created", 1),
        ("wallet.updated", 2),
        ("wallet.depleted_ongoing_balance", 1),
        ("wallet.terminated", 1),
        ("wallet_transaction.created", 2),
        ("wallet_transaction.updated", 1),
        ("invoice.paid_credit_added", 1),
        ("event.error", 1),
    ] {
        assert_eq!(acme.webhooks(webhook_type).len(), count, "{webhook_type}");
    }
    assert_eq!(acme.webhooks("wallet_transaction.updated")[0]["wallet"]["balance_cents"], 1500);
    assert_eq!(acme.webhooks("event.error")[0]["event"]["properties"]["target_wallet_code"], "ghost");
}
