use super::*;

#[test]
fn a_plan_with_a_bad_field_is_not_saved() {
    let shop = Shop::open();
    for (changes, field, code) in [
        (json!({"code": "p"}), "code", "value_already_exist"),
        (json!({"name": " "}), "name", "value_is_mandatory"),
        (json!({"interval": "daily"}), "interval", "value_is_invalid"),
        (json!({"amount_currency": "usd"}), "amount_currency", "value_is_invalid"),
        (json!({"pay_in_advance": null}), "pay_in_advance", "value_is_invalid"),
        (json!({"amount_cents": -1}), "amount_cents", "value_is_out_of_range"),
        (json!({"trial_period": -1}), "trial_period", "value_is_out_of_range"),
        (json!({"trial_period": 1e9}), "trial_period", "value_is_out_of_range"),
        (json!({"minimum_commitment": {"amount_cents": 0}}), "amount_cents", "value_is_out_of_range"),
        (json!({"usage_thresholds": [{"recurring": true}]}), "usage_thresholds", "missing_amount_cents"),
    ] {
        let plan = merged(merged(shop.plan.clone(), json!({"code": "q"})), changes);
        shop.acme.post("/plans", json!({"plan": plan})).invalid(field, code);
    }
    assert_eq!(shop.acme.get("/plans").each("code"), json!(["p"]));
}

#[test]
fn unknown_references_are_not_found() {
    let shop = Shop::open();
    for (changes, kind) in [
        (json!({"charges": [{"billable_metric_id": "ghost"}]}), "billable_metrics"),
        (json!({"charges": [standard("1")]}), "billable_metric"),
        (json!({"fixed_charges": [{"add_on_id": "ghost"}]}), "add_ons"),
        (json!({"fixed_charges": [{"add_on_code": "seat"}]}), "add_on"),
        (json!({"tax_codes": ["ghost"]}), "tax"),
    ] {
        shop.update(changes).not_found(kind);
    }
    // An unknown part is reported before a missing body.
    shop.acme.put("/plans/p/charges/ghost", json!({})).not_found("charge");
    shop.acme.put("/plans/p/charges/calls/filters/ghost", json!({})).not_found("charge_filter");
    shop.acme.put("/plans/p/charges/calls", json!({})).expect(400);
}

#[test]
fn a_charge_must_fit_its_metric_and_its_timing() {
    const UNFIT: &str = "invalid_aggregation_type_or_charge_model";
    let shop = Shop::open();
    let latest = shop.acme.metric("level", json!({"aggregation_type": "latest_agg"}))["lago_id"].clone();
    let percentage = json!({"billable_metric_id": latest, "charge_model": "percentage", "properties": {"rate": "1"}});
    for (changes, field, code) in [
        (json!({"code": null}), "code", "value_is_mandatory"),
        (json!({"code": "calls"}), "code", "value_already_exist"),
        (json!({"charge_model": "flat"}), "charge_model", "value_is_invalid"),
        (json!({"charge_model": "custom"}), "charge_model", UNFIT),
        (json!({"charge_model": "dynamic", "billable_metric_id": latest}), "charge_model", UNFIT),
        (json!({"pay_in_advance": true, "billable_metric_id": latest}), "pay_in_advance", UNFIT),
        (json!({"pay_in_advance": true, "charge_model": "volume", "properties": {}}), "pay_in_advance", UNFIT),
        (percentage, "properties", "invalid_value"),
        (json!({"properties": {"amount": 1}}), "properties", "invalid_amount"),
        (json!({"prorated": true}), "prorated", "invalid_billable_metric_or_charge_model"),
        (json!({"invoiceable": false}), "invoiceable", "must_be_true_unless_pay_in_advance"),
        (
            json!({"pay_in_advance": true, "min_amount_cents": 1}),
            "min_amount_cents",
            "not_compatible_with_pay_in_advance",
        ),
        (json!({"filters": [filter("mars", "1")]}), "values", "value_is_invalid"),
        (json!({"filters": [{"values": {"region": ["eu"]}}]}), "properties", "invalid_amount"),
        (
            json!({"applied_pricing_unit": {"code": "ghost", "conversion_rate": 1}}),
            "pricing_unit",
            "relation_must_exist",
        ),
    ] {
        let charge = merged(standard("1"), json!({"code": "new", "billable_metric_id": shop.metric_id}));
        shop.acme.post("/plans/p/charges", json!({"charge": merged(charge, changes)})).invalid(field, code);
    }
}

#[test]
fn a_fixed_charge_has_one_of_three_models_and_sensible_units() {
    let shop = Shop::open();
    let graduated = json!({"charge_model": "graduated", "properties": {}, "pay_in_advance": true, "prorated": true});
    for (changes, field, code) in [
        (json!({"charge_model": "package"}), "charge_model", "value_is_invalid"),
        (json!({"charge_model": "volume"}), "properties", "value_is_mandatory"),
        (
            json!({"charge_model": "volume", "properties": {}, "pay_in_advance": true}),
            "pay_in_advance",
            "invalid_charge_model",
        ),
        (graduated, "prorated", "invalid_charge_model"),
        (json!({"units": -1}), "units", "value_is_out_of_range"),
        (json!({"units": "1e25"}), "units", "value_is_out_of_range"),
    ] {
        let charge = merged(standard("1"), json!({"code": "new", "add_on_code": "seat"}));
        shop.acme.post("/plans/p/fixed_charges", json!({"fixed_charge": merged(charge, changes)})).invalid(field, code);
    }
    shop.acme
        .put("/plans/p/fixed_charges/seat", json!({"fixed_charge": standard("1")}))
        .invalid("units", "is not a number");
}
