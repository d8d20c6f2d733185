//! Free-form labels on plans, credit notes and wallets. An owner holds an `Option<Metadata>`: none is not empty.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::error::{Error, Result};
use super::input::{Edit, Nested};

pub type Metadata = BTreeMap<String, Option<String>>;

const MAX_KEYS: usize = 50;
const MAX_KEY_LENGTH: usize = 100;
const MAX_VALUE_LENGTH: usize = 255;

/// At most 50 keys of up to 100 characters. A value is null or a string of up to 255.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
pub struct MetadataInput(BTreeMap<String, Value>);

#[derive(Debug)]
pub enum MetadataEdit {
    /// Absent changes nothing, and `{}` leaves an empty map.
    Replace(Nested<MetadataInput>),
    /// A null value is stored like any other.
    Merge(Nested<MetadataInput>),
    Clear,
    Remove(String),
}

impl MetadataEdit {
    pub fn apply(self, target: &mut Option<Metadata>) -> Result<()> {
        match self {
            Self::Replace(Nested::Absent) | Self::Merge(Nested::Absent | Nested::Empty) => {}
            Self::Replace(input) => *target = Some(input.or_empty().added_to(Metadata::new())?),
            Self::Merge(Nested::Present(input)) => *target = Some(input.added_to(target.clone().unwrap_or_default())?),
            Self::Clear => *target = None,
            Self::Remove(key) => drop(target.as_mut().ok_or(Error::NotFound("metadata"))?.remove(&key)),
        }
        Ok(())
    }
}

impl MetadataInput {
    fn added_to(self, mut metadata: Metadata) -> Result<Metadata> {
        let mut edit = Edit::updating();
        let added = self.0.keys().filter(|key| !metadata.contains_key(*key)).count();
        if metadata.len() + added > MAX_KEYS {
            return Err(Error::invalid("value", format!("cannot have more than {MAX_KEYS} keys")));
        }
        for (key, value) in self.0 {
            if key.chars().count() > MAX_KEY_LENGTH {
                edit.reject("value", &format!("key '{key}' must be a String up to {MAX_KEY_LENGTH} characters"));
            }
            let text = value.as_str().filter(|text| text.chars().count() <= MAX_VALUE_LENGTH);
            if text.is_none() && !value.is_null() {
                let rule = format!("must be empty or a String up to {MAX_VALUE_LENGTH} characters");
                edit.reject("value", &format!("value for key '{key}' {rule}"));
            }
            metadata.insert(key, text.map(str::to_owned));
        }
        edit.finish().map(|()| metadata)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::MetadataEdit::{Clear, Merge, Remove, Replace};
    use super::*;

    fn sent(metadata: Value) -> Nested<MetadataInput> {
        from_value(metadata).unwrap()
    }

    #[test]
    fn each_edit_does_what_its_name_says() {
        for (edit, result) in [
            (Replace(sent(json!({"b": "2"}))), json!({"b": "2"})),
            (Replace(sent(json!({}))), json!({})),
            (Replace(sent(json!(null))), json!({"a": "1"})),
            (Merge(sent(json!({"b": "2"}))), json!({"a": "1", "b": "2"})),
            (Merge(sent(json!({"a": null}))), json!({"a": null})),
            (Remove("a".into()), json!({})),
            (Remove("ghost".into()), json!({"a": "1"})),
            (Clear, json!(null)),
        ] {
            let mut metadata = from_value(json!({"a": "1"})).unwrap();
            edit.apply(&mut metadata).unwrap();
            assert_eq!(json!(metadata), result);
        }
    }

    #[test]
    fn the_limits_hold_for_the_merged_result() {
        let full: Metadata = (0..MAX_KEYS).map(|key| (key.to_string(), None)).collect();
        for (input, is_accepted) in [
            (json!({"0": "é".repeat(255)}), true),
            (json!({"0": "é".repeat(256)}), false),
            (json!({"0": 1}), false),
            (json!({"new": "1"}), false),
        ] {
            assert_eq!(Merge(sent(input.clone())).apply(&mut Some(full.clone())).is_ok(), is_accepted, "{input}");
        }
        assert!(Replace(sent(json!({"k".repeat(101): "1"}))).apply(&mut None).is_err());
    }
}
