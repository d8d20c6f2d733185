//! Reads the entitlements that a request asks for, and checks each value against its privilege's type.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::{Entitlement, Grant, PrivilegeValue, merge};
use crate::domain::catalog::Registry;
use crate::domain::error::{Error, Result, code};
use crate::domain::feature::{Feature, Privilege, ValueType};
use crate::domain::input::{List, Nested, Raw, Text, is_blank};
use crate::domain::new_id;

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct EntitlementsInput {
    /// `{"<feature>": {"<privilege>": value}}`. An empty object grants the feature alone.
    #[schema(value_type = BTreeMap<String, BTreeMap<String, PrivilegeValue>>)]
    entitlements: Nested<BTreeMap<String, Value>>,
}

impl EntitlementsInput {
    pub fn read(self, features: &Registry<Feature>) -> Result<Vec<Entitlement>> {
        let read = |(code, values): (String, Value)| {
            let feature = features.require(&code)?;
            match values {
                Value::Object(values) => entitlement(feature, values),
                // Some languages cannot tell an empty map from an empty list.
                empty if empty.is_null() || empty.as_array().is_some_and(Vec::is_empty) => entitlement(feature, []),
                _ => Err(Error::invalid("entitlements", code::INVALID)),
            }
        };
        self.entitlements.or_empty().into_iter().map(read).collect()
    }
}

/// An entitlement as the answer for a plan lists it.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ListedEntitlementInput {
    #[serde(flatten)]
    bare: ListedFeatureInput,
    /// The same fields, wrapped.
    entitlement: Nested<ListedFeatureInput>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
struct ListedFeatureInput {
    code: Text,
    privileges: List<ListedPrivilegeInput>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
struct ListedPrivilegeInput {
    code: Text,
    value: Raw,
}

impl ListedEntitlementInput {
    pub fn read_all(inputs: List<Self>, features: &Registry<Feature>) -> Result<Vec<Entitlement>> {
        let mut entitlements = Vec::new();
        for input in inputs.into_items() {
            let ListedFeatureInput { code, privileges } = input.entitlement.filled().unwrap_or(input.bare);
            let feature = features.require(code.as_str().unwrap_or_default())?;
            let values = privileges.into_items().into_iter();
            let values = values.map(|item| (item.code.value().unwrap_or_default(), item.value.value().into()));
            merge(&mut entitlements, vec![entitlement(feature, values)?]);
        }
        Ok(entitlements)
    }
}

fn entitlement(feature: &Feature, values: impl IntoIterator<Item = (String, Value)>) -> Result<Entitlement> {
    let mut entitlement = Entitlement { id: new_id(), feature_id: feature.id, grants: Vec::new() };
    for (code, value) in values {
        let privilege = feature.require_privilege(&code)?;
        entitlement.set(Grant { id: new_id(), privilege_id: privilege.id, value: typed(privilege, value)? });
    }
    Ok(entitlement)
}

fn typed(privilege: &Privilege, value: Value) -> Result<PrivilegeValue> {
    let is_blank_text = privilege.value_type == ValueType::Text && value.as_str().is_some_and(is_blank);
    if value.is_null() || is_blank_text {
        return Err(Error::invalid("privilege.value", code::MANDATORY));
    }
    let canonical = |text: &str| text.parse().ok().filter(|integer: &i64| integer.to_string() == text);
    let typed = match (privilege.value_type, value) {
        (ValueType::Integer, Value::Number(number)) => number.as_i64().map(PrivilegeValue::Integer),
        (ValueType::Integer, Value::String(text)) => canonical(&text).map(PrivilegeValue::Integer),
        (ValueType::Boolean, Value::Bool(flag)) => Some(PrivilegeValue::Boolean(flag)),
        (ValueType::Boolean, Value::String(text)) => text.parse().ok().map(PrivilegeValue::Boolean),
        (ValueType::Text, Value::String(text)) => Some(PrivilegeValue::Text(text)),
        (ValueType::Select, Value::String(text)) => {
            privilege.select_options.contains(&text).then_some(PrivilegeValue::Text(text))
        }
        _ => None,
    };
    let code = if privilege.value_type == ValueType::Select { "value_not_in_select_options" } else { code::INVALID };
    typed.ok_or_else(|| Error::invalid(format!("{}_privilege_value", privilege.code), code))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_value_must_be_of_its_privileges_type() {
        use ValueType::{Boolean, Integer, Select, Text};
        for (value_type, sent, read) in [
            (Integer, json!(-3), Some(json!(-3))),
            (Integer, json!("10"), Some(json!(10))),
            (Integer, json!("010"), None),
            (Integer, json!(1.5), None),
            (Integer, json!(u64::MAX), None),
            (Boolean, json!("false"), Some(json!(false))),
            (Boolean, json!(1), None),
            (Text, json!("42"), Some(json!("42"))),
            (Text, json!(42), None),
            (Text, json!(" "), None),
            (Select, json!("saml"), Some(json!("saml"))),
            (Select, json!("SAML"), None),
        ] {
            let privilege = Privilege { value_type, select_options: vec!["saml".to_owned()], ..Privilege::default() };
            assert_eq!(typed(&privilege, sent.clone()).ok().map(|value| json!(value)), read, "{value_type} {sent}");
        }
    }
}
