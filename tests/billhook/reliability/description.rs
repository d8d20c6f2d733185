//! The operations of the served OpenAPI description. Tests that go through them cannot miss a new route.

use std::sync::LazyLock;

use super::text;
use crate::support::*;

static DESCRIPTION: LazyLock<Value> = LazyLock::new(|| Server::shared().client("", None).get("/openapi.json").ok());

pub struct Operation {
    pub method: String,
    /// Below the base that was asked for.
    pub path: String,
    details: &'static Value,
}

pub fn operations(base: &str) -> Vec<Operation> {
    let mut operations = Vec::new();
    for (path, item) in DESCRIPTION["paths"].as_object().unwrap() {
        let Some(path) = path.strip_prefix(base) else { continue };
        for (method, details) in item.as_object().unwrap() {
            operations.push(Operation { method: method.to_uppercase(), path: path.to_owned(), details });
        }
    }
    assert!(!operations.is_empty());
    operations
}

impl Operation {
    /// Each parameter's name, after the segment that stands before it.
    pub fn path_parameters(&self) -> Vec<(&str, &str)> {
        let pairs = self.path.split('/').zip(self.path.split('/').skip(1));
        pairs.filter_map(|(before, segment)| Some((before, segment.strip_prefix('{')?.strip_suffix('}')?))).collect()
    }

    pub fn path_with(&self, values: impl IntoIterator<Item = impl AsRef<str>>) -> String {
        let mut values = values.into_iter();
        let fill = |segment: &str| match segment.starts_with('{') {
            true => values.next().unwrap().as_ref().to_owned(),
            false => segment.to_owned(),
        };
        self.path.split('/').map(fill).collect::<Vec<_>>().join("/")
    }

    pub fn query_parameters(&self) -> impl Iterator<Item = &'static str> + use<> {
        let all = self.details["parameters"].as_array().into_iter().flatten();
        all.filter(|parameter| parameter["in"] == "query").map(|parameter| text(&parameter["name"]))
    }

    pub fn needs_key(&self) -> bool {
        self.details.get("security").is_some()
    }

    /// The way to each scalar of the body: names of fields, and `0` for the items of a list.
    pub fn body_fields(&self) -> Vec<Vec<&'static str>> {
        fields_of(&self.details["requestBody"]["content"]["application/json"]["schema"])
    }
}

fn fields_of(schema: &'static Value) -> Vec<Vec<&'static str>> {
    let below = |name, schema| fields_of(schema).into_iter().map(move |way| [vec![name], way].concat());
    if let Some(reference) = schema["$ref"].as_str() {
        fields_of(DESCRIPTION.pointer(&reference[1..]).unwrap())
    } else if let Some(parts) = ["allOf", "anyOf"].iter().find_map(|key| schema[key].as_array()) {
        parts.iter().filter(|part| part["type"] != "null").flat_map(fields_of).collect()
    } else if let Some(properties) = schema["properties"].as_object() {
        properties.iter().flat_map(|(name, schema)| below(name.as_str(), schema)).collect()
    } else if let Some(items) = schema.get("items") {
        below("0", items).collect()
    } else {
        vec![Vec::new()]
    }
}

/// Writes a value at the end of a way, and makes the objects and lists that are missing on it.
pub fn put(target: &mut Value, way: &[&str], value: Value) {
    let Some((step, way)) = way.split_first() else { return *target = value };
    match step.parse::<usize>() {
        Ok(index) if target.get(index).is_some() => put(&mut target[index], way, value),
        Ok(_) => {
            *target = json!([null]);
            put(&mut target[0], way, value);
        }
        Err(_) => put(&mut target[step], way, value),
    }
}

impl std::fmt::Display for Operation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.method, self.path)
    }
}

#[test]
fn every_described_operation_is_routed() {
    let stranger = Server::shared().client("", None);
    for operation in operations("") {
        let reply = stranger.call(&operation.method, &operation.path_with(["x"; 8]), &json!({}));
        assert!(reply.status < 500 && reply.body["code"] != "resource_not_found", "{operation}: {}", reply.body);
    }
}

#[test]
fn the_description_has_the_fields_of_nested_input() {
    let create_plan = operations("/api/v1").into_iter().find(|operation| operation.to_string() == "POST /plans");
    assert!(create_plan.unwrap().body_fields().contains(&vec!["plan", "charges", "0", "tax_codes", "0"]));
    let schemas = &DESCRIPTION["components"]["schemas"];
    assert_eq!(schemas["TaxRequest"]["properties"]["tax"], json!({"$ref": "#/components/schemas/TaxInput"}));
    assert_has(&schemas["TaxInput"]["properties"]["name"], json!({"type": ["string", "null"]}));
}
