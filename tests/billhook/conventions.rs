//! What holds for every route, shown on taxes.

use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

#[test]
fn the_route_is_checked_before_the_key() {
    for key in [None, Some("unknown")] {
        let stranger = Server::shared().client("/api/v1", key);
        assert_eq!(stranger.get("/taxes").expect(401), json!({"status": 401, "error": "Unauthorized"}));
        stranger.get("/nothing_here").not_found("resource");
        stranger.call("PUT", "/taxes", &json!({})).not_found("resource");
    }
}

#[test]
fn a_body_needs_its_root_key() {
    let acme = Tenant::at(NOW);
    for body in [json!({}), json!([]), json!({"tax": {}}), json!({"tax": "x"}), json!({"name": "bare"})] {
        let error = "BadRequest: param is missing or the value is empty or invalid: tax";
        assert_eq!(acme.post("/taxes", body).expect(400)["error"], error);
    }
    assert_eq!(acme.client.send("POST", "/taxes", &[], b"{nope").unwrap().expect(400)["error"], "Bad Request");
}

#[test]
fn a_code_may_hold_dots_and_slashes_and_patch_stands_in_for_put() {
    let acme = Tenant::at(NOW);
    acme.tax("v1.0/eu", 20.0);
    assert_eq!(acme.patch("/taxes/v1.0/eu", json!({"tax": {"name": "Europe"}})).object()["name"], "Europe");
    assert_eq!(acme.get("/taxes/v1%2E0%2Feu").object()["name"], "Europe");
    acme.get("/taxes/v1").not_found("tax");
}

#[test]
fn a_list_comes_in_pages() {
    let acme = Tenant::at(NOW);
    for code in ["a", "b", "c"] {
        acme.tax(code, 1.0);
    }
    let meta = json!({"current_page": 2, "next_page": null, "prev_page": 1, "total_pages": 2, "total_count": 3});
    assert_has(&acme.get("/taxes?per_page=2&page=2").ok(), json!({"taxes": [{"code": "c"}], "meta": meta}));
}

#[test]
fn an_answer_carries_the_request_id() {
    let reply = Server::shared().client("", None).send("GET", "/ready", &[("X-Request-Id", "trace-7")], b"").unwrap();
    assert_eq!(reply.headers["x-request-id"], "trace-7");
    assert_eq!(reply.ok(), json!({"status": "ok"}));
}

#[test]
fn put_stands_in_for_patch_and_a_word_of_another_route_can_be_an_id() {
    let acme = Tenant::at(NOW);
    acme.plan("p", json!({}));
    assert_eq!(acme.put("/plans/p/metadata", json!({"metadata": {"a": "b"}})).object(), json!({"a": "b"}));
    acme.get("/invoices/preview").not_found("invoice");
    acme.post("/events", json!({"event": {"transaction_id": "batch", "code": "calls"}})).ok();
    assert_eq!(acme.get("/events/batch").object()["code"], "calls");
}

#[test]
fn a_request_for_what_billhook_lacks_says_so() {
    let acme = Tenant::at(NOW);
    let graphql = Server::shared().client("", None).post("/graphql", json!({})).expect(404);
    assert!(graphql["message"].as_str().unwrap().contains("no GraphQL"));
    acme.get("/events_enriched").refused(403, "endpoint_not_available");
    acme.put("/billing_entities/acme", json!({"billing_entity": {"eu_tax_management": true}}))
        .invalid("eu_tax_management", "not_supported");

    acme.post("/billing_entities", json!({"billing_entity": {"code": "other", "name": "Other"}})).ok();
    acme.customer("c1", json!({"currency": "USD"}));
    acme.add_on("setup", json!({}));
    let invoice = |code| json!({"invoice": {"external_customer_id": "c1", "billing_entity_code": code, "fees": [{"add_on_code": "setup"}]}});
    acme.post("/invoices", invoice("acme")).ok();
    acme.post("/invoices", invoice("other"))
        .invalid("billing_entity_code", "must_be_the_billing_entity_of_the_customer");
}
