//! Tenants, keys and test clocks.

use crate::support::*;

#[test]
fn a_revoked_key_stops_working_and_the_others_go_on() {
    let (server, acme) = (Server::shared(), Server::shared().tenant(None));
    let keys = format!("/organizations/{}/api_keys", acme.id);
    let key = server.admin().post(&keys, json!({"api_key": {"name": "ci"}})).object();
    let client = server.client("/api/v1", key["value"].as_str());
    client.get("/taxes").ok();

    server.admin().call("DELETE", &format!("{keys}/{}", key["lago_id"].as_str().unwrap()), &json!({})).ok();
    client.get("/taxes").expect(401);
    acme.get("/taxes").ok();
    assert_eq!(server.admin().get(&keys).each("value"), json!([null, null]));
}

#[test]
fn the_admin_routes_take_the_admin_key_only() {
    let acme = Server::shared().tenant(None);
    Server::shared().client("/admin/v1", acme.client.key.as_deref()).get("/organizations").expect(401);
    Server::shared().client("/api/v1", Some(ADMIN_KEY)).get("/taxes").expect(401);
}

#[test]
fn only_a_sandbox_has_a_test_clock_and_it_only_goes_forward() {
    let to = |now: &str| json!({"test_clock": {"now": now}});
    Server::shared().tenant(None).client.post("/test_clock", to("2030-01-01")).refused(403, "sandbox_required");

    let acme = Tenant::at("2025-01-15T10:00:00Z");
    acme.clock("2025-02-01T00:00:00Z");
    assert_eq!(acme.tax("vat", 20.0)["created_at"], "2025-02-01T00:00:00Z");
    acme.client.post("/test_clock", to("2025-01-31")).invalid("now", "cannot_be_in_past");
    acme.client.post("/test_clock", to("2099-01-01")).invalid("now", "value_is_out_of_range");
}

#[test]
fn the_first_start_prints_a_key_once_and_a_restart_keeps_the_data() {
    let data_dir = tempfile::tempdir().unwrap();
    let command = || {
        let mut command = Server::command();
        command.env("BILLHOOK_DATA_DIR", data_dir.path());
        command
    };
    let first = Server::start(&mut command());
    let key = first.greeting.lines().find_map(|line| line.split_once("only this once: ")).unwrap().1.to_owned();
    first.client("/api/v1", Some(&key)).post("/taxes", json!({"tax": {"name": "VAT", "code": "vat", "rate": 20}})).ok();
    let created = command().args(["key", "create"]).output().unwrap();
    assert!(first.stop());

    let second = Server::start(&mut command());
    assert!(!second.greeting.contains("API key"), "{}", second.greeting);
    for key in [&key, String::from_utf8(created.stdout).unwrap().trim()] {
        assert_eq!(second.client("/api/v1", Some(key)).get("/taxes").each("code"), json!(["vat"]));
    }
    assert!(second.stop());
}
