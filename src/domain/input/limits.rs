//! What no request may hold, whatever its route. A refusal names the nearest field.

use serde_json::{Map, Value};

use crate::domain::error::{Result, code, ensure};

const MAX_DEPTH: usize = 32;
/// Of an array or an object.
pub const MAX_ITEMS: usize = 10_000;
const MAX_TEXT_BYTES: usize = 64 << 10;
/// For codes and external ids. Two of them must fit into one index entry.
pub const MAX_KEY_BYTES: usize = 1024;

/// Below these fields the names are the client's own, or the keys are checked event by event.
const FREE_FORM: [&str; 4] = ["properties", "metadata", "event", "events"];
/// `serde_json` reads an object with such a key as something else, so it could be stored but not read back.
const RESERVED_PREFIX: &str = "$serde_json::private";

pub fn check(params: &Map<String, Value>) -> Result<()> {
    Place { field: "base", depth: 1, is_free_form: false }.check_fields(params)
}

#[derive(Clone, Copy)]
struct Place<'a> {
    field: &'a str,
    depth: usize,
    is_free_form: bool,
}

impl Place<'_> {
    fn check(self, value: &Value) -> Result<()> {
        let inside = Self { depth: self.depth + 1, ..self };
        match value {
            Value::Null | Value::Bool(_) => Ok(()),
            Value::Number(number) => self.check_text(number.as_str(), self.max_bytes()),
            Value::String(text) => self.check_text(text, self.max_bytes()),
            Value::Array(items) => {
                inside.check_size(items.len())?;
                items.iter().try_for_each(|item| inside.check(item))
            }
            Value::Object(fields) => inside.check_fields(fields),
        }
    }

    fn check_fields(self, fields: &Map<String, Value>) -> Result<()> {
        self.check_size(fields.len())?;
        for (field, value) in fields {
            self.check_text(field, MAX_KEY_BYTES)?;
            ensure(!field.starts_with(RESERVED_PREFIX), self.field, code::INVALID)?;
            let is_free_form = self.is_free_form || FREE_FORM.contains(&field.as_str());
            Place { field, depth: self.depth, is_free_form }.check(value)?;
        }
        Ok(())
    }

    fn check_size(self, items: usize) -> Result<()> {
        ensure(self.depth <= MAX_DEPTH, self.field, "value_is_too_deep")?;
        ensure(items <= MAX_ITEMS, self.field, code::TOO_LONG)
    }

    fn check_text(self, text: &str, max_bytes: usize) -> Result<()> {
        ensure(text.len() <= max_bytes, self.field, code::TOO_LONG)?;
        // Postgres cannot store it.
        ensure(!text.contains('\0'), self.field, code::INVALID)
    }

    fn max_bytes(self) -> usize {
        match self.field {
            _ if self.is_free_form => MAX_TEXT_BYTES,
            // An image, which has a limit of its own.
            "logo" => usize::MAX,
            field if field == "code" || field.ends_with("_id") => MAX_KEY_BYTES,
            _ => MAX_TEXT_BYTES,
        }
    }
}
