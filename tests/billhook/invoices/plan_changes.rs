use crate::support::*;

/// On a plan in advance since 1 March, with a dearer and a cheaper one to change to. It is 10 March.
fn subscribed() -> Tenant {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    let charges = json!([acme.unit_charge("calls", json!({}))]);
    for (code, amount) in [("small", 3100), ("medium", 10_000), ("large", 20_000)] {
        acme.plan(code, json!({"amount_cents": amount, "pay_in_advance": true, "charges": charges}));
    }
    acme.subscribe("medium", json!({}));
    acme.clock("2025-03-10T09:00:00Z");
    acme
}

#[test]
fn an_upgrade_is_paid_in_part_by_the_unused_days() {
    let acme = subscribed();
    assert_has(&acme.subscribe("large", json!({})), json!({"plan_code": "large", "previous_plan_code": "medium"}));
    let upgrade = json!({"fees_amount_cents": 14_194, "credit_notes_amount_cents": 7097, "total_amount_cents": 7097});
    assert_has(&acme.invoices()[1], upgrade);
    assert_has(
        &acme.get("/credit_notes").object(),
        json!([{"reason": "order_cancellation", "credit_status": "consumed"}]),
    );
}

#[test]
fn events_on_both_sides_of_an_upgrade_at_one_instant_are_billed_once_each() {
    let acme = subscribed();
    acme.event("calls", json!({"v": 1}));
    acme.subscribe("large", json!({}));
    acme.event("calls", json!({"v": 2}));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(
        acme.billed(),
        json!([["2025-03-01", [10_000]], ["2025-03-10", [100, 14_194]], ["2025-04-01", [20_000, 200]]])
    );
}

#[test]
fn a_downgrade_waits_for_the_end_of_the_period() {
    let acme = subscribed();
    let waiting = json!({"plan_code": "medium", "next_plan_code": "small", "downgrade_plan_date": "2025-04-01"});
    assert_has(&acme.subscribe("small", json!({})), waiting);
    acme.event("calls", json!({"v": 4}));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-01", [10_000]], ["2025-04-01", [400, 3100]]]));
    assert_eq!(acme.get("/credit_notes").object(), json!([]));
}

#[test]
fn a_later_change_or_a_termination_cancels_a_waiting_downgrade() {
    let acme = subscribed();
    acme.subscribe("small", json!({}));
    acme.subscribe("large", json!({}));
    acme.subscribe("medium", json!({}));
    acme.delete("/subscriptions/s1").ok();
    assert_eq!(acme.get("/subscriptions?status[]=canceled").each("plan_code"), json!(["medium", "small"]));
    acme.delete("/subscriptions/s1").not_found("subscription");
}

#[test]
fn repeating_a_request_changes_nothing() {
    let acme = subscribed();
    assert_has(
        &acme.subscribe("medium", json!({"name": "Again"})),
        json!({"name": "", "started_at": "2025-03-01T00:00:00.000Z"}),
    );
    assert_eq!(acme.billed(), json!([["2025-03-01", [10_000]]]));
    let taken = json!({"subscription": {"external_customer_id": "c2", "external_id": "s1", "plan_code": "medium"}});
    acme.post("/subscriptions", taken).invalid("external_id", "value_already_exist");
    acme.get("/customers/c2").not_found("customer");
}

#[test]
fn termination_options_decide_on_the_credit_note_and_the_invoice() {
    for (query, notes, invoices) in [
        ("", json!([{"credit_amount_cents": 6774, "offset_amount_cents": 0}]), 2),
        ("?on_termination_credit_note=offset", json!([{"credit_amount_cents": 0, "offset_amount_cents": 6774}]), 2),
        ("?on_termination_credit_note=skip&on_termination_invoice=skip", json!([]), 1),
    ] {
        let acme = subscribed();
        acme.delete("/subscriptions/s1?on_termination_invoice=never")
            .invalid("on_termination_invoice", "invalid_value");
        acme.delete(&format!("/subscriptions/s1{query}")).ok();
        assert_has(&acme.get("/credit_notes").object(), notes);
        assert_eq!(acme.invoices().len(), invoices, "{query}");
    }
}

#[test]
fn the_calls_of_2022_name_only_the_customer() {
    let acme = subscribed();
    let old_form = |plan_code: &str| json!({"subscription": {"customer_id": "k1", "plan_code": plan_code}});
    assert_has(
        &acme.post("/subscriptions", old_form("small")).object(),
        json!({"customer_id": "k1", "external_id": "k1"}),
    );
    assert_eq!(acme.post("/subscriptions", old_form("none")).expect(422)["message"], "plan does not exists");

    acme.subscribe("small", json!({"external_id": "s2"}));
    let several = acme.delete("/subscriptions?customer_id=c1").expect(422);
    assert!(several["message"].as_str().unwrap().contains("several subscriptions"));
    assert_eq!(acme.delete("/subscriptions?customer_id=k1").object()["status"], "terminated");
}
