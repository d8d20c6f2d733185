use crate::support::*;

const NOW: &str = "2025-03-01T10:00:00Z";
const ON_USAGE: &str = "/subscriptions/s1/alerts";
const ON_WALLET: &str = "/customers/c1/wallets/w/alerts";

/// The subscription `s1`, whose calls cost 1.00 each and are grouped by region.
fn subscribed() -> Tenant {
    let acme = Tenant::at(NOW);
    let charge = acme.unit_charge("calls", json!({"properties": {"amount": "1", "pricing_group_keys": ["region"]}}));
    acme.plan("p", json!({"charges": [charge]}));
    acme.customer("c1", json!({}));
    acme.subscribe("p", json!({}));
    acme
}

fn alert(alert_type: &str, changes: Value) -> Value {
    let defaults = json!({"code": alert_type, "alert_type": alert_type, "billable_metric_code": "calls"});
    merged(merged(defaults, json!({"thresholds": [{"value": 100}]})), changes)
}

#[test]
fn each_type_of_alert_watches_its_own_value() {
    let acme = subscribed();
    acme.wallet("w", json!({"rate_amount": "2", "granted_credits": "500"}));
    let watched = [
        (ON_USAGE, "current_usage_amount", "11000.0"),
        (ON_USAGE, "billable_metric_current_usage_amount", "11000.0"),
        (ON_USAGE, "billable_metric_current_usage_units", "110.0"),
        (ON_USAGE, "lifetime_usage_amount", "11700.0"),
        (ON_USAGE, "billable_metric_lifetime_usage_units", "117.0"),
        (ON_WALLET, "wallet_balance_amount", "89300.0"),
        (ON_WALLET, "wallet_credits_balance", "446.5"),
        (ON_WALLET, "wallet_ongoing_balance_amount", "78300.0"),
        (ON_WALLET, "wallet_credits_ongoing_balance", "391.5"),
    ];
    for (path, alert_type, _) in watched {
        acme.post(path, json!({"alert": alert(alert_type, json!({}))})).ok();
    }
    acme.clock("2025-03-02T10:00:00Z");
    acme.event("calls", json!({"v": 7}));
    acme.clock("2025-04-02T10:00:00Z");
    acme.event("calls", json!({"v": 60, "region": "eu"}));
    acme.event("calls", json!({"v": 50, "region": "us"}));
    for (path, alert_type, value) in watched {
        assert_eq!(acme.get(&format!("{path}/{alert_type}")).object()["previous_value"], value, "{alert_type}");
    }
}

#[test]
fn several_alerts_are_created_together_or_not_at_all() {
    let acme = subscribed();
    let good = alert("current_usage_amount", json!({}));
    let bad = [alert("wallet_balance_amount", json!({})), alert("current_usage_amount", json!({"code": "again"}))];
    let refusal = acme.post(ON_USAGE, json!({"alerts": [good, bad[0], bad[1]]})).expect(422);
    let faults = json!({"1": {"alert_type": ["invalid_type"]}, "2": {"base": ["alert_already_exists"]}});
    assert_eq!(refusal["error_details"], faults);
    assert_eq!(acme.get(ON_USAGE).each("code"), json!([]));

    let on_metric = alert("billable_metric_current_usage_units", json!({}));
    assert_eq!(acme.post(ON_USAGE, json!({"alerts": [good, on_metric]})).items().len(), 2);
    acme.delete("/billable_metrics/calls").ok();
    assert_eq!(acme.get(ON_USAGE).each("code"), json!(["current_usage_amount"]));
}

/// The values that each webhook so far has listed as crossed.
fn crossings(acme: &Tenant) -> Value {
    let values = |alert: &Value| -> Value {
        alert["crossed_thresholds"].as_array().unwrap().iter().map(|level| level["value"].clone()).collect()
    };
    acme.webhooks("alert.triggered").iter().map(values).collect()
}

#[test]
fn a_usage_alert_tells_of_each_level_once_and_is_armed_again_by_a_new_period() {
    let acme = subscribed();
    let _receiver = acme.listen(json!({"event_types": ["alert.triggered"]}));
    let thresholds = json!([{"value": 100}, {"value": 200, "recurring": true}]);
    acme.post(ON_USAGE, json!({"alert": alert("current_usage_amount", json!({"thresholds": thresholds}))})).ok();
    for units in [3, 1] {
        acme.event("calls", json!({"v": units}));
    }
    acme.clock("2025-04-02T10:00:00Z");
    for units in [0, 1] {
        acme.event("calls", json!({"v": units}));
    }
    assert_eq!(crossings(&acme), json!([["100.0", "300.0"], ["100.0"]]));
    let first = json!({"previous_value": "0.0", "current_value": "300.0", "external_customer_id": "c1"});
    assert_has(&acme.webhooks("alert.triggered")[0], first);
}

#[test]
fn a_wallet_alert_is_armed_again_by_a_top_up() {
    let acme = subscribed();
    let _receiver = acme.listen(json!({"event_types": ["alert.triggered"]}));
    let wallet = acme.wallet("w", json!({"granted_credits": "150"}));
    acme.post(ON_WALLET, json!({"alert": alert("wallet_credits_balance", json!({}))})).ok();
    for (field, credits) in [("voided", "50"), ("voided", "1"), ("granted", "9"), ("voided", "9")] {
        acme.transact(&wallet, json!({format!("{field}_credits"): credits})).ok();
    }
    assert_eq!(crossings(&acme), json!([["100.0"], ["100.0"]]));
}
