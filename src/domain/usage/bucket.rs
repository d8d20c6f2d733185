//! A charge's filters as buckets, and which of them takes an event.

use std::cmp::Reverse;

use serde::Serialize;

use super::Properties;
use crate::domain::Id;
use crate::domain::metric::Metric;
use crate::domain::plan::{ALL_FILTER_VALUES, ChargeFilter};
use crate::domain::pricing::Pricing;

/// For each key, the values that an event may have. No keys, no condition.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize)]
pub struct Conditions<'a>(pub Vec<(&'a str, &'a [String])>);

impl<'a> Conditions<'a> {
    pub fn of(filter: &'a ChargeFilter, metric: &'a Metric) -> Self {
        let declared = |key| metric.filters.iter().find(|declared| declared.key == key).map(|key| &key.values[..]);
        let condition = |(key, values): (&'a String, &'a Vec<String>)| match &values[..] {
            [marker] if marker == ALL_FILTER_VALUES => (key.as_str(), declared(key.as_str()).unwrap_or_default()),
            values => (key.as_str(), values),
        };
        Self(filter.values.iter().map(condition).collect())
    }

    pub fn hold_for(&self, properties: &Properties) -> bool {
        let holds = |key, values: &[String]| properties.text(key).is_some_and(|text| values.iter().any(|v| *v == text));
        self.0.iter().all(|(key, values)| holds(key, values))
    }

    pub fn values(&self, key: &str) -> Option<&[String]> {
        self.0.iter().find(|(own, _)| *own == key).map(|(_, values)| *values)
    }

    /// Whether every event that meets these conditions meets the other's too.
    fn imply(&self, other: &Self) -> bool {
        let within = |own: &[String], others: &[String]| own.iter().all(|value| others.contains(value));
        other.0.iter().all(|(key, others)| self.values(key).is_some_and(|own| within(own, others)))
    }
}

/// The events that share one set of prices: those of a filter, or those that match none.
#[derive(Debug, Clone)]
pub struct Bucket<'a> {
    pub filter: Option<&'a ChargeFilter>,
    pub conditions: Conditions<'a>,
    pub pricing: &'a Pricing,
    pub group_keys: Vec<&'a str>,
    pub presentation_keys: Vec<&'a str>,
}

impl Bucket<'_> {
    pub fn filter_id(&self) -> Option<Id> {
        self.filter.map(|filter| filter.id)
    }

    /// Whether this filter takes an event that both match from another with as many keys.
    fn is_narrower_than(&self, other: &Self) -> bool {
        let is_older = self.filter_id() < other.filter_id();
        self.conditions.imply(&other.conditions) && (is_older || !other.conditions.imply(&self.conditions))
    }
}

/// Of the filters that match an event, those with the most keys come first. This settles a tie among them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Precedence {
    /// For a period's usage: the first listed that contains no narrower one.
    Narrowest,
    /// For the fee of a single event.
    FirstListed,
}

impl Precedence {
    /// The index of the one bucket that takes the event. The last bucket must be the one without conditions.
    pub fn choose(self, buckets: &[Bucket], properties: &Properties) -> Option<usize> {
        if buckets.len() == 1 {
            return Some(0);
        }
        let matching: Vec<_> =
            buckets.iter().enumerate().filter(|(_, bucket)| bucket.conditions.hold_for(properties)).collect();
        let keeps = |bucket: &Bucket| {
            self == Self::FirstListed || !matching.iter().any(|(_, other)| other.is_narrower_than(bucket))
        };
        let keeping = matching.iter().filter(|(_, bucket)| keeps(bucket));
        keeping.min_by_key(|(_, bucket)| Reverse(bucket.conditions.0.len())).map(|(index, _)| *index)
    }
}
