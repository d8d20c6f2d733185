//! Events as they are sent, and the checks at the door.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::{Event, PackedEvent};
use crate::domain::catalog::Registry;
use crate::domain::error::{Error, Result, Violations, code, ensure};
use crate::domain::expression::{Expression, Variables};
use crate::domain::input::limits::MAX_KEY_BYTES;
use crate::domain::input::{Edit, Nested, Raw, Text, is_blank};
use crate::domain::metric::Metric;
use crate::domain::money::{Cents, PreciseCents, parse_decimal, round};
use crate::domain::new_id;
use crate::domain::time::Instant;
use crate::domain::usage::{Arrival, Properties, Unusable};

const AMOUNT_DECIMALS: u32 = 15;
/// From the year 1 to far enough ahead that milliseconds sent as seconds are still accepted, as in Lago.
const UNIX_SECONDS: RangeInclusive<i64> = -62_135_596_800..=6_000_000_000_000;

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct EventInput {
    /// Unique for the subscription, for ever.
    pub transaction_id: Text,
    pub external_subscription_id: Text,
    /// The code of a billable metric.
    pub code: Text,
    /// Unix seconds, with a fraction or without. Default: now.
    pub timestamp: Text,
    pub properties: Raw,
    /// The price that the dynamic model bills, in minor units.
    pub precise_total_amount_cents: Text,
}

impl EventInput {
    /// Reads what `List<EventInput>` does, but moves the values where that copies them.
    pub fn list(sent: Option<Value>) -> Vec<Self> {
        let Some(Value::Array(items)) = sent else { return Vec::new() };
        let objects =
            items.into_iter().filter_map(|item| if let Value::Object(fields) = item { Some(fields) } else { None });
        objects.map(Self::from_fields).collect()
    }

    /// Likewise for a request's root object.
    pub fn root(sent: Option<Value>) -> Result<Self> {
        match sent {
            Some(Value::Object(fields)) if !fields.is_empty() => Ok(Self::from_fields(fields)),
            _ => Err(Error::MissingParam("event")),
        }
    }

    fn from_fields(fields: Map<String, Value>) -> Self {
        let mut input = Self::default();
        for (name, value) in fields {
            match name.as_str() {
                "transaction_id" => input.transaction_id = value.into(),
                "external_subscription_id" => input.external_subscription_id = value.into(),
                "code" => input.code = value.into(),
                "timestamp" => input.timestamp = value.into(),
                "properties" => input.properties = value.into(),
                "precise_total_amount_cents" => input.precise_total_amount_cents = value.into(),
                _ => {}
            }
        }
        input
    }
}

/// Why an event is not stored: the `error_details` of its 422.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Refusal {
    Fields(Violations),
    Expression(String),
}

impl Refusal {
    fn field(field: &str, code: &str) -> Self {
        let mut violations = Violations::default();
        violations.add(field, code);
        Self::Fields(violations)
    }

    pub fn duplicate() -> Self {
        Self::field("transaction_id", code::TAKEN)
    }

    /// The 422 of a batch, with each refusal under the position of its event.
    pub fn of_batch(refusals: BTreeMap<usize, Self>) -> Error {
        Error::invalid_with(refusals)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Fields(violations) => Self::Invalid(violations),
            Refusal::Expression(text) => Error::invalid_with(text),
        }
    }
}

impl Event {
    /// Reads an event, without regard to its metric.
    pub fn read(input: EventInput, now: Instant) -> Result<Self, Refusal> {
        let timestamp = input.timestamp.as_str().map_or(Some(now), unix_instant);
        Ok(Self {
            id: new_id(),
            transaction_id: input.transaction_id.value().unwrap_or_default(),
            external_subscription_id: input.external_subscription_id.value(),
            code: input.code.value().unwrap_or_default(),
            timestamp: timestamp.ok_or_else(|| Refusal::field("timestamp", "invalid_format"))?,
            properties: match input.properties.value() {
                Some(Value::Object(properties)) => Properties(properties),
                _ => Properties::default(),
            },
            precise_total_amount_cents: input.precise_total_amount_cents.filled().map(leading_amount),
            created_at: now,
            withdrawn_at: None,
            arrival: Arrival::MAX,
        })
    }

