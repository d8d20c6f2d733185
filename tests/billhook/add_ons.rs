use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

#[test]
fn a_refused_update_leaves_the_add_on_as_it_was() {
    let acme = Tenant::at(NOW);
    acme.add_on("taken", json!({}));
    let before = acme.add_on("seat", json!({}));
    let update = |changes| acme.put("/add_ons/seat", json!({"add_on": merged(json!({"name": "New"}), changes)}));
    update(json!({"code": "taken"})).invalid("code", "value_already_exist");
    update(json!({"amount_cents": 0})).invalid("amount_cents", "value_is_out_of_range");
    update(json!({"amount_currency": "usd"})).invalid("amount_currency", "value_is_invalid");
    update(json!({"tax_codes": ["unknown"]})).not_found("tax");
    assert_eq!(acme.get("/add_ons/seat").object(), before);
}

#[test]
fn deleting_an_add_on_removes_its_fixed_charges() {
    let acme = Tenant::at(NOW);
    let seat = acme.add_on("seat", json!({}));
    acme.plan("basic", json!({"fixed_charges": [{"add_on_id": seat["lago_id"], "charge_model": "standard"}]}));
    acme.delete("/add_ons/seat").ok();
    assert_eq!(acme.get("/plans/basic").object()["fixed_charges"], json!([]));
}
