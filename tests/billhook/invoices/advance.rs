use crate::support::*;

fn subscribed(charge: Value) -> Tenant {
    let acme = Tenant::at("2025-06-01T00:00:00Z");
    acme.plan("p", json!({"amount_cents": 0, "charges": [acme.unit_charge("seats", merged(json!({"pay_in_advance": true}), charge))]}));
    acme.subscribe("p", json!({}));
    acme
}

#[test]
fn each_new_high_is_invoiced_at_once() {
    let acme = subscribed(json!({}));
    for change in [10, -4, 3, 5] {
        acme.event("seats", json!({"v": change}));
    }
    assert_eq!(acme.get("/fees").each("amount_cents"), json!([1000, 0, 0, 400]));
    assert_eq!(acme.invoices().len(), 4);
}

#[test]
fn paid_fees_are_gathered_on_an_invoice_when_their_period_ends() {
    let acme = subscribed(json!({"invoiceable": false, "regroup_paid_fees": "invoice"}));
    acme.event("seats", json!({"v": 2}));
    acme.event("seats", json!({"v": 3}));
    let paid = format!("/fees/{}", acme.get("/fees").items()[1]["lago_id"].as_str().unwrap());
    acme.put(&paid, json!({"fee": {"payment_status": "succeeded"}})).ok();
    acme.clock("2025-07-01T00:00:00Z");

    let gathered = json!([{"total_amount_cents": 300, "payment_status": "succeeded", "total_due_amount_cents": 0}]);
    assert_has(&acme.get("/invoices?invoice_type=advance_charges").object(), gathered);
    assert_eq!(acme.get("/payments").each("amount_cents"), json!([300]));
    acme.delete(&paid).refused(405, "invoiced_fee");
}

#[test]
fn more_units_of_a_fixed_charge_are_invoiced_now_or_from_the_next_period() {
    let acme = Tenant::at("2025-06-01T00:00:00Z");
    let seats = json!({"charge_model": "standard", "units": 5, "properties": {"amount": "10"}, "pay_in_advance": true, "prorated": true});
    let add_on = json!({"add_on_id": acme.add_on("seat", json!({}))["lago_id"]});
    acme.plan("p", json!({"amount_cents": 0, "fixed_charges": [merged(seats, add_on)]}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-06-21T12:00:00Z");
    for (units, now) in [(8, true), (9, false)] {
        acme.put(
            "/subscriptions/s1/fixed_charges/seat",
            json!({"fixed_charge": {"units": units, "apply_units_immediately": now}}),
        )
        .ok();
    }
    acme.clock("2025-07-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-06-01", [5000]], ["2025-06-21", [1000]], ["2025-07-01", [0, 9000]]]));
}

#[test]
fn an_estimate_prices_an_event_without_storing_it() {
    let acme = subscribed(json!({}));
    let event = json!({"event": {"external_subscription_id": "s1", "code": "seats", "properties": {"v": 3}}});
    assert_has(&acme.post("/events/estimate_fees", event).object(), json!([{"lago_id": null, "amount_cents": 300}]));
    assert_eq!(acme.get("/fees").object(), json!([]));
}

/// A plan of nothing but the fixed charge `seat`, in advance.
fn with_seats(now: &str, charge: Value) -> Tenant {
    let acme = Tenant::at(now);
    let seat = json!({"add_on_id": acme.add_on("seat", json!({}))["lago_id"], "code": "seat", "pay_in_advance": true});
    acme.plan("p", json!({"amount_cents": 0, "fixed_charges": [merged(seat, charge)]}));
    acme
}

fn seat_now(acme: &Tenant, units: u32) {
    acme.put(
        "/subscriptions/s1/fixed_charges/seat",
        json!({"fixed_charge": {"units": units, "apply_units_immediately": true}}),
    )
    .ok();
}

#[test]
fn the_first_units_of_a_graduated_fixed_charge_pay_its_flat_amount() {
    let tiers = json!([{"from_value": 0, "to_value": null, "per_unit_amount": "2", "flat_amount": "5"}]);
    let charge = json!({"charge_model": "graduated", "units": 0, "properties": {"graduated_ranges": tiers}});
    let acme = with_seats("2025-06-10T10:00:00Z", charge);
    acme.subscribe("p", json!({}));
    seat_now(&acme, 3);
    seat_now(&acme, 4);
    assert_eq!(acme.billed(), json!([["2025-06-10", [0]], ["2025-06-10", [1100]], ["2025-06-10", [200]]]));
}

#[test]
fn units_added_at_the_first_instant_of_a_period_stay_off_its_draft() {
    let acme = with_seats(
        "2025-06-10T10:00:00Z",
        json!({"charge_model": "standard", "units": 5, "properties": {"amount": "10"}}),
    );
    acme.customer("c1", json!({"billing_configuration": {"invoice_grace_period": 3}}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-07-01T00:00:00Z");
    seat_now(&acme, 8);
    acme.clock("2025-07-05T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-06-10", [5000]], ["2025-07-04", [0, 5000]], ["2025-07-01", [3000]]]));
}
