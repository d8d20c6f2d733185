//! The hourly report of events that were stored although something is wrong with them.

use serde::Serialize;

use super::Event;
use crate::domain::catalog::Registry;
use crate::domain::metric::{Metric, MetricFilter};
use crate::domain::usage::Unusable;

/// Transaction ids, by what is wrong with their events.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct FaultReport {
    invalid_code: Vec<String>,
    missing_aggregation_property: Vec<String>,
    /// Always null. Lago's clients expect the key.
    missing_group_key: (),
    invalid_filter_values: Vec<String>,
}

impl FaultReport {
    pub fn new<'a>(events: impl IntoIterator<Item = &'a Event>, metrics: &Registry<Metric>) -> Self {
        let mut report = Self::default();
        for event in events {
            let id = || event.transaction_id.clone();
            let Some(metric) = metrics.find(&event.code) else {
                report.invalid_code.push(id());
                continue;
            };
            let lacks_value = metric.value_of(&event.properties).is_err_and(|why| why != Unusable::UnknownOperation);
            report.missing_aggregation_property.extend(lacks_value.then(id));
            let is_undeclared = |filter: &MetricFilter| {
                event.properties.text(&filter.key).is_some_and(|text| !filter.values.iter().any(|value| *value == text))
            };
            report.invalid_filter_values.extend(metric.filters.iter().any(is_undeclared).then(id));
        }
        report
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
