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
