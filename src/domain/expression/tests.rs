use proptest::prelude::*;
use serde_json::json;

use super::*;

fn evaluate(text: &str) -> Result<String, String> {
    let properties = json!({"a": 2, "b": "1.5", "id": "007", "name": "eu", "on": true, "none": null, "big": "9e999"});
    let event = Variables { code: "api", unix_seconds: 1_700_000_000, properties: properties.as_object().unwrap() };
    Expression::parse(text).map_err(|error| error.to_string())?.evaluate(event).map_err(|error| error.to_string())
}

#[test]
fn expressions_compute_numbers_and_text() {
    for (text, result) in [
        ("1 + 2 * 3", "7.0"),
        ("(1 + 2) * 3", "9.0"),
        ("10 - 2 - 3", "5.0"),
        ("100 / 10 / 4", "2.5"),
        ("2 - -3", "5.0"),
        ("50 * 2", "100.0"),
        ("event.properties.a * event.properties.b", "3.0"),
        ("event.timestamp / 100", "17000000.0"),
        ("round(2.5)", "3.0"),
        ("ROUND(-2.5)", "-3.0"),
        ("Round(1.2345, 1 + 1)", "1.23"),
        ("ceil(123, -2)", "200.0"),
        ("floor(-1.21, 1)", "-1.3"),
        ("least(3, 1, 2) + greatest(4)", "5.0"),
        ("concat(event.code, '-', event.properties.id, event.properties.on, event.properties.none)", "api-7true"),
        ("'007'", "007"),
    ] {
        assert_eq!(evaluate(text).as_deref(), Ok(result), "{text}");
    }
    assert_eq!(evaluate("1 / 3").unwrap(), format!("0.{}", "3".repeat(100)));
}

#[test]
fn failures_say_what_went_wrong() {
    for (text, failure) in [
        ("event.properties.c", "Variable: c not found"),
        ("event.properties.name * 2", "Expected a decimal"),
        ("'1' + 1", "Expected a decimal"),
        ("1 / (event.properties.a - 2)", "Division by zero"),
        ("event.properties.big * event.properties.big", "Value is too large"),
        ("round(1, 99999999999)", "Value is too large"),
    ] {
        assert_eq!(evaluate(text), Err(failure.to_owned()), "{text}");
    }
}

#[test]
fn other_text_is_not_an_expression() {
    let (deep, long) = (format!("{}1{}", "(".repeat(40), ")".repeat(40)), "1+".repeat(3000) + "1");
    let faults = ["", "1.", ".5", "1.2.3", "1e3", "--1", "1\t+ 1", "2 % 3", "rOund(1)", "round(1, 2, 3)", "least()"];
    for text in faults.into_iter().chain(["event.properties._a", "event.properties.a.b", "'open", "(1", &deep, &long]) {
        assert_eq!(Expression::parse(text), Err(InvalidExpression), "{text}");
    }
}

proptest! {
    #![proptest_config(crate::domain::seeded(2000))]

    #[test]
    fn no_text_causes_a_panic(
        noise in ".{0,40}",
        tokens in r"((round\(|ceil\(|concat\(|least\(|\(|-)?([0-9]{1,30}|0\.0{0,9}1|event\.properties\.(a|big|name)|'é')\)?[-+*/,]){0,6}[0-9]\){0,2}",
    ) {
        for text in [noise, tokens] {
            prop_assert!(evaluate(&text).map_or_else(|error| error.len(), |result| result.len()) < 100_000);
        }
    }
}
