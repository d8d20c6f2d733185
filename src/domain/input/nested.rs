//! Array and object fields. For both, null is the same as absent.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::scalar::text_of;
use crate::domain::error::{Error, Result};

/// Reads an input struct from JSON.
pub fn read<T: DeserializeOwned>(value: &Value) -> serde_json::Result<T> {
    // Serde's `flatten` fails on an integer beyond 64 bits in a `Value`, but not on one in text.
    T::deserialize(value).or_else(|_| serde_json::from_str(&value.to_string()))
}

/// An array. Null items and items of the wrong shape are left out.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
pub struct List<T>(pub Option<Vec<T>>);

impl<T> List<T> {
    /// The items, or none if the field is absent.
    pub fn items(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }

    pub fn into_items(self) -> Vec<T> {
        self.0.unwrap_or_default()
    }

    pub fn is_absent(&self) -> bool {
        self.0.is_none()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items = items_of(Value::deserialize(deserializer)?);
        Ok(Self(items.map(|items| items.into_iter().filter_map(|item| read(&item).ok()).collect())))
    }
}

/// The objects of an array, and its scalars as text.
fn items_of(value: Value) -> Option<Vec<Value>> {
    let Value::Array(items) = value else { return None };
    let coerce = |item: Value| if item.is_object() { Some(item) } else { text_of(item).value().map(Value::String) };
    Some(items.into_iter().filter_map(coerce).collect())
}

/// A nested object. It cannot be called `Object`, which utoipa takes for an object without a schema.
#[derive(Debug, Default, Clone, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Nested<T> {
    #[default]
    Absent,
    /// Sent as `{}`.
    Empty,
    Present(T),
}

impl<T> Nested<T> {
    /// The root object of a request, without which it is a 400.
    pub fn required(self, key: &'static str) -> Result<T> {
        self.filled().ok_or(Error::MissingParam(key))
    }

    /// The object, unless it is absent or `{}`.
    pub fn filled(self) -> Option<T> {
        match self {
            Self::Present(object) => Some(object),
            Self::Absent | Self::Empty => None,
        }
    }

    pub fn get(&self) -> Option<&T> {
        match self {
            Self::Present(object) => Some(object),
            Self::Absent | Self::Empty => None,
        }
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }
}

impl<T: Default> Nested<T> {
    /// The object if one was sent, even `{}`.
    pub fn sent(self) -> Option<T> {
        (!self.is_absent()).then(|| self.or_empty())
    }

    pub fn or_empty(self) -> T {
        self.filled().unwrap_or_default()
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Nested<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Value::deserialize(deserializer)? {
            Value::Object(fields) if fields.is_empty() => Self::Empty,
            object @ Value::Object(_) => read(&object).map_or(Self::Absent, Self::Present),
            _ => Self::Absent,
        })
    }
}