    /// An event that is ready to be stored.
    pub fn receive(input: EventInput, metrics: &Registry<Metric>, now: Instant) -> Result<Self, Refusal> {
        let mut event = Self::read(input, now)?;
        let metric = metrics.find(&event.code);
        metric.map_or(Ok(()), |metric| event.apply_expression(metric))?;

        let mut edit = Edit::creating();
        for (field, text, is_mandatory) in [
            ("transaction_id", event.transaction_id.as_str(), true),
            ("code", event.code.as_str(), true),
            ("external_subscription_id", event.external_subscription_id.as_deref().unwrap_or_default(), false),
        ] {
            edit.reject_if(is_mandatory && is_blank(text), field, code::MANDATORY);
            edit.reject_if(text.len() > MAX_KEY_BYTES, field, code::TOO_LONG);
        }
        let value = metric.map(|metric| metric.value_of(&event.properties));
        edit.reject_if(value == Some(Err(Unusable::TooLarge)), "properties", code::OUT_OF_RANGE);
        let is_too_large = event.precise_total_amount_cents.is_some_and(|amount| amount.abs() > Cents::MAX.precise());
        edit.reject_if(is_too_large, "precise_total_amount_cents", code::OUT_OF_RANGE);
        match edit.finish() {
            Err(Error::Invalid(violations)) => Err(Refusal::Fields(violations)),
            _ => Ok(event),
        }
    }

    /// Writes the result of the metric's expression, if it has one, to the metric's field.
    pub fn apply_expression(&mut self, metric: &Metric) -> Result<(), Refusal> {
        let expression = metric.expression.as_deref().and_then(|text| Expression::parse(text).ok());
        let Some(expression) = expression else { return Ok(()) };
        let result = expression.evaluate(self.variables());
        let result =
            result.map_err(|failure| Refusal::Expression(format!("expression_evaluation_failed: {failure}")))?;
        if let Some(field) = &metric.field_name {
            self.properties.0.insert(field.clone(), result.into());
        }
        Ok(())
    }

    fn variables(&self) -> Variables<'_> {
        Variables { code: &self.code, unix_seconds: self.timestamp.timestamp(), properties: &self.properties.0 }
    }
}

impl PackedEvent {
    /// The positions of the events that repeat an earlier one's transaction id, even for another subscription.
    pub fn repeats(batch: &[Self]) -> Vec<usize> {
        let mut seen = HashSet::with_capacity(batch.len());
        let repeated = batch.iter().enumerate().filter(|(_, event)| !seen.insert(&event.transaction_id));
        repeated.map(|(position, _)| position).collect()
    }
}

fn unix_instant(text: &str) -> Option<Instant> {
    let seconds = parse_decimal(text.trim())?;
    seconds.to_i64().filter(|seconds| UNIX_SECONDS.contains(seconds))?;
    Instant::from_timestamp_micros((seconds * Decimal::from(1_000_000)).floor().to_i64()?)
}

/// The number that a text starts with, or 0.
fn leading_amount(text: &str) -> PreciseCents {
    const LONGEST: usize = 64;
    let text = text.trim();
    let mut prefixes = (1..=text.len().min(LONGEST)).rev().filter_map(|length| text.get(..length));
    let number =
        prefixes.find(|prefix| prefix.parse::<f64>().is_ok() && prefix.ends_with(|c: char| c.is_ascii_digit()));
    let beyond_decimals = |number: &str| if number.contains("e-") { Decimal::ZERO } else { Decimal::MAX };
    let amount = number.map(|number| parse_decimal(number).unwrap_or_else(|| beyond_decimals(number)));
    round(amount.unwrap_or_default(), AMOUNT_DECIMALS)
}

/// An expression to try out on an event.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct ExpressionInput {
    pub expression: Text,
    pub event: Nested<EventInput>,
}

impl ExpressionInput {
    pub fn evaluate(self, now: Instant) -> Result<String> {
        ensure(self.expression.filled().is_some(), "expression", code::MANDATORY)?;
        let expression = Expression::parse(self.expression.as_str().unwrap_or_default())
            .map_err(|invalid| Error::invalid("expression", invalid.to_string()))?;
        let event = Event::read(self.event.or_empty(), now).ok();
        let result = event.and_then(|event| expression.evaluate(event.variables()).ok());
        result.ok_or_else(|| Error::invalid("event", "invalid_event"))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::domain::input::{List, read};

    #[test]
    fn both_ways_to_read_a_batch_agree_on_every_field() {
        let names = json!(EventInput::default());
        let all_as =
            |value: Value| Map::from_iter(names.as_object().unwrap().keys().map(|key| (key.clone(), value.clone())));
        let items = [json!("a"), json!(1.5), json!(true), json!(null), json!({"a": [1]}), json!([1])].map(all_as);
        for sent in [json!(items), json!([{}, {"other": 1}, 1, "a", null, [{}]]), json!({"code": "a"}), json!(null)] {
            assert_eq!(
                EventInput::list(Some(sent.clone())),
                read::<List<EventInput>>(&sent).unwrap().into_items(),
                "{sent}"
            );
        }
    }
}
