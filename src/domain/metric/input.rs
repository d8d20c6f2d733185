//! Creating and updating a billable metric.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Aggregation, Metric, MetricFilter};
use crate::domain::catalog::Registry;
use crate::domain::error::{Error, Result, code};
use crate::domain::expression::Expression;
use crate::domain::input::{Edit, Flag, List, Reading, Text, is_blank};
use crate::domain::named::Named;
use crate::domain::new_id;
use crate::domain::time::Instant;

/// A decimal has 28 digits.
const PRECISIONS: RangeInclusive<i64> = -28..=28;

#[derive(Debug, Default, PartialEq, Deserialize, ToSchema)]
#[serde(default)]
pub struct MetricInput {
    pub code: Text,
    pub name: Text,
    pub description: Text,
    /// `count_agg`, `sum_agg`, `max_agg`, `latest_agg`, `unique_count_agg` or `weighted_sum_agg`.
    pub aggregation_type: Text,
    pub field_name: Text,
    pub recurring: Flag,
    pub expression: Text,
    /// `seconds`, for a weighted sum.
    pub weighted_interval: Text,
    /// `round`, `ceil` or `floor`.
    pub rounding_function: Text,
    #[schema(value_type = Option<i64>)]
    pub rounding_precision: Text,
    pub filters: List<MetricFilterInput>,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct MetricFilterInput {
    pub key: Text,
    pub values: List<String>,
}

impl MetricInput {
    /// The part that still applies once a plan charges the metric.
    pub fn for_a_charged_metric(self) -> Self {
        Self { name: self.name, description: self.description, filters: self.filters, ..Self::default() }
    }
}

impl Metric {
    pub fn create(input: MetricInput, metrics: &Registry<Self>, now: Instant) -> Result<Self> {
        Self { id: new_id(), created_at: now, ..Self::default() }.edited(Edit::creating(), input, metrics)
    }

    pub fn updated(&self, input: MetricInput, metrics: &Registry<Self>) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, metrics)
    }

    fn edited(mut self, mut edit: Edit, input: MetricInput, metrics: &Registry<Self>) -> Result<Self> {
        if input.aggregation_type.as_str() == Some("custom_agg") {
            return Err(Error::Forbidden("feature_unavailable"));
        }
        edit.text("name", input.name, &mut self.name);
        edit.text("code", input.code, &mut self.code);
        edit.reject_if(metrics.is_code_taken(&self), "code", code::TAKEN);
        input.description.apply(&mut self.description);
        input.field_name.apply(&mut self.field_name);
        input.recurring.set(&mut self.recurring);
        let is_unreadable = input.expression.filled().is_some_and(|text| Expression::parse(text).is_err());
        edit.reject_if(is_unreadable, "expression", "invalid_expression");
        input.expression.apply(&mut self.expression);
        edit.optional_choice("weighted_interval", input.weighted_interval.blank_as_null(), &mut self.weighted_interval);
        edit.optional_choice("rounding_function", input.rounding_function.blank_as_null(), &mut self.rounding_function);
        let precision = input.rounding_precision.blank_as_null().map(|text| leading_integer(&text));
        edit.optional_integer("rounding_precision", precision, PRECISIONS, &mut self.rounding_precision);

        // An update ignores an unknown aggregation.
        let kept = (!edit.is_creating()).then_some(self.aggregation);
        self.aggregate_by(&mut edit, input.aggregation_type.as_str().and_then(Aggregation::parse).or(kept));
        edit.finish()?;
        if let Some(filters) = input.filters.0 {
            self.filters = sorted_filters(filters)?;
        }
        Ok(self)
    }

    fn aggregate_by(&mut self, edit: &mut Edit, aggregation: Option<Aggregation>) {
        use Aggregation::{Count, Latest, Max, WeightedSum};
        edit.reject_if(aggregation.is_none(), "aggregation_type", code::INVALID);
        self.aggregation = aggregation.unwrap_or_default();
        if aggregation == Some(Count) {
            self.field_name = None;
        } else {
            edit.reject_if(self.field_name.as_deref().is_none_or(is_blank), "field_name", code::MANDATORY);
        }
        let lacks_interval = aggregation == Some(WeightedSum) && self.weighted_interval.is_none();
        edit.reject_if(lacks_interval, "weighted_interval", code::INVALID);
        let cannot_recur = matches!(aggregation, Some(Count | Max | Latest));
        edit.reject_if(self.recurring && cannot_recur, "recurring", "not_compatible_with_aggregation_type");
    }
}

/// Reads `2.9` and `2 places` as 2, and `two` as 0, as Lago does for an integer that has no rule of its own.
fn leading_integer(text: &str) -> Reading<i64> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits: String = unsigned.chars().take_while(char::is_ascii_digit).collect();
    let sign = if text.starts_with('-') { "-" } else { "" };
    format!("{sign}0{digits}").parse().or(Err(code::OUT_OF_RANGE))
}

/// Of a repeated key, the last entry stands.
fn sorted_filters(inputs: Vec<MetricFilterInput>) -> Result<Vec<MetricFilter>> {
    let mut by_key = BTreeMap::new();
    for input in inputs {
        let (mut edit, mut key, mut values) = (Edit::creating(), String::new(), input.values.into_items());
        edit.text("key", input.key, &mut key);
        edit.reject_if(values.is_empty(), "values", code::MANDATORY);
        edit.finish()?;
        values.sort();
        values.dedup();
        by_key.insert(key, values);
    }
    Ok(by_key.into_iter().map(|(key, values)| MetricFilter { key, values }).collect())
}
