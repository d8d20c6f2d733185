//! Scalar fields and their coercions.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};

use crate::domain::Id;
use crate::domain::error::code;
use crate::domain::money::parse_decimal;

/// One field of a request. An update keeps what is absent and clears what is null.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Field<T> {
    #[default]
    Absent,
    Null,
    Present(T),
}

/// Text. Numbers and booleans become text.
pub type Text = Field<String>;
/// A boolean. A few spellings mean false, and all others true.
pub type Flag = Field<bool>;
/// An integer, or a string of one. A fraction is cut off.
pub type Integer = Field<Reading<i64>>;
/// A decimal, or a string of one.
pub type Number = Field<Reading<Decimal>>;
/// Any JSON as it was sent, for the few fields that Lago does not coerce.
pub type Raw = Field<Value>;

/// A number, or the validation code that says why the input is none.
pub type Reading<T> = Result<T, &'static str>;

impl<T> Field<T> {
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    pub fn get(&self) -> Option<&T> {
        match self {
            Self::Present(value) => Some(value),
            Self::Absent | Self::Null => None,
        }
    }

    pub fn value(self) -> Option<T> {
        self.sent().flatten()
    }

    /// `None` if absent, `Some(None)` if null.
    pub fn sent(self) -> Option<Option<T>> {
        match self {
            Self::Absent => None,
            Self::Null => Some(None),
            Self::Present(value) => Some(Some(value)),
        }
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Field<U> {
        match self {
            Self::Absent => Field::Absent,
            Self::Null => Field::Null,
            Self::Present(value) => Field::Present(convert(value)),
        }
    }

    pub fn null_as_absent(self) -> Self {
        self.value().map_or(Self::Absent, Self::Present)
    }

    /// This field, or `other` if it is absent.
    pub fn or(self, other: Self) -> Self {
        if self.is_absent() { other } else { self }
    }

    /// Writes the field to an optional value: null clears it.
    pub fn apply(self, target: &mut Option<T>) {
        if let Some(value) = self.sent() {
            *target = value;
        }
    }

    /// Writes the field to a value that cannot be cleared: null counts as absent.
    pub fn set(self, target: &mut T) {
        if let Self::Present(value) = self {
            *target = value;
        }
    }
}

impl Text {
    pub fn as_str(&self) -> Option<&str> {
        self.get().map(String::as_str)
    }

    /// The text, unless it is blank.
    pub fn filled(&self) -> Option<&str> {
        self.as_str().filter(|text| !is_blank(text))
    }

    pub fn blank_as_null(self) -> Self {
        if self.as_str().is_some_and(is_blank) { Self::Null } else { self }
    }

    pub fn trimmed(self) -> Self {
        self.map(|text| text.trim().to_owned())
    }

    pub fn uppercased(self) -> Self {
        self.map(|text| text.to_uppercase())
    }

    /// The text as an id. A malformed id names nothing.
    pub fn id(&self) -> Option<Id> {
        self.as_str()?.parse().ok()
    }
}

impl Flag {
    pub fn is_true(self) -> bool {
        self == Self::Present(true)
    }
}

impl<T> Field<Reading<T>> {
    /// The number, if one was sent and is readable.
    pub fn valid(self) -> Option<T> {
        self.value()?.ok()
    }
}

pub fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

pub(super) fn text_of(value: Value) -> Text {
    match value {
        Value::Null => Field::Null,
        Value::String(text) => Field::Present(text),
        Value::Number(number) => Field::Present(number.to_string()),
        Value::Bool(flag) => Field::Present(if flag { "t" } else { "f" }.to_owned()),
        Value::Array(_) | Value::Object(_) => Field::Absent,
    }
}

fn flag_of(value: Value) -> Flag {
    match text_of(value) {
        Field::Present(text) if text.is_empty() => Field::Null,
        text => text.map(|text| !matches!(text.as_str(), "0" | "f" | "F" | "false" | "FALSE" | "off" | "OFF")),
    }
}

fn number_of(value: Value) -> Number {
    text_of(value).blank_as_null().map(|text| {
        let text = text.trim();
        let is_numeric = text.parse::<f64>().is_ok() && text.bytes().any(|byte| byte.is_ascii_digit());
        parse_decimal(text).ok_or(if is_numeric { code::OUT_OF_RANGE } else { code::NOT_A_NUMBER })
    })
}

fn integer_of(value: Value) -> Integer {
    number_of(value).map(|number| number?.trunc().to_i64().ok_or(code::OUT_OF_RANGE))
}

fn raw_of(value: Value) -> Raw {
    if value.is_null() { Field::Null } else { Field::Present(value) }
}

/// Gives a field type its reader, its schema, and a JSON form that tells two requests apart.
macro_rules! field_type {
    ($name:ident, $read:ident, $schema_type:expr, $to_json:expr) => {
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Value::deserialize(deserializer).map($read)
            }
        }

        impl From<Value> for $name {
            fn from(value: Value) -> Self {
                $read(value)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.get().map($to_json).serialize(serializer)
            }
        }

        impl utoipa::PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                ObjectBuilder::new().schema_type($schema_type).into()
            }
        }

        impl utoipa::ToSchema for $name {
            fn name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }
        }
    };
}

field_type!(Text, text_of, SchemaType::from_iter([Type::String, Type::Null]), |text| text);
field_type!(Flag, flag_of, SchemaType::from_iter([Type::Boolean, Type::Null]), |flag| flag);
field_type!(Integer, integer_of, SchemaType::from_iter([Type::Integer, Type::String, Type::Null]), |n| n.ok());
field_type!(Number, number_of, SchemaType::from_iter([Type::Number, Type::String, Type::Null]), |n| n.ok());
field_type!(Raw, raw_of, SchemaType::AnyValue, |value| value);

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Field::{Absent, Null, Present};
    use super::*;

    #[test]
    fn integers_come_from_numbers_and_numeric_strings() {
        for (sent, read) in [
            (json!(100), Present(Ok(100))),
            (json!(" 100 "), Present(Ok(100))),
            (json!(10.9), Present(Ok(10))),
            (json!("1e1"), Present(Ok(10))),
            (json!("12abc"), Present(Err(code::NOT_A_NUMBER))),
            (json!("NaN"), Present(Err(code::NOT_A_NUMBER))),
            (json!("1e40"), Present(Err(code::OUT_OF_RANGE))),
            (json!(""), Null),
            (json!([1]), Absent),
        ] {
            assert_eq!(integer_of(sent.clone()), read, "{sent}");
        }
    }

    #[test]
    fn only_a_few_spellings_are_false() {
        for sent in [json!(false), json!(0), json!("0"), json!("f"), json!("FALSE"), json!("off")] {
            assert_eq!(flag_of(sent.clone()), Present(false), "{sent}");
        }
        for sent in [json!(true), json!(1), json!("False"), json!("no")] {
            assert_eq!(flag_of(sent.clone()), Present(true), "{sent}");
        }
        assert_eq!(flag_of(json!("")), Null);
    }
}
