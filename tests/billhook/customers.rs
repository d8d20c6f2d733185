use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn upsert(acme: &Tenant, changes: Value) -> Reply {
    acme.post("/customers", json!({"customer": merged(json!({"external_id": "c1"}), changes)}))
}

#[test]
fn an_upsert_keeps_what_is_absent_and_clears_what_is_null() {
    let acme = Tenant::at(NOW);
    let address = json!({"city": "Oslo", "country": "no"});
    acme.customer("c1", json!({"name": "Ash", "city": "Rome", "timezone": "Asia/Tokyo", "shipping_address": address}));
    let customer = acme.customer("c1", json!({"city": " ", "timezone": null, "shipping_address": {"zipcode": 150}}));
    assert_has(&customer, json!({"sequential_id": 1, "name": "Ash", "city": null, "applicable_timezone": "UTC"}));
    assert_has(&customer["shipping_address"], json!({"city": "Oslo", "country": "NO", "zipcode": "150"}));
}

#[test]
fn a_refused_upsert_saves_nothing_and_uses_no_number() {
    let acme = Tenant::at(NOW);
    let twice = json!([{"key": "po", "value": "1"}, {"key": "po", "value": "2"}]);
    let billing = |settings: Value| json!({"billing_configuration": settings});
    for (changes, field, code) in [
        (json!({"external_id": " "}), "external_id", "value_is_mandatory"),
        (json!({"email": "a@b"}), "email", "invalid_email_format"),
        (json!({"shipping_address": {"country": "XX"}}), "shipping_country", "not_a_valid_country_code"),
        (json!({"net_payment_term": 36_501}), "net_payment_term", "value_is_out_of_range"),
        (json!({"finalize_zero_amount_invoice": "never"}), "finalize_zero_amount_invoice", "invalid_value"),
        (json!({"metadata": twice}), "key", "value_already_exist"),
        (
            json!({"integration_customers": [{"integration_type": "xero"}]}),
            "integration_customers",
            "integration_not_found",
        ),
        (billing(json!({"document_locale": "xx"})), "document_locale", "not_a_valid_language_code"),
        (billing(json!({"payment_provider": "stripe"})), "base", "payment_provider_not_found"),
    ] {
        upsert(&acme, changes).invalid(field, code);
    }
    assert_eq!(acme.customer("c2", json!({}))["sequential_id"], 1);
}

#[test]
fn concurrent_upserts_of_one_external_id_make_one_customer() {
    let acme = Tenant::at(NOW);
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| acme.customer("c1", json!({})));
        }
    });
    assert_eq!(acme.customer("c2", json!({}))["sequential_id"], 2);
}

#[test]
fn metadata_is_matched_by_id_or_else_by_key() {
    let acme = Tenant::at(NOW);
    let set = |entries: Value| acme.customer("c1", json!({"metadata": entries}))["metadata"].clone();
    let id = set(json!([{"key": "po", "value": "1"}]))[0]["lago_id"].clone();
    assert_has(&set(json!([{"key": "po", "value": "2"}]))[0], json!({"lago_id": id, "value": "2"}));
    let renamed = set(json!([{"key": "po", "value": "3"}, {"id": id, "key": "order", "value": "2"}]));
    assert_ne!(renamed[0]["lago_id"], id);
    assert_has(&renamed[1], json!({"lago_id": id, "key": "order"}));
}

#[test]
fn a_customer_in_use_keeps_its_currency_entity_and_account_type() {
    let acme = Tenant::at(NOW);
    acme.post("/billing_entities", json!({"billing_entity": {"code": "west", "name": "West"}})).ok();
    acme.plan("basic", json!({}));
    acme.subscribe("basic", json!({}));
    upsert(&acme, json!({"currency": null})).invalid("currency", "currencies_does_not_match");
    let changes = json!({"billing_entity_code": "west", "account_type": "partner"});
    assert_has(
        &acme.customer("c1", changes.clone()),
        json!({"billing_entity_code": "acme", "account_type": "customer"}),
    );
    assert_has(&acme.customer("unused", changes.clone()), changes);
}

#[test]
fn list_filters_combine() {
    let acme = Tenant::at(NOW);
    let gold = json!([{"key": "tier", "value": "gold"}]);
    acme.customer("ash", json!({"name": "100% Ash", "country": "US", "customer_type": "company", "metadata": gold}));
    acme.customer("birch", json!({"email": "ASH@birch.example", "country": "SE", "currency": "SEK"}));
    for (query, found) in [
        ("search_term=ash", json!(["birch", "ash"])),
        ("search_term=%25", json!(["ash"])),
        ("search_term=ash&countries[]=SE", json!(["birch"])),
        ("search_term=nothing&external_id=ash", json!(["ash"])),
        ("currencies[]=SEK&has_customer_type=true", json!([])),
        ("metadata[tier]=gold", json!(["ash"])),
        ("metadata[tier]=", json!(["birch"])),
        ("countries=SE", json!(["birch", "ash"])),
    ] {
        assert_eq!(acme.get(&format!("/customers?{query}")).each("external_id"), found, "{query}");
    }
    let refusal = acme.get("/customers?account_type[]=customer&account_type[]=reseller").expect(422);
    assert_eq!(refusal["error_details"], json!({"account_type": {"1": ["must be one of: customer, partner"]}}));
}

#[test]
fn a_deleted_customers_external_id_is_free_but_its_number_is_not() {
    let acme = Tenant::at(NOW);
    acme.customer("john.doe", json!({}));
    acme.delete("/customers/john.doe").ok();
    acme.get("/customers/john.doe").not_found("customer");
    assert_eq!(acme.customer("john.doe", json!({}))["sequential_id"], 2);
}

#[test]
fn custom_sections_come_from_the_customer_or_else_its_billing_entity() {
    let acme = Tenant::at(NOW);
    for code in ["terms", "bank", "own"] {
        acme.post("/invoice_custom_sections", json!({"invoice_custom_section": {"code": code, "name": code}})).ok();
    }
    let selection = json!({"invoice_custom_section_codes": ["terms", "bank"]});
    acme.put("/billing_entities/acme", json!({"billing_entity": selection})).ok();
    let applicable = |changes| {
        let sections = acme.customer("c1", changes)["applicable_invoice_custom_sections"].clone();
        sections.as_array().unwrap().iter().map(|section| section["code"].clone()).collect::<Value>()
    };
    assert_eq!(applicable(json!({})), json!(["bank", "terms"]));
    assert_eq!(applicable(json!({"skip_invoice_custom_sections": true})), json!([]));
    assert_eq!(applicable(json!({"invoice_custom_section_codes": ["own", "unknown"]})), json!(["own"]));
    acme.delete("/invoice_custom_sections/own").ok();
    assert_eq!(applicable(json!({})), json!(["bank", "terms"]));
}
