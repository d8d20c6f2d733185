//! An event as aggregation sees it, and how its properties are read.

use std::borrow::Cow;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Number, Value};

use crate::domain::input::is_blank;
use crate::domain::money::{PreciseCents, Units, decimal_text, parse_decimal, round};
use crate::domain::time::Instant;

/// Values must stay below this in size, so that ten billion of them still add up.
const TOO_LARGE: Decimal = rust_decimal::dec!(1_000_000_000_000_000_000);
const VALUE_DECIMALS: u32 = 18;
/// More characters than a `Decimal` can tell apart.
const SIGNIFICANT_LENGTH: usize = 64;

/// A number that rises with each event of a subscription, in the order they were committed.
pub type Arrival = i64;

/// An event's place in time. Arrival breaks the ties.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub timestamp: Instant,
    pub arrival: Arrival,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Reading {
    pub position: Position,
    pub properties: Properties,
    /// The event's `precise_total_amount_cents`.
    pub declared_amount: Option<PreciseCents>,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
#[schema(value_type = Object)]
pub struct Properties(pub Map<String, Value>);

/// Why an event adds nothing to a metric.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unusable {
    MissingField,
    NotANumber,
    TooLarge,
    UnknownOperation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Remove,
}

impl Properties {
    /// The form in which filters, groups and unique counts compare a property: `5` equals `"5"`.
    pub fn text(&self, key: &str) -> Option<Cow<'_, str>> {
        Self::text_of(self.0.get(key)?)
    }

    pub fn text_of(value: &Value) -> Option<Cow<'_, str>> {
        Some(match value {
            Value::Null => return None,
            Value::String(text) => Cow::Borrowed(text),
            Value::Number(number) => number_text(number),
            other => Cow::Owned(other.to_string()),
        })
    }

    /// The values of some keys as they name a group. A blank value is as good as none.
    pub fn group(&self, keys: &[&str]) -> Vec<Option<String>> {
        keys.iter().map(|key| self.text(key).filter(|text| !is_blank(text)).map(Cow::into_owned)).collect()
    }

    /// The property as a quantity: an optional minus, digits, and an optional fraction.
    pub fn number(&self, key: &str) -> Result<Units, Unusable> {
        let text = self.text(key).ok_or(Unusable::MissingField)?;
        let (sign, unsigned) = text.strip_prefix('-').map_or((Decimal::ONE, &*text), |rest| (-Decimal::ONE, rest));
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(whole) || !is_digits(fraction) {
            // Only a JSON number with a vast exponent keeps its `e`.
            let is_vast = self.0.get(key).is_some_and(Value::is_number);
            return match is_vast {
                true if text.contains("e-") => Ok(Decimal::ZERO),
                true => Err(Unusable::TooLarge),
                false => Err(Unusable::NotANumber),
            };
        }
        let padding = whole.len() - whole.trim_start_matches('0').len().max(1);
        let digits = unsigned.get(padding..unsigned.len().min(padding + SIGNIFICANT_LENGTH));
        let size = digits.and_then(parse_decimal).filter(|size| *size < TOO_LARGE).ok_or(Unusable::TooLarge)?;
        Ok(round(size, VALUE_DECIMALS) * sign)
    }

    /// What the event does to its value in a unique count.
    pub fn operation(&self) -> Result<Operation, Unusable> {
        match self.text("operation_type").as_deref() {
            None | Some("add") => Ok(Operation::Add),
            Some("remove") => Ok(Operation::Remove),
            Some(_) => Err(Unusable::UnknownOperation),
        }
    }
}

/// An integer as written, and any other number in plain notation: `5.50` is `5.5` and `1e3` is `1000.0`.
fn number_text(number: &Number) -> Cow<'_, str> {
    let written = number.as_str();
    let plain = written.contains(['.', 'e', 'E']).then(|| parse_decimal(written)).flatten();
    plain.map_or(Cow::Borrowed(written), |plain| Cow::Owned(decimal_text(plain)))
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    fn property(json: &str) -> Properties {
        serde_json::from_str(&format!(r#"{{"v": {json}}}"#)).unwrap()
    }

    #[test]
    fn only_plain_decimals_are_quantities() {
        for (json, number) in [("7", dec!(7)), (r#""-011.25""#, dec!(-11.25)), ("1e3", dec!(1000)), ("1e-99", dec!(0))]
        {
            assert_eq!(property(json).number("v"), Ok(number), "{json}");
        }
        for json in [r#""1e3""#, r#""+5""#, r#"".5""#, r#""5.""#, r#"" 5""#, r#""""#, "true", "[1]"] {
            assert_eq!(property(json).number("v"), Err(Unusable::NotANumber), "{json}");
        }
        for json in ["1000000000000000000", "-1e18", "1e400", &"9".repeat(300)] {
            assert_eq!(property(json).number("v"), Err(Unusable::TooLarge), "{json}");
        }
        assert_eq!(property("null").number("v"), Err(Unusable::MissingField));
        assert_eq!(property(&format!("0.{}", "6".repeat(300))).number("v"), Ok(dec!(0.666666666666666667)));
    }

    #[test]
    fn properties_are_compared_as_text() {
        for (json, text) in [("5", "5"), (r#""5""#, "5"), ("5.0", "5.0"), ("5.50", "5.5"), ("true", "true")] {
            assert_eq!(property(json).text("v").as_deref(), Some(text), "{json}");
        }
    }
}
