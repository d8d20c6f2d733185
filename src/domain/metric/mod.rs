//! Billable metrics: how events are turned into units.

mod input;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use input::MetricInput;

use super::Id;
use super::catalog::catalog_entry;
use super::named::named;
use super::time::Instant;

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Metric {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub description: Option<String>,
    pub aggregation: Aggregation,
    /// The event property that is aggregated. A count has none.
    pub field_name: Option<String>,
    /// Whether units carry over from one period to the next.
    pub recurring: bool,
    pub expression: Option<String>,
    pub weighted_interval: Option<WeightedInterval>,
    pub rounding_function: Option<Rounding>,
    pub rounding_precision: Option<i64>,
    pub filters: Vec<MetricFilter>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(Metric, "billable_metric");

/// An event property, and the values of it that charges may price apart.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct MetricFilter {
    pub key: String,
    pub values: Vec<String>,
}

named! {
    #[derive(Default)]
    pub enum Aggregation {
        #[default]
        Count = "count_agg",
        Sum = "sum_agg",
        Max = "max_agg",
        Latest = "latest_agg",
        UniqueCount = "unique_count_agg",
        WeightedSum = "weighted_sum_agg",
    }
}

named! {
    pub enum WeightedInterval { Seconds = "seconds" }
}

named! {
    pub enum Rounding { Round = "round", Ceil = "ceil", Floor = "floor" }
}
