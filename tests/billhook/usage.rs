//! Current usage, projections and estimates.

use crate::support::*;

const USAGE: &str = "/customers/c1/current_usage?external_subscription_id=s1";

/// On the tenth of June's 30 days, `s1` has these charges on the sum `gb`.
fn tenant(charges: &[Value]) -> Tenant {
    let acme = Tenant::at("2025-06-01T00:00:00Z");
    let defaults = json!({"billable_metric_id": acme.metric("gb", json!({}))["lago_id"], "charge_model": "standard"});
    acme.plan("p", json!({"charges": Vec::from_iter(charges.iter().map(|own| merged(defaults.clone(), own.clone())))}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-06-10T12:00:00Z");
    acme
}

fn by_team() -> Value {
    json!({"code": "teams", "properties": {"amount": "1", "pricing_group_keys": ["team"]}})
}

fn in_advance() -> Value {
    json!({"pay_in_advance": true, "invoiceable": false, "properties": {"amount": "2"}})
}

#[test]
fn current_usage_needs_an_active_subscription_of_that_customer() {
    let acme = tenant(&[]);
    acme.customer("c2", json!({}));
    acme.get("/customers/c2/current_usage?external_subscription_id=s1").refused(405, "no_active_subscription");
    acme.get("/customers/c1/current_usage").refused(405, "no_active_subscription");
    acme.get("/customers/c3/current_usage?external_subscription_id=s1").not_found("resource");
}

#[test]
fn taxes_are_added_unless_declined() {
    let acme = tenant(&[by_team()]);
    acme.tax("vat", 10.0);
    acme.customer("c1", json!({"tax_codes": ["vat"]}));
    acme.event("gb", json!({"v": 4}));
    assert_has(&acme.get(USAGE).object(), json!({"amount_cents": 400, "total_amount_cents": 440}));
    assert_eq!(acme.get(&format!("{USAGE}&apply_taxes=false")).object()["total_amount_cents"], 400);
}

#[test]
fn selectors_narrow_usage_to_a_charge_or_a_group() {
    let acme = tenant(&[by_team(), json!({"code": "all", "properties": {"amount": "10"}})]);
    acme.event("gb", json!({"v": 1, "team": "red"}));
    acme.clock("2025-07-02T00:00:00Z");
    acme.event("gb", json!({"v": 2, "team": "red"}));
    acme.event("gb", json!({"v": 4, "team": "blue"}));
    for (query, cents, groups) in [
        ("charge_code=teams", 600, 2),
        ("charge_code=teams&skip_grouping=true", 600, 0),
        ("group[team]=red", 2200, 0),
        ("charge_code=teams&full_usage=true", 700, 2),
    ] {
        let usage = acme.get(&format!("{USAGE}&{query}")).object();
        assert_eq!(usage["amount_cents"], cents, "{query}");
        assert_eq!(usage["charges_usage"][0]["grouped_usage"].as_array().unwrap().len(), groups, "{query}");
    }
    acme.get(&format!("{USAGE}&charge_code=other")).not_found("charge");
    acme.get(&format!("{USAGE}&full_usage=true")).refused(405, "full_usage_not_allowed");
}

#[test]
fn a_projection_adds_up_every_cell() {
    let acme = tenant(&[by_team()]);
    acme.event("gb", json!({"v": 1, "team": "red"}));
    acme.event("gb", json!({"v": 2, "team": "blue"}));
    let usage = acme.get("/customers/c1/projected_usage?external_subscription_id=s1").object();
    let charge = json!({"projected_units": "9.0", "projected_amount_cents": 900});
    assert_has(&usage, json!({"amount_cents": 300, "projected_amount_cents": "900.0", "charges_usage": [charge]}));
}

#[test]
fn usage_in_advance_shows_the_net_units_and_the_price_of_the_peak() {
    let acme = tenant(&[in_advance()]);
    acme.event("gb", json!({"v": 6}));
    acme.event("gb", json!({"v": -4}));
    assert_has(&acme.get(USAGE).object(), json!({"charges_usage": [{"units": "2.0", "amount_cents": 1200}]}));
}

#[test]
fn a_stored_value_that_is_too_large_for_a_later_metric_is_skipped() {
    let acme = Tenant::at("2025-06-01T00:00:00Z");
    acme.event("gb", json!({"v": 1e300}));
    acme.event("gb", json!({"v": 2}));
    let charge = merged(by_team(), json!({"billable_metric_id": acme.metric("gb", json!({}))["lago_id"]}));
    acme.plan("p", json!({"charges": [merged(charge, json!({"charge_model": "standard"}))]}));
    acme.subscribe("p", json!({}));
    assert_eq!(acme.get(USAGE).object()["amount_cents"], 200);
}

#[test]
fn an_instant_estimate_prices_the_value_alone() {
    let acme = tenant(&[in_advance()]);
    let event = |code, value| json!({"external_subscription_id": "s1", "code": code, "properties": {"v": value}});
    let single = |event| acme.post("/events/estimate_instant_fees", json!({"event": event}));
    assert_has(&single(event("gb", "3")).object(), json!([{"amount_cents": "600.0", "precise_unit_amount": "200.0"}]));
    single(event("gb", "lots")).invalid("properties", "value_is_not_valid_number");
    single(event("other", "3")).invalid("code", "does_not_match_an_instant_charge");

    let batch = json!({"events": [event("gb", "1"), event("other", "1"), event("gb", "-1")]});
    assert_eq!(acme.post("/events/batch_estimate_instant_fees", batch).each("amount_cents"), json!(["200.0", 0]));
    assert_eq!(acme.get("/events").each("code"), json!([]));
}

#[test]
fn an_estimate_is_what_the_event_then_costs() {
    let tiers = json!({"graduated_ranges": [
        {"from_value": 0, "to_value": 10, "per_unit_amount": "2", "flat_amount": "5"},
        {"from_value": 11, "to_value": null, "per_unit_amount": "1", "flat_amount": "3"},
    ]});
    let acme = tenant(&[merged(in_advance(), json!({"charge_model": "graduated", "properties": tiers}))]);
    for (value, cents) in [(8, 2100), (5, 1000)] {
        let event = json!({"external_subscription_id": "s1", "code": "gb", "properties": {"v": value}});
        let estimate = acme.post("/events/estimate_fees", json!({"event": event})).object();
        assert_has(&estimate, json!([{"lago_id": null, "amount_cents": cents}]));
        acme.event("gb", json!({"v": value}));
    }
    assert_eq!(acme.get("/fees?fee_type=charge").each("amount_cents"), json!([2100, 1000]));
}

#[test]
fn every_event_of_a_long_batch_gets_one_fee_in_order_of_arrival() {
    let acme = tenant(&[in_advance()]);
    let event = |number: i64| json!({"transaction_id": number, "external_subscription_id": "s1", "code": "gb", "properties": {"v": number}});
    acme.post("/events/batch", json!({"events": Vec::from_iter((1..=60).map(event))})).ok();
    let cents = Vec::from_iter((1..=60).map(|units| units * 200));
    assert_eq!(acme.get("/fees?fee_type=charge").each("amount_cents"), json!(cents));
}
