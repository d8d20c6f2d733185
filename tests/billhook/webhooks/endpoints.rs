use super::NOW;
use crate::support::*;

fn url(path: impl std::fmt::Display) -> String {
    format!("https://hooks.invalid/{path}")
}

#[test]
fn an_endpoint_needs_a_free_web_url_and_known_types() {
    let acme = Tenant::at(NOW);
    acme.endpoint(&url("taken"), json!({}));
    for (changes, field, code) in [
        (json!({"webhook_url": "ftp://hooks.invalid"}), "webhook_url", "url_is_invalid"),
        (json!({"webhook_url": url("taken")}), "webhook_url", "value_already_exist"),
        (json!({"webhook_url": url("a".repeat(3000))}), "webhook_url", "value_is_too_long"),
        (json!({"signature_algo": "md5"}), "signature_algo", "value_is_invalid"),
        (json!({"event_types": "invoice.created"}), "event_types", "must_be_array"),
        (json!({"event_types": ["tax.created"]}), "event_types", r#"contains invalid types: ["tax.created"]"#),
    ] {
        let endpoint = merged(json!({"webhook_url": url("new")}), changes);
        acme.post("/webhook_endpoints", json!({"webhook_endpoint": endpoint})).invalid(field, code);
    }
}

#[test]
fn an_update_changes_only_what_it_sends() {
    let acme = Tenant::at(NOW);
    let endpoint = acme.endpoint(&url("a"), json!({"name": "Ledger", "signature_algo": "hmac", "event_types": []}));
    let path = format!("/webhook_endpoints/{}", endpoint["lago_id"].as_str().unwrap());
    let updated = acme.put(&path, json!({"webhook_endpoint": {"event_types": ["*"], "signature_algo": null}})).object();
    assert_eq!(updated, merged(endpoint, json!({"event_types": null})));
    Tenant::at(NOW).get(&path).not_found("webhook_endpoint");
}

#[test]
fn there_are_ten_at_most_and_deleting_one_frees_its_place_and_its_url() {
    let acme = Tenant::at(NOW);
    let endpoints: Vec<_> = (0..10).rev().map(|number| acme.endpoint(&url(number), json!({}))).collect();
    acme.post("/webhook_endpoints", json!({"webhook_endpoint": {"webhook_url": url(10)}}))
        .invalid("base", "Maximum number of webhook endpoints was reached");
    acme.delete(&format!("/webhook_endpoints/{}", endpoints[0]["lago_id"].as_str().unwrap())).ok();
    acme.endpoint(&url(9), json!({}));
    assert_eq!(acme.get("/webhook_endpoints").each("webhook_url"), (0..10).map(url).collect::<Value>());
}

#[test]
fn the_organizations_url_is_that_of_its_oldest_endpoint() {
    let acme = Tenant::at(NOW);
    let set = |url: &str| acme.put("/organizations", json!({"organization": {"webhook_url": url}}));
    assert_has(&set("").object(), json!({"webhook_url": "", "webhook_urls": []}));
    assert_has(&set(&url("z")).object(), json!({"webhook_url": url("z"), "webhook_urls": [url("z")]}));
    acme.endpoint(&url("a"), json!({}));
    assert_has(&set(&url("y")).object(), json!({"webhook_url": url("y"), "webhook_urls": [url("y"), url("a")]}));
    set("nowhere").invalid("webhook_url", "url_is_invalid");
}
