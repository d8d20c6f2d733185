use crate::support::*;

fn served() -> Value {
    Server::shared().client("", None).get("/openapi.json").ok()
}

#[test]
fn the_committed_description_is_current() {
    let committed: Value = serde_json::from_str(include_str!("../../openapi/billhook.json")).unwrap();
    assert!(committed == served(), "it is stale: run `cargo run -- openapi > openapi/billhook.json`");
}

#[test]
fn every_reference_in_the_description_resolves() {
    let description = served();
    let text = description.to_string();
    for reference in text.split("\"#/components/schemas/").skip(1) {
        let name = reference.split('"').next().unwrap();
        assert!(description["components"]["schemas"].get(name).is_some(), "{name} is not defined");
    }
}

#[test]
fn the_reference_page_brings_its_own_assets() {
    let client = Server::shared().client("/docs", None);
    assert!(String::from_utf8(client.get("/").bytes).unwrap().contains("swagger-ui-bundle.js"));
    assert_eq!(client.get("/swagger-ui-bundle.js").status, 200);
}
