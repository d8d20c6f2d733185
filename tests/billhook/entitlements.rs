use crate::support::*;

const PLAN: &str = "/plans/basic/entitlements";
const SUBSCRIPTION: &str = "/subscriptions/s1/entitlements";

/// The plan `basic` grants 10 seats with guests. The feature `sso` is not on it.
fn tenant() -> Tenant {
    let acme = Tenant::at("2025-01-15T10:00:00Z");
    let seats = json!([{"code": "max", "value_type": "integer"}, {"code": "guests", "value_type": "boolean"}]);
    let sso = json!([{"code": "kind", "value_type": "select", "config": {"select_options": ["saml"]}}]);
    for (code, privileges) in [("seats", seats), ("sso", sso)] {
        acme.post("/features", json!({"feature": {"code": code, "privileges": privileges}})).ok();
    }
    acme.plan("basic", json!({}));
    acme.post(PLAN, json!({"entitlements": {"seats": {"max": 10, "guests": true}}})).ok();
    acme
}

/// The listed entitlements, in the shape of a request.
fn values(reply: Reply) -> Value {
    let code = |item: &Value| item["code"].as_str().unwrap().to_owned();
    let privileges = |feature: &Value| {
        let all = feature["privileges"].as_array().unwrap();
        all.iter().map(|privilege| (code(privilege), privilege["value"].clone())).collect::<Value>()
    };
    reply.items().iter().map(|feature| (code(feature), privileges(feature))).collect()
}

fn patch(acme: &Tenant, path: &str, entitlements: Value) -> Reply {
    acme.patch(path, json!({"entitlements": entitlements}))
}

#[test]
fn updating_a_feature_adds_privileges_and_options_but_changes_no_type() {
    let acme = tenant();
    let update = |privileges| acme.put("/features/sso", json!({"feature": {"privileges": privileges}}));
    let kind = json!({"code": "kind", "value_type": "integer", "config": {"select_options": ["oidc", "saml"]}});
    let privileges = update(json!([kind, {"code": " domain "}])).object()["privileges"].clone();
    assert_has(&privileges[0], json!({"code": "domain", "value_type": "string"}));
    assert_has(&privileges[1], json!({"value_type": "select", "config": {"select_options": ["saml", "oidc"]}}));
    update(json!([{"code": "a"}, {"code": "a "}])).invalid("privilege.code", "value_is_duplicated");
    update(json!([{"code": "a", "value_type": "select"}])).invalid("privilege.config", "invalid_format");
    assert_eq!(acme.get("/features?search_term=SEAT").each("code"), json!(["seats"]));
}

#[test]
fn on_a_plan_patch_merges_and_post_replaces() {
    let acme = tenant();
    let post = |entitlements| values(acme.post(PLAN, json!({"entitlements": entitlements})));
    let both = json!({"seats": {"max": 20, "guests": true}, "sso": {}});
    assert_eq!(values(patch(&acme, PLAN, json!({"seats": {"max": "20"}, "sso": {}}))), both);
    assert_eq!(post(json!({"seats": {}})), json!({"seats": {"max": 20, "guests": true}}));
    assert_eq!(post(json!({"seats": {"max": 5}})), json!({"seats": {"max": 5}}));
    acme.delete(&format!("{PLAN}/seats/privileges/guests")).not_found("privilege");
    acme.get(&format!("{PLAN}/sso")).not_found("entitlement");
    assert_eq!(acme.delete(&format!("{PLAN}/seats/privileges/max")).object()["privileges"], json!([]));
    assert_eq!(acme.delete(&format!("{PLAN}/seats")).object()["code"], "seats");
    assert_eq!(values(acme.get(PLAN)), json!({}));
}

#[test]
fn one_bad_value_refuses_the_whole_request() {
    let acme = tenant();
    let refused = patch(&acme, PLAN, json!({"seats": {"max": 99}, "sso": {"kind": "ldap"}}));
    refused.invalid("kind_privilege_value", "value_not_in_select_options");
    patch(&acme, PLAN, json!({"sso": false})).invalid("entitlements", "value_is_invalid");
    assert_eq!(values(acme.get(PLAN)), json!({"seats": {"max": 10, "guests": true}}));
}

#[test]
fn an_override_that_equals_the_plans_value_is_dropped() {
    let acme = tenant();
    acme.subscribe("basic", json!({"plan_overrides": {"amount_cents": 1}}));
    let overrides = |max| patch(&acme, SUBSCRIPTION, json!({"seats": {"max": max}})).each("overrides");
    assert_eq!(overrides(25), json!([{"max": 25}]));
    assert_eq!(overrides(10), json!([{}]));
    patch(&acme, PLAN, json!({"seats": {"max": 15}})).ok();
    assert_eq!(values(acme.get(SUBSCRIPTION)), json!({"seats": {"max": 15, "guests": true}}));
}

#[test]
fn a_removal_hides_the_plans_grant_until_a_patch_names_it() {
    let acme = tenant();
    acme.subscribe("basic", json!({}));
    let remove = |path| values(acme.delete(&format!("{SUBSCRIPTION}/{path}")));
    assert_eq!(remove("seats/privileges/max"), json!({"seats": {"guests": true}}));
    assert_eq!(remove("seats"), json!({}));
    assert_eq!(remove("seats"), json!({}));
    let restored = values(patch(&acme, SUBSCRIPTION, json!({"seats": {"max": 3}})));
    assert_eq!(restored, json!({"seats": {"max": 3, "guests": true}}));
}

#[test]
fn what_is_deleted_and_created_again_is_granted_to_nobody() {
    let acme = tenant();
    acme.subscribe("basic", json!({}));
    patch(&acme, SUBSCRIPTION, json!({"seats": {"max": 3}, "sso": {"kind": "saml"}})).ok();
    acme.delete("/features/sso").ok();
    acme.delete("/features/seats/privileges/max").ok();
    acme.post("/features", json!({"feature": {"code": "sso"}})).ok();
    acme.put("/features/seats", json!({"feature": {"privileges": [{"code": "max"}]}})).ok();
    for path in [PLAN, SUBSCRIPTION] {
        assert_eq!(values(acme.get(path)), json!({"seats": {"guests": true}}), "{path}");
    }
}

#[test]
fn deleting_a_plan_ends_its_entitlements() {
    let acme = tenant();
    acme.subscribe("basic", json!({}));
    acme.delete("/plans/basic").ok();
    acme.clock("2025-01-16T10:00:00Z");
    assert_eq!(values(acme.get(&format!("{SUBSCRIPTION}?subscription_status=terminated"))), json!({}));
}

#[test]
fn a_plan_posted_back_brings_its_entitlements_bare_or_wrapped() {
    let acme = tenant();
    let bare = acme.get("/plans/basic").object()["entitlements"][0].clone();
    acme.plan("copy", json!({"entitlements": [bare, {"entitlement": {"code": "sso"}}]}));
    assert_eq!(values(acme.get("/plans/copy/entitlements")), json!({"seats": {"max": 10, "guests": true}, "sso": {}}));
}
