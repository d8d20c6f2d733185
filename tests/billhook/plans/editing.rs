use super::*;

#[test]
fn a_plan_that_was_read_can_be_posted_to_another_tenant() {
    let (source, target) = (Shop::open(), Shop::open());
    let copy = target.acme.post("/plans", json!({"plan": merged(source.plan, json!({"code": "copy"}))})).object();
    let vat = json!([{"code": "vat"}]);
    let charge = json!({"lago_billable_metric_id": target.metric_id, "taxes": vat, "filters": [filter("eu", "2")]});
    let fixed_charge = json!({"lago_add_on_id": target.add_on_id, "units": "3.0"});
    assert_has(&copy, json!({"taxes": vat, "charges": [charge], "fixed_charges": [fixed_charge]}));
}

#[test]
fn charges_are_matched_by_id_alone() {
    let shop = Shop::open();
    let kept = shop.update(json!({"charges": [merged(standard("5"), json!({"id": shop.charge_id()}))]})).object();
    let charge = json!({"lago_id": shop.charge_id(), "properties": {"amount": "5"}, "filters": [filter("eu", "2")]});
    assert_has(&kept, json!({"charges": [charge]}));

    let without_id = merged(standard("6"), json!({"billable_metric_id": shop.metric_id}));
    let with_code = merged(without_id.clone(), json!({"code": "calls"}));
    shop.update(json!({"charges": [with_code]})).invalid("code", "value_already_exist");
    assert_has(&shop.update(json!({"charges": [without_id]})).object(), json!({"charges": [{"code": "calls_2"}]}));
}

#[test]
fn a_filter_keeps_its_id_while_its_values_stay() {
    let shop = Shop::open();
    let charge = merged(standard("1"), json!({"filters": [filter("us", "3"), filter("eu", "4")]}));
    let charge = shop.acme.put("/plans/p/charges/calls", json!({"charge": charge})).object();
    let kept = merged(filter("eu", "4"), json!({"lago_id": shop.plan["charges"][0]["filters"][0]["lago_id"]}));
    assert_has(&charge["filters"], json!([kept, filter("us", "3")]));
}

#[test]
fn a_subscription_locks_what_shapes_billing_but_not_prices() {
    let shop = Shop::open();
    let charge =
        json!({"id": shop.charge_id(), "charge_model": "package", "code": "renamed", "properties": {"amount": "7"}});
    shop.acme.subscribe("p", json!({}));
    shop.acme.delete("/subscriptions/s1").ok();
    let plan = shop.update(json!({"code": "q", "interval": "yearly", "amount_cents": 5, "charges": [charge]})).object();
    let charge = merged(standard("7"), json!({"code": "calls"}));
    assert_has(&plan, json!({"code": "p", "interval": "monthly", "amount_cents": 5, "charges": [charge]}));
}

#[test]
fn a_subscription_with_overrides_does_not_lock_the_catalog_plan() {
    let shop = Shop::open();
    shop.subscribe("s1", json!({}));
    assert_eq!(shop.update(json!({"interval": "weekly"})).object()["interval"], "weekly");
    assert_eq!(shop.acme.get("/subscriptions/s1").object()["plan"]["interval"], "monthly");
}

#[test]
fn metadata_routes_leave_the_monthly_flags_alone() {
    let shop = Shop::open();
    shop.update(json!({"interval": "yearly", "bill_charges_monthly": true, "metadata": {"a": "1"}})).ok();
    let metadata = shop.acme.patch("/plans/p/metadata", json!({"metadata": {"b": null}})).object();
    assert_eq!(metadata, json!({"a": "1", "b": null}));
    assert_eq!(shop.acme.get("/plans/p").object()["bill_charges_monthly"], true);
    assert_eq!(shop.update(json!({"name": "Renamed"})).object()["bill_charges_monthly"], Value::Null);
}

#[test]
fn a_filter_that_loses_its_last_value_for_a_key_is_deleted_not_widened() {
    let shop = Shop::open();
    let narrow = json!({"values": {"region": ["us"], "tier": ["pro"]}, "properties": {"amount": "9"}});
    shop.acme.post("/plans/p/charges/calls/filters", json!({"filter": narrow})).ok();
    shop.subscribe("s1", json!({}));
    let filters = json!([{"key": "region", "values": ["eu"]}, {"key": "tier", "values": ["pro"]}]);
    shop.acme.put("/billable_metrics/calls", json!({"billable_metric": {"filters": filters}})).ok();
    for charge in [shop.acme.get("/plans/p/charges/calls").object(), shop.charge_of("s1")] {
        assert_has(&charge["filters"], json!([filter("eu", "2")]));
    }
}

#[test]
fn deleting_a_metric_or_an_add_on_reaches_child_plans() {
    let shop = Shop::open();
    shop.subscribe("s1", json!({}));
    shop.acme.delete("/billable_metrics/calls").ok();
    shop.acme.delete("/add_ons/seat").ok();
    for owner in ["/plans/p", "/subscriptions/s1"] {
        assert_eq!(shop.acme.get(&format!("{owner}/charges")).object(), json!([]));
        assert_eq!(shop.acme.get(&format!("{owner}/fixed_charges")).object(), json!([]));
    }
}

#[test]
fn deleting_a_plan_ends_its_subscriptions_and_frees_its_code() {
    let shop = Shop::open();
    shop.subscribe("s1", json!({"amount_cents": 1}));
    assert_eq!(shop.acme.delete("/plans/p").object()["pending_deletion"], true);
    shop.acme.get("/plans/p").not_found("plan");
    shop.acme.get("/subscriptions/s1?status=terminated").ok();
    assert_ne!(shop.acme.plan("p", json!({}))["lago_id"], shop.plan["lago_id"]);
}
