//! JSON as people really send it, and values that no field should choke on. `tests/fuzz` goes further.

use super::NOW;
use super::description::{operations, put};
use super::world::{World, steps};
use crate::support::*;

#[test]
fn json_is_read_as_people_send_it() {
    let acme = Tenant::at(NOW);
    for (code, content_type, before, line_end, rate) in [
        ("bom", "application/json", "\u{feff}", "\n", "5.5"),
        ("crlf", "application/json", "\r\n", "\r\n", "5.5"),
        ("curl", "application/x-www-form-urlencoded", "", "", "5.5"),
        ("charset", "application/json; charset=UTF-8", "", "", "5.5"),
        ("plain", "text/plain", "", "", "55e-1"),
        ("quoted", "application/json", "", "", "\" 5.5 \""),
    ] {
        let body =
            format!(r#"{before}{{"tax": {{{line_end}"name": "Café", "code": "{code}", "rate": {rate}}}}}{line_end}"#);
        let tax = acme.client.send("POST", "/taxes", &[("Content-Type", content_type)], body.as_bytes()).unwrap();
        assert_has(&tax.object(), json!({"name": "Café", "rate": 5.5}));
    }
}

#[test]
fn what_cannot_be_read_gets_a_message_that_names_the_cause() {
    let acme = Tenant::at(NOW);
    let utf16: Vec<u8> = "\u{feff}{}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (path, body, cause) in [
        ("/taxes", &b"{\"tax\": {\"name\": \"Caf\xE9\"}}"[..], "`name` is in another encoding"),
        ("/taxes?search_term=Caf%E9", b"", "`search_term` is in another encoding"),
        ("/taxes", &utf16, "must be JSON in UTF-8"),
        ("/taxes", b"tax[name]=VAT", "must be JSON"),
        ("/taxes", b"{\"tax\": {\"rate\": 1,\n}}", "trailing comma at line 2"),
    ] {
        let message = acme.client.send("POST", path, &[], body).unwrap().expect(400)["message"].to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn huge_numbers_and_far_dates_are_refused_by_name() {
    let acme = Tenant::at(NOW);
    let plan = acme.plan("p", json!({}));
    let huge: Value = serde_json::from_str("1e400").unwrap();
    for number in [huge, json!(u64::MAX), json!("-99999999999999999999999999999999")] {
        let changes = json!({"code": "q", "amount_cents": number});
        acme.post("/plans", json!({"plan": merged(plan.clone(), changes)}))
            .invalid("amount_cents", "value_is_out_of_range");
        let event = json!({"transaction_id": "t", "code": "c", "timestamp": number});
        acme.post("/events", json!({"event": event})).invalid("timestamp", "invalid_format");
    }
    for date in ["9999-12-31T23:59:59Z", "+275760-09-13", "0000-01-01"] {
        let subscription =
            json!({"external_customer_id": "c", "external_id": "s", "plan_code": "p", "subscription_at": date});
        acme.post("/subscriptions", json!({"subscription": subscription})).invalid("subscription_at", "invalid_date");
    }
}

#[test]
fn an_event_that_could_not_be_read_back_is_refused() {
    let body = br#"{"event": {"transaction_id": "t", "code": "c", "properties": {"a": 1, "$serde_json::private::Number": "x"}}}"#;
    Tenant::at(NOW).client.send("POST", "/events", &[], body).unwrap().invalid("properties", "value_is_invalid");
}

/// As JSON text.
const ODD_VALUES: [&str; 10] = [
    "1e400",
    "9007199254740991",
    "2147483648",
    "-9223372036854775808",
    r#""79228162514264337593543950335""#,
    r#""0.0000000000000000000000000001""#,
    r#""9000-12-31T23:59:59-23:59""#,
    r#""1900-01-01T00:00:00+23:59""#,
    r#""'); --\\%_ <b>\u202e🧾""#,
    "null",
];

fn ways_into(value: &Value) -> Vec<Vec<String>> {
    let below = |step: String, inner| ways_into(inner).into_iter().map(move |way| [vec![step.clone()], way].concat());
    match value {
        Value::Object(fields) => fields.iter().flat_map(|(name, inner)| below(name.clone(), inner)).collect(),
        Value::Array(items) => items.iter().enumerate().flat_map(|(n, inner)| below(n.to_string(), inner)).collect(),
        _ => vec![Vec::new()],
    }
}

#[test]
fn no_odd_value_in_a_valid_request_causes_a_500_or_stops_the_billing_that_follows() {
    let database = Database::empty();
    let server = World::server(&database);
    let (world, mut count, mut failures) = (World::new(&server, "first"), 0, Vec::new());
    for step in steps().into_iter().filter(|step| !step.needs_stripe) {
        for way in ways_into(&world.call(&step, "first").body) {
            let way: Vec<&str> = way.iter().map(String::as_str).collect();
            // The server would call the one, and the other would move the clock under the test.
            let is_left_alone = |field: &&&str| !matches!(**field, "webhook_url" | "now");
            let Some(field) = way.iter().rfind(|step| step.parse::<u8>().is_err()).filter(is_left_alone) else {
                continue;
            };
            let mut send = |value: Value| {
                count += 1;
                let mut call = world.call(&step, &count.to_string());
                put(&mut call.body, &way, value.clone());
                let reply = world.send(&call);
                failures.extend((reply.status >= 500).then(|| format!("{} with {value} in {way:?}", call.path)));
                reply
            };
            if !field.ends_with("-first") {
                send(json!("a\0b")).invalid(field, "value_is_invalid");
            }
            ODD_VALUES.iter().for_each(|value| drop(send(serde_json::from_str(value).unwrap())));
        }
    }
    assert_eq!(failures, [""; 0]);
    world.tenant.clock("2025-06-02T10:00:00Z");
    database.assert_sound();
}

#[test]
fn no_odd_value_in_a_query_causes_a_500() {
    let server = World::server(&Database::empty());
    let (world, mut failures) = (World::new(&server, "first"), Vec::new());
    for operation in operations("/api/v1").iter().filter(|operation| operation.method == "GET") {
        let path = format!("{}?{}", operation.path_with(world.path_values(operation)), world.query(operation));
        for name in operation.query_parameters() {
            for value in ["%00", "%FF", "1e400", "9223372036854775807", "-1", "9000-12-31", "%2B262000-01-01", "%5C"] {
                let request = format!("{path}&{}={value}", name.replace("[]", "%5B%5D"));
                failures.extend((world.tenant.get(&request).status >= 500).then_some(request));
            }
        }
    }
    assert_eq!(failures, [""; 0]);
}
