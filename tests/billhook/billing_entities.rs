use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

fn create(acme: &Tenant, changes: Value) -> Reply {
    acme.post("/billing_entities", json!({"billing_entity": merged(json!({"code": "west", "name": "West"}), changes)}))
}

fn update_organization(acme: &Tenant, changes: Value) -> Reply {
    acme.put("/organizations", json!({"organization": changes}))
}

#[test]
fn a_billing_entitys_settings_are_checked() {
    let acme = Tenant::at(NOW);
    let too_large = format!("data:image/png;base64,{}", "A".repeat(1_100_000));
    let beyond_64_bits: Value = serde_json::from_str("100000000000000000000").unwrap();
    for (changes, field, code) in [
        (json!({"code": null}), "code", "value_is_mandatory"),
        (json!({"code": "acme"}), "code", "value_already_exist"),
        (json!({"document_numbering": "random"}), "document_numbering", "value_is_invalid"),
        (json!({"document_number_prefix": "ELEVENCHARS"}), "document_number_prefix", "value_is_too_long"),
        (json!({"net_payment_term": beyond_64_bits}), "net_payment_term", "value_is_out_of_range"),
        (json!({"email_settings": ["invoice.lost"]}), "email_settings", "unsupported_value"),
        (json!({"einvoicing": true}), "einvoicing", "country_must_be_present"),
        (json!({"einvoicing": true, "country": "US"}), "einvoicing", "country_not_supported"),
        (json!({"logo": "data:text/html;base64,AAAA"}), "logo", "invalid_content_type"),
        (json!({"logo": too_large}), "logo", "invalid_size"),
    ] {
        create(&acme, changes).invalid(field, code);
    }
    create(&acme, json!({"logo": "data:image/png;base64,AAAA"})).ok();
    assert_eq!(acme.get("/billing_entities").each("is_default"), json!([true, false]));
}

#[test]
fn an_update_is_more_lenient_than_a_creation() {
    let acme = Tenant::at(NOW);
    acme.tax("Vat", 20.0);
    let changes = json!({"code": "new", "default_currency": "eur", "document_numbering": "any", "tax_codes": ["VAT"]});
    let entity = acme.put("/billing_entities/acme", json!({"billing_entity": changes})).object();
    assert_has(&entity, json!({"code": "acme", "default_currency": "EUR", "document_numbering": "per_billing_entity"}));
    assert_eq!(entity["taxes"][0]["code"], "Vat");
}

#[test]
fn the_settings_sent_to_the_organization_also_reach_the_default_entity() {
    let acme = Tenant::at(NOW);
    acme.put("/billing_entities/acme", json!({"billing_entity": {"city": "Lyon"}})).ok();
    update_organization(&acme, json!({"timezone": "Europe/Paris", "document_numbering": "per_organization"})).ok();
    let wanted = json!({"city": "Lyon", "timezone": "Europe/Paris", "document_numbering": "per_billing_entity"});
    assert_has(&acme.get("/billing_entities/acme").object(), wanted);
    assert_eq!(acme.customer("c1", json!({}))["applicable_timezone"], "Europe/Paris");
}

#[test]
fn a_slug_is_well_formed_and_unique_among_organizations() {
    let (acme, other) = (Tenant::at(NOW), Tenant::at(NOW));
    for _ in 0..2 {
        assert_eq!(update_organization(&acme, json!({"slug": acme.id})).object()["slug"], acme.id);
    }
    for (slug, code) in [("ab", "value_is_too_short"), ("-abc", "value_is_invalid"), (&acme.id, "value_already_exist")]
    {
        update_organization(&other, json!({"slug": slug})).invalid("slug", code);
    }
}
