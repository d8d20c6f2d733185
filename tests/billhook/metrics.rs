use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn update(acme: &Tenant, changes: Value) -> Reply {
    acme.put("/billable_metrics/calls", json!({"billable_metric": changes}))
}

fn charge_on(metric: &Value) -> Value {
    json!({"charges": [{"billable_metric_id": metric["lago_id"], "charge_model": "standard"}]})
}

#[test]
fn a_metric_needs_what_its_aggregation_needs() {
    let acme = Tenant::at(NOW);
    acme.metric("taken", json!({}));
    let create = |changes| {
        let metric = json!({"name": "M", "code": "m", "aggregation_type": "sum_agg", "field_name": "v"});
        acme.post("/billable_metrics", json!({"billable_metric": merged(metric, changes)}))
    };
    for (changes, field, code) in [
        (json!({"code": "taken"}), "code", "value_already_exist"),
        (json!({"aggregation_type": "mean"}), "aggregation_type", "value_is_invalid"),
        (json!({"field_name": " "}), "field_name", "value_is_mandatory"),
        (json!({"aggregation_type": "weighted_sum_agg"}), "weighted_interval", "value_is_invalid"),
        (
            json!({"aggregation_type": "max_agg", "recurring": true}),
            "recurring",
            "not_compatible_with_aggregation_type",
        ),
        (json!({"expression": "1 +"}), "expression", "invalid_expression"),
        (json!({"rounding_function": "nearest"}), "rounding_function", "value_is_invalid"),
        (json!({"rounding_precision": 29}), "rounding_precision", "value_is_out_of_range"),
        (json!({"filters": [{"key": "region", "values": []}]}), "values", "value_is_mandatory"),
    ] {
        create(changes).invalid(field, code);
    }
    create(json!({"aggregation_type": "custom_agg"})).refused(403, "feature_unavailable");
    let count = create(json!({"aggregation_type": "count_agg", "rounding_precision": "-2.9"})).object();
    assert_has(&count, json!({"field_name": null, "rounding_precision": -2}));
}

#[test]
fn filters_are_sorted_and_the_last_of_a_repeated_key_stands() {
    let filters = json!([
        {"key": "tier", "values": ["free"]},
        {"key": "region", "values": ["us", "eu", "us"]},
        {"key": "tier", "values": ["pro"]},
    ]);
    let metric = Tenant::at(NOW).metric("calls", json!({"filters": filters}));
    assert_eq!(
        metric["filters"],
        json!([{"key": "region", "values": ["eu", "us"]}, {"key": "tier", "values": ["pro"]}])
    );
}

#[test]
fn a_charged_metric_keeps_its_code_and_aggregation() {
    let acme = Tenant::at(NOW);
    let metric = acme.metric("calls", json!({}));
    assert_has(&update(&acme, json!({"field_name": "size"})).object(), json!({"field_name": "size"}));
    acme.plan("basic", charge_on(&metric));
    let updated = update(&acme, json!({"name": "Calls", "code": "other", "aggregation_type": "max_agg"})).object();
    assert_has(&updated, json!({"name": "Calls", "code": "calls", "aggregation_type": "sum_agg"}));
}

#[test]
fn deleting_a_metric_removes_its_charges_and_frees_its_code() {
    let acme = Tenant::at(NOW);
    let metric = acme.metric("calls", json!({}));
    acme.plan("basic", charge_on(&metric));
    acme.delete("/billable_metrics/calls").ok();
    assert_eq!(acme.get("/plans/basic").object()["charges"], json!([]));
    assert_ne!(acme.metric("calls", json!({}))["lago_id"], metric["lago_id"]);
}

#[test]
fn a_root_with_only_unknown_fields_is_a_bad_request() {
    update(&Tenant::at(NOW), json!({"colour": "red"})).expect(400);
}
