//! Takes the wrappers of lenient input out of the description. They are a detail of ours, and a client generator would
//! make a class of each: `Nested_TaxInput` becomes `TaxInput`, `List_FeeInput` an array of `FeeInput`, `Text` a string.

use serde_json::{Map, Value, json};

const PREFIX: &str = "#/components/schemas/";
const SCALARS: [&str; 5] = ["Flag", "Integer", "Number", "Raw", "Text"];

pub fn unwrap_inputs(description: &mut Value) {
    let Some(Value::Object(schemas)) = description.pointer_mut("/components/schemas") else { return };
    let mut replacements = Map::new();
    for (name, mut schema) in std::mem::take(schemas) {
        let mut inner = |pointer| schema.pointer_mut(pointer).map(Value::take).unwrap_or_default();
        let replacement = match name.split_once('_') {
            Some(("Nested", object)) => named(object, inner("/oneOf/2"), schemas),
            Some(("List", item)) => json!({"type": "array", "items": named(item, inner("/items"), schemas)}),
            _ if SCALARS.contains(&name.as_str()) => schema,
            _ => {
                schemas.insert(name, schema);
                continue;
            }
        };
        replacements.insert(format!("{PREFIX}{name}"), replacement);
    }
    replace(description, &replacements);
}

/// A reference to a struct's schema, which is added under its name. Any other schema stays as it is.
fn named(name: &str, schema: Value, schemas: &mut Map<String, Value>) -> Value {
    if schema.get("properties").or(schema.get("allOf")).is_none() {
        return schema;
    }
    schemas.insert(name.to_owned(), schema);
    json!({"$ref": format!("{PREFIX}{name}")})
}

fn replace(value: &mut Value, replacements: &Map<String, Value>) {
    match value {
        Value::Object(keywords) => {
            let reference = keywords.get("$ref").and_then(Value::as_str);
            if let Some(Value::Object(replacement)) = reference.and_then(|reference| replacements.get(reference)) {
                keywords.remove("$ref");
                keywords.extend(replacement.clone());
            }
            // The forms of an untagged enum may overlap, which `oneOf` forbids.
            if let Some(forms) = keywords.remove("oneOf") {
                keywords.insert("anyOf".to_owned(), forms);
            }
            // A field that is left out is not the same as a null one.
            keywords.retain(|keyword, value| keyword != "default" || !value.is_null());
            keywords.values_mut().for_each(|inner| replace(inner, replacements));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| replace(item, replacements)),
        _ => {}
    }
}
