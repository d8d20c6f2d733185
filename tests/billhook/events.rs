use std::thread;

use crate::support::*;

const NOW: &str = "2025-03-10T12:00:00Z";

fn event(transaction_id: &str, changes: Value) -> Value {
    merged(json!({"transaction_id": transaction_id, "external_subscription_id": "s1", "code": "gb"}), changes)
}

#[test]
fn an_event_is_kept_exactly_as_sent() {
    let acme = Tenant::at(NOW);
    let properties: Value = serde_json::from_str(r#"{"v": 0.12345678901234567890123, "deep": {"k": [1]}}"#).unwrap();
    let sent =
        json!({"properties": properties, "timestamp": "1741000000.123456", "precise_total_amount_cents": "4.50"});
    let stored = acme.post("/events", json!({"event": event("a.1", sent)})).object();
    let expected = json!({"timestamp": "2025-03-03T11:06:40.123Z", "precise_total_amount_cents": "4.5"});
    assert_has(&stored, merged(expected, json!({"properties": properties})));
    assert_eq!(acme.get("/events/a.1").object(), stored);
    Tenant::at(NOW).get("/events/a.1").not_found("event");
}

#[test]
fn a_bad_event_is_refused_with_its_reason() {
    let acme = Tenant::at(NOW);
    acme.metric("gb", json!({}));
    for (changes, field, code) in [
        (json!({"timestamp": "2025-03-01T00:00:00Z"}), "timestamp", "invalid_format"),
        (json!({"timestamp": 1e18}), "timestamp", "invalid_format"),
        (json!({"code": " "}), "code", "value_is_mandatory"),
        (json!({"transaction_id": "x".repeat(3000)}), "transaction_id", "value_is_too_long"),
        (json!({"properties": {"v": 1e30}}), "properties", "value_is_out_of_range"),
        (json!({"precise_total_amount_cents": "1e40"}), "precise_total_amount_cents", "value_is_out_of_range"),
    ] {
        acme.post("/events", json!({"event": event("t", changes)})).invalid(field, code);
    }
    assert_eq!(acme.get("/events").each("code"), json!([]));
}

#[test]
fn a_batch_is_stored_whole_or_not_at_all() {
    let acme = Tenant::at(NOW);
    let batch = |ids: &[&str]| {
        acme.post("/events/batch", json!({"events": Vec::from_iter(ids.iter().map(|id| event(id, json!({}))))}))
    };
    let taken = json!({"transaction_id": ["value_already_exist"]});
    batch(&["a"]).ok();
    assert_eq!(batch(&["b", "a"]).expect(422)["error_details"], json!({"1": taken}));
    assert_eq!(batch(&["a", "b", "b"]).expect(422)["error_details"], json!({"0": taken, "2": taken}));
    batch(&[]).invalid("events", "no_events");
    batch(&["c"; 101]).invalid("events", "too_many_events");
    assert_eq!(acme.get("/events").each("transaction_id"), json!(["a"]));
}

#[test]
fn of_requests_that_race_with_one_id_exactly_one_wins_and_no_neighbour_suffers() {
    let acme = Tenant::at(NOW);
    let second_server = Server::on(Server::shared_database());
    let clients = [acme.client.clone(), acme.via(&second_server).client];
    let send = |sender: usize| {
        let post = |id: String| clients[sender % 2].post("/events", json!({"event": event(&id, json!({}))})).status;
        let won = |round: &usize| {
            assert_eq!(post(format!("own-{sender}-{round}")), 200);
            post(format!("shared-{round}")) == 200
        };
        (0..15).filter(won).count()
    };
    let wins: usize = thread::scope(|scope| {
        let senders: Vec<_> = (0..8).map(|sender| scope.spawn(move || send(sender))).collect();
        senders.into_iter().map(|sender| sender.join().unwrap()).sum()
    });
    assert_eq!(wins, 15);
    assert_eq!(acme.get("/events").ok()["meta"]["total_count"], 15 + 8 * 15);
}

#[test]
fn an_expression_applies_as_soon_as_it_is_saved_on_any_server() {
    let acme = Tenant::at(NOW);
    let second_server = Server::on(Server::shared_database());
    let elsewhere = acme.via(&second_server);
    assert_eq!(elsewhere.event("gb", json!({"a": 2}))["properties"], json!({"a": 2}));

    acme.metric("gb", json!({"expression": "event.properties.a * 1.5"}));
    assert_eq!(elsewhere.event("gb", json!({"a": 2}))["properties"], json!({"a": 2, "v": "3.0"}));
    let refused = elsewhere.post("/events", json!({"event": event("t", json!({}))})).expect(422);
    assert_eq!(refused["error_details"], "expression_evaluation_failed: Variable: a not found");

    acme.put("/billable_metrics/gb", json!({"billable_metric": {"expression": "7"}})).ok();
    assert_eq!(elsewhere.event("gb", json!({}))["properties"], json!({"v": "7.0"}));
}

#[test]
fn an_expression_can_be_tried_out() {
    let acme = Tenant::at(NOW);
    let evaluate = |expression: &str| {
        let body = json!({"expression": expression, "event": {"properties": {"a": "2.4"}}});
        acme.post("/billable_metrics/evaluate_expression", body)
    };
    assert_eq!(evaluate("round(event.properties.a)").object(), json!({"value": "2.0"}));
    evaluate("round(").invalid("expression", "invalid_expression");
    evaluate("1 / 0").invalid("event", "invalid_event");
}

#[test]
fn events_are_listed_by_timestamp_within_inclusive_bounds() {
    let acme = Tenant::at(NOW);
    for (id, timestamp) in [("b", 1_740_787_200_i64), ("a", 1_740_787_200), ("old", 0), ("millis", 1_740_787_200_000)] {
        acme.post("/events", json!({"event": event(id, json!({"timestamp": timestamp}))})).ok();
    }
    assert_eq!(acme.get("/events").each("transaction_id"), json!(["millis", "a", "b", "old"]));
    let bounded = "/events?code=gb&external_subscription_id=s1&timestamp_from=2025-03-01&timestamp_to=2025-03-01";
    assert_eq!(acme.get(bounded).each("transaction_id"), json!(["a", "b"]));
    acme.get("/events?timestamp_to=1740787200").invalid("timestamp_to", "invalid_date");
}

#[test]
fn deleting_a_metric_hides_the_events_that_were_charged_and_keeps_their_ids() {
    let acme = Tenant::at(NOW);
    let charge = json!({"billable_metric_id": acme.metric("gb", json!({}))["lago_id"], "charge_model": "standard"});
    acme.plan("p", json!({"charges": [charge]}));
    acme.subscribe("p", json!({}));
    let events = [event("charged", json!({})), event("stray", json!({"external_subscription_id": "other"}))];
    acme.post("/events/batch", json!({"events": events})).ok();

    acme.delete("/billable_metrics/gb").ok();
    assert_eq!(acme.get("/events").each("transaction_id"), json!(["stray"]));
    acme.post("/events", json!({"event": events[0]})).invalid("transaction_id", "value_already_exist");
}
