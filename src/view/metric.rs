//! Billable metrics.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::metric::{Aggregation, Metric, MetricFilter, Rounding, WeightedInterval};
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct MetricView {
    lago_id: Uuid,
    name: String,
    code: String,
    description: Option<String>,
    aggregation_type: Aggregation,
    field_name: Option<String>,
    expression: Option<String>,
    recurring: bool,
    weighted_interval: Option<WeightedInterval>,
    rounding_function: Option<Rounding>,
    rounding_precision: Option<i64>,
    filters: Vec<MetricFilter>,
    #[serde(flatten)]
    #[schema(value_type = MetricCounts)]
    counts: Option<MetricCounts>,
    created_at: Seconds,
}

/// Always 0: Lago no longer fills these counts, but its SDKs expect them.
#[derive(Debug, Default, Serialize, ToSchema)]
#[serde(default)]
struct MetricCounts {
    active_subscriptions_count: u8,
    draft_invoices_count: u8,
    plans_count: u8,
}

impl MetricView {
    pub fn new(metric: &Metric) -> Self {
        Self { counts: Some(MetricCounts::default()), ..Self::without_counts(metric) }
    }

    pub fn without_counts(metric: &Metric) -> Self {
        Self {
            lago_id: metric.id,
            name: metric.name.clone(),
            code: metric.code.clone(),
            description: metric.description.clone(),
            aggregation_type: metric.aggregation,
            field_name: metric.field_name.clone(),
            expression: metric.expression.clone(),
            recurring: metric.recurring,
            weighted_interval: metric.weighted_interval,
            rounding_function: metric.rounding_function,
            rounding_precision: metric.rounding_precision,
            filters: metric.filters.clone(),
            counts: None,
            created_at: Seconds(metric.created_at),
        }
    }
}
