use super::*;

fn override_later(shop: &Shop, overrides: Value) -> Reply {
    shop.acme.put("/subscriptions/s1", json!({"subscription": {"plan_overrides": overrides}}))
}

#[test]
fn overrides_copy_the_plan_without_its_taxes_and_commitment() {
    let shop = Shop::open();
    let charges = json!([{"id": shop.charge_id(), "properties": {"amount": "0.5"}}, {"id": "ghost"}]);
    let plan = &shop.subscribe("s1", json!({"amount_cents": 7000, "charges": charges}))["plan"];
    let charge = merged(standard("0.5"), json!({"lago_parent_id": shop.charge_id(), "filters": [filter("eu", "2")]}));
    assert_has(plan, json!({"parent_id": shop.plan["lago_id"], "amount_cents": 7000, "charges": [charge]}));
    assert_eq!([&plan["taxes"], &plan["charges"][0]["taxes"]], [&json!([]); 2]);
    assert_eq!(plan.get("minimum_commitment"), None);
    assert_eq!(shop.acme.get("/plans").each("amount_cents"), json!([10_000]));
}

#[test]
fn a_bad_override_refuses_the_whole_request() {
    let shop = Shop::open();
    shop.acme.subscribe("p", json!({}));
    let fixed_charge = json!({"id": shop.fixed_charge_id(), "units": -1, "invoice_display_name": "Seats"});
    for (overrides, field, code) in [
        (json!({"name": ""}), "name", "value_is_mandatory"),
        (json!({"amount_currency": "EUR"}), "currency", "currencies_does_not_match"),
        (
            json!({"charges": [{"id": shop.charge_id(), "properties": {"amount": "-1"}}]}),
            "properties",
            "invalid_amount",
        ),
        (json!({"fixed_charges": [fixed_charge]}), "units", "value_is_out_of_range"),
        (json!({"usage_thresholds": [{"amount_cents": 0}]}), "amount_cents", "value_is_out_of_range"),
    ] {
        let new =
            json!({"external_customer_id": "c1", "external_id": "s2", "plan_code": "p", "plan_overrides": overrides});
        shop.acme.post("/subscriptions", json!({"subscription": new})).invalid(field, code);
        override_later(&shop, overrides).invalid(field, code);
    }
    assert_eq!(shop.acme.get("/subscriptions").each("external_id"), json!(["s1"]));
    assert_eq!(shop.charge_of("s1")["lago_id"], *shop.charge_id());
}

#[test]
fn the_same_overrides_are_a_replay_and_others_a_plan_change() {
    let shop = Shop::open();
    let first = shop.subscribe("s1", json!({"amount_cents": 7000}));
    assert_eq!(shop.subscribe("s1", json!({"amount_cents": "7000"}))["lago_id"], first["lago_id"]);
    let upgraded = shop.subscribe("s1", json!({"amount_cents": 8000}));
    assert_has(&upgraded, json!({"previous_plan_code": "p", "plan_amount_cents": 8000}));
}

#[test]
fn an_update_by_catalog_ids_can_be_repeated_and_one_by_child_ids_replaces_the_set() {
    let shop = Shop::open();
    let other = merged(standard("4"), json!({"code": "other", "billable_metric_id": shop.metric_id}));
    shop.acme.post("/plans/p/charges", json!({"charge": other})).ok();
    shop.acme.subscribe("p", json!({}));
    for _ in 0..2 {
        let updated = override_later(&shop, json!({"charges": [{"id": shop.charge_id(), "min_amount_cents": 50}]}));
        let charges = json!([merged(standard("1"), json!({"min_amount_cents": 50})), standard("4")]);
        assert_has(&updated.object()["plan"]["charges"], charges);
    }
    let own = merged(standard("3"), json!({"id": shop.charge_of("s1")["lago_id"]}));
    assert_has(&override_later(&shop, json!({"charges": [own]})).object()["plan"]["charges"], json!([standard("3")]));
}

#[test]
fn units_alone_need_no_child_plan_and_move_into_a_later_one() {
    let shop = Shop::open();
    let subscription = shop.subscribe("s1", json!({"fixed_charges": [{"id": shop.fixed_charge_id(), "units": 8}]}));
    assert_eq!(subscription["plan"]["lago_id"], shop.plan["lago_id"]);
    let seats = shop.acme.put("/subscriptions/s1/fixed_charges/seat", json!({"fixed_charge": {"units": 9}})).object();
    assert_has(&seats, json!({"lago_id": shop.fixed_charge_id(), "units": "9.0"}));

    shop.acme.put("/subscriptions/s1/charges/calls", json!({"charge": {"invoice_display_name": "Calls"}})).ok();
    assert_has(&shop.seats_of("s1"), json!({"lago_parent_id": shop.fixed_charge_id(), "units": "9.0"}));
    assert_eq!(shop.acme.get("/plans/p/fixed_charges/seat").object()["units"], "3.0");
}

#[test]
fn a_catalog_filter_id_serves_for_the_first_write_only() {
    let shop = Shop::open();
    shop.acme.subscribe("p", json!({}));
    let id = shop.plan["charges"][0]["filters"][0]["lago_id"].as_str().unwrap();
    let (path, body) = (format!("/subscriptions/s1/charges/calls/filters/{id}"), json!({"filter": standard("5")}));
    assert_ne!(shop.acme.put(&path, body.clone()).object()["lago_id"], id);
    assert_has(&shop.charge_of("s1")["filters"], json!([filter("eu", "5")]));
    shop.acme.put(&path, body).not_found("charge_filter");
}

#[test]
fn a_subscriptions_thresholds_displace_those_of_its_overrides() {
    let shop = Shop::open();
    shop.subscribe("s1", json!({"usage_thresholds": [{"amount_cents": 100}]}));
    let update = json!({"subscription": {"usage_thresholds": [{"amount_cents": 200}]}});
    let updated = shop.acme.put("/subscriptions/s1", update).object();
    assert_has(
        &updated,
        json!({"applicable_usage_thresholds": [{"amount_cents": 200}], "plan": {"usage_thresholds": []}}),
    );
}
