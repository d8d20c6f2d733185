use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

#[test]
fn a_tax_needs_a_name_a_free_code_and_a_sensible_rate() {
    let acme = Tenant::at(NOW);
    acme.tax("vat", 20.0);
    for (changes, field, code) in [
        (json!({"name": " "}), "name", "value_is_mandatory"),
        (json!({"code": "vat"}), "code", "value_already_exist"),
        (json!({"rate": null}), "rate", "value_is_mandatory"),
        (json!({"rate": "abc"}), "rate", "is not a number"),
        (json!({"rate": -1}), "rate", "value_is_out_of_range"),
    ] {
        let tax = merged(json!({"name": "Eco", "code": "eco", "rate": 1}), changes);
        acme.post("/taxes", json!({"tax": tax})).invalid(field, code);
    }
    assert_eq!(acme.get("/taxes").each("code"), json!(["vat"]));
}

#[test]
fn a_deleted_tax_is_gone_but_keeps_its_code() {
    let acme = Tenant::at(NOW);
    acme.tax("vat", 20.0);
    acme.delete("/taxes/vat").ok();
    acme.get("/taxes/vat").not_found("tax");
    acme.post("/taxes", json!({"tax": {"name": "VAT", "code": "vat", "rate": 5}}))
        .invalid("code", "value_already_exist");
}

#[test]
fn the_organization_flag_attaches_a_tax_to_the_default_billing_entity() {
    let acme = Tenant::at(NOW);
    acme.tax("vat", 20.0);
    for (applied, entities) in [(true, json!(["acme"])), (false, json!([]))] {
        let tax = acme.put("/taxes/vat", json!({"tax": {"applied_to_organization": applied}})).object();
        assert_has(&tax, json!({"applied_to_organization": applied, "applied_to_billing_entities_codes": entities}));
    }
}
