use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn create(acme: &Tenant, changes: Value) -> Reply {
    let unit = merged(json!({"code": "credits", "name": "Credits", "short_name": "CR"}), changes);
    acme.post("/pricing_units", json!({"pricing_unit": unit}))
}

#[test]
fn a_pricing_unit_has_a_short_name_and_a_code_that_stays() {
    let acme = Tenant::at(NOW);
    create(&acme, json!({"short_name": "CRED"})).invalid("short_name", "value_is_too_long");
    create(&acme, json!({})).ok();
    create(&acme, json!({})).invalid("code", "value_already_exist");
    let updated = acme.put("/pricing_units/credits", json!({"pricing_unit": {"code": "other", "name": "Coins"}}));
    assert_has(&updated.object(), json!({"code": "credits", "name": "Coins", "short_name": "CR"}));
}

#[test]
fn a_pricing_unit_cannot_be_deleted_while_a_charge_is_priced_in_it() {
    let acme = Tenant::at(NOW);
    create(&acme, json!({})).ok();
    let charge = json!({
        "billable_metric_id": acme.metric("calls", json!({}))["lago_id"], "charge_model": "standard",
        "applied_pricing_unit": {"code": "credits", "conversion_rate": "0.5"},
    });
    acme.plan("basic", json!({"charges": [charge]}));
    acme.delete("/pricing_units/credits").invalid("base", "pricing_unit_in_use");
    acme.delete("/plans/basic/charges/calls").ok();
    acme.delete("/pricing_units/credits").ok();
    assert_eq!(acme.get("/pricing_units").each("code"), json!([]));
}
