//! Explaining an event, and withdrawing one.

use crate::support::*;

const FIFTH_OF_MARCH: i64 = 1_741_132_800;

/// Since 1 March, `s1` pays 1.00 a unit of `gb`, and of `seats`, which recur.
fn tenant(terms: Value) -> Tenant {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    let region = json!({"filters": [{"key": "region", "values": ["eu"]}]});
    let charge = |metric: Value| {
        let charge = json!({"billable_metric_id": metric["lago_id"], "charge_model": "standard"});
        merged(merged(charge, json!({"properties": {"amount": "1"}})), terms.clone())
    };
    let eu = json!({"filters": [{"values": {"region": ["eu"]}, "properties": {"amount": "2"}}]});
    let charges =
        [merged(charge(acme.metric("gb", region)), eu), charge(acme.metric("seats", json!({"recurring": true})))];
    acme.metric("unsold", json!({}));
    acme.plan("p", json!({"charges": charges}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-03-10T00:00:00Z");
    acme
}

fn send(acme: &Tenant, id: &str, changes: Value) {
    let event = json!({
        "transaction_id": id, "external_subscription_id": "s1", "code": "gb",
        "timestamp": FIFTH_OF_MARCH, "properties": {"v": 3, "region": "eu"},
    });
    acme.post("/events", json!({"event": merged(event, changes)})).ok();
}

fn explain(acme: &Tenant, id: &str) -> Value {
    acme.get(&format!("/events/{id}/explain")).object()
}

fn usage_cents(acme: &Tenant) -> Value {
    acme.get("/customers/c1/current_usage?external_subscription_id=s1").object()["amount_cents"].clone()
}

#[test]
fn an_event_that_counts_names_its_period_charge_and_filter() {
    let acme = tenant(json!({}));
    send(&acme, "t", json!({}));
    let charge = json!({"charge_code": "gb", "filter_values": {"region": ["eu"]}, "status": "unbilled"});
    let period = json!({"from_datetime": "2025-03-01T00:00:00Z", "to_datetime": "2025-03-31T23:59:59Z"});
    assert_has(&explain(&acme, "t"), merged(period, json!({"counted": true, "plan_code": "p", "charges": [charge]})));
}

#[test]
fn an_event_that_counts_for_nothing_says_why() {
    let acme = tenant(json!({}));
    for (reason, changes) in [
        ("unknown_code", json!({"code": "typo"})),
        ("no_such_subscription", json!({"external_subscription_id": "s2"})),
        ("outside_every_period", json!({"timestamp": 1})),
        ("no_charge_on_plan", json!({"code": "unsold"})),
        ("missing_field", json!({"properties": {}})),
        ("non_numeric_field", json!({"properties": {"v": "1,5"}})),
    ] {
        send(&acme, reason, changes);
        assert_has(&explain(&acme, reason), json!({"counted": false, "reason": reason, "charges": []}));
    }
    send(&acme, "millis", json!({"timestamp": FIFTH_OF_MARCH * 1000}));
    assert_eq!(explain(&acme, "millis")["reason"], "outside_every_period");
    assert_eq!(usage_cents(&acme), 0);
}

#[test]
fn a_withdrawn_event_leaves_usage_but_keeps_its_record_and_its_id() {
    let acme = tenant(json!({}));
    send(&acme, "t", json!({}));
    assert_eq!(usage_cents(&acme), 600);
    for _ in 0..2 {
        assert_eq!(
            acme.delete("/events/t?external_subscription_id=s1").object()["withdrawn_at"],
            "2025-03-10T00:00:00Z"
        );
    }
    assert_eq!((usage_cents(&acme), &explain(&acme, "t")["reason"]), (json!(0), &json!("withdrawn")));
    let again = json!({"event": {"transaction_id": "t", "external_subscription_id": "s1", "code": "gb"}});
    acme.post("/events", again).invalid("transaction_id", "value_already_exist");
}

#[test]
fn a_shared_transaction_id_needs_its_subscription() {
    let acme = tenant(json!({}));
    send(&acme, "t", json!({}));
    send(&acme, "t", json!({"external_subscription_id": "s2"}));
    acme.delete("/events/t").invalid("external_subscription_id", "value_is_mandatory");
    acme.delete("/events/t?external_subscription_id=s3").not_found("event");
    acme.delete("/events/t?external_subscription_id=s2").ok();
    assert_eq!(usage_cents(&acme), 600);
}

#[test]
fn an_event_with_an_advance_fee_cannot_be_withdrawn() {
    let acme = tenant(json!({"pay_in_advance": true}));
    send(&acme, "t", json!({}));
    assert_has(&explain(&acme, "t"), json!({"charges": [{"pay_in_advance": true, "status": "billed"}]}));
    acme.delete("/events/t").refused(405, "event_billed_in_advance");
}

#[test]
fn an_invoice_parts_the_events_that_it_billed_from_those_that_came_too_late() {
    let acme = tenant(json!({}));
    send(&acme, "in-time", json!({}));
    acme.clock("2025-04-02T00:00:00Z");
    send(&acme, "late", json!({}));
    send(&acme, "late-seat", json!({"code": "seats"}));

    assert_has(&explain(&acme, "in-time"), json!({"counted": true, "charges": [{"status": "billed"}]}));
    assert_has(&explain(&acme, "late"), json!({"counted": false, "reason": "period_already_invoiced"}));
    assert_has(&explain(&acme, "late-seat"), json!({"counted": true, "charges": [{"status": "carried_forward"}]}));
    acme.delete("/events/in-time").refused(405, "event_already_invoiced");
    acme.delete("/events/late").ok();
}

#[test]
fn an_event_that_only_a_renewal_has_billed_cannot_be_withdrawn() {
    let acme = tenant(json!({"pay_in_advance": true}));
    send(&acme, "before-the-start", json!({"code": "seats", "timestamp": 1}));
    acme.clock("2025-04-02T00:00:00Z");
    acme.delete("/events/before-the-start").refused(405, "event_already_invoiced");
}
