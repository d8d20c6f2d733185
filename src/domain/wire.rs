//! Numbers and instants in the forms that the API writes them.

use chrono::SecondsFormat;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, Serializer, ser};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::error::Error;
use super::money::decimal_text;
use super::time::Instant;

/// A JSON object that is kept as text, and written as it is.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = Document, value_type = Object)]
pub struct RawObject(Box<RawValue>);

impl RawObject {
    pub fn new(json: String) -> Result<Self, Error> {
        RawValue::from_string(json).map(Self).map_err(Error::internal)
    }

    pub fn as_str(&self) -> &str {
        self.0.get()
    }
}

impl From<&Map<String, Value>> for RawObject {
    fn from(object: &Map<String, Value>) -> Self {
        // Only a key that is not text could fail.
        Self(to_raw_value(object).unwrap_or_default())
    }
}

/// An exact decimal, written as a string: `"10.0"`.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[schema(value_type = String)]
pub struct Exact(pub Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&decimal_text(self.0))
    }
}

/// A decimal written as a JSON number with a fraction: `20.0`.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[schema(value_type = f64)]
pub struct Float(pub Decimal);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        decimal_text(self.0).parse::<serde_json::Number>().map_err(ser::Error::custom)?.serialize(serializer)
    }
}

/// An instant cut to seconds: `2026-03-01T10:00:00Z`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ToSchema)]
#[schema(value_type = String, format = DateTime)]
pub struct Seconds(pub Instant);

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.to_rfc3339_opts(SecondsFormat::Secs, true))
    }
}

/// An instant cut to milliseconds: `2026-03-01T10:00:00.000Z`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ToSchema)]
#[schema(value_type = String, format = DateTime)]
pub struct Millis(pub Instant);

impl Serialize for Millis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0.to_rfc3339_opts(SecondsFormat::Millis, true))
    }
}
