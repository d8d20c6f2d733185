use crate::support::*;

fn subscribed() -> Tenant {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    let thresholds = json!([{"amount_cents": 10_000}, {"amount_cents": 10_000, "recurring": true}]);
    acme.plan(
        "p",
        json!({"amount_cents": 0, "usage_thresholds": thresholds, "charges": [acme.unit_charge("calls", json!({}))]}),
    );
    acme.subscribe("p", json!({}));
    acme
}

fn totals(acme: &Tenant) -> Value {
    let keys = ["fees_amount_cents", "progressive_billing_credit_amount_cents", "total_amount_cents"];
    acme.invoices().iter().map(|invoice| json!(keys.map(|key| &invoice[key]))).collect()
}

#[test]
fn each_invoice_of_the_period_credits_the_one_before() {
    let acme = subscribed();
    for units in [120, 130, 40] {
        acme.event("calls", json!({"v": units}));
    }
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(totals(&acme), json!([[12_000, 0, 12_000], [25_000, 12_000, 13_000], [29_000, 25_000, 4000]]));
    let lifetime = acme.get("/subscriptions/s1/lifetime_usage").object();
    assert_has(&lifetime, json!({"invoiced_usage_amount_cents": 29_000, "current_usage_amount_cents": 0}));
}

#[test]
fn usage_that_falls_after_it_was_invoiced_is_given_back() {
    let acme = subscribed();
    acme.event("calls", json!({"v": 120}));
    acme.event("calls", json!({"v": -50}));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(totals(&acme), json!([[12_000, 0, 12_000], [7000, 7000, 0]]));
    assert_eq!(acme.get("/credit_notes").each("balance_amount_cents"), json!([5000]));
}

#[test]
fn historical_usage_counts_towards_the_thresholds() {
    let acme = subscribed();
    let history = |amount: i64| {
        acme.put(
            "/subscriptions/s1/lifetime_usage",
            json!({"lifetime_usage": {"external_historical_usage_amount_cents": amount}}),
        )
    };
    history(-1).invalid("historical_usage_amount_cents", "value_is_out_of_range");
    history(9900).ok();
    acme.event("calls", json!({"v": 1}));
    assert_eq!(totals(&acme), json!([[100, 0, 100]]));
}
