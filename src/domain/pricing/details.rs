//! A fee's `amount_details`: how its amount came about, in unrounded major units.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Number;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema};

use crate::domain::wire::Exact;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum AmountDetails {
    Graduated { graduated_ranges: Vec<GraduatedRange> },
    GraduatedPercentage { graduated_percentage_ranges: Vec<PercentageRange> },
    Volume { flat_unit_amount: Exact, per_unit_amount: Exact, per_unit_total_amount: Exact },
    Package { free_units: Exact, paid_units: Exact, per_package_size: u64, per_package_unit_amount: Exact },
    Percentage(Box<PercentageDetails>),
    None {},
}

impl Default for AmountDetails {
    fn default() -> Self {
        Self::None {}
    }
}

impl utoipa::PartialSchema for AmountDetails {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new().description(Some("How the amount came about. The keys depend on the charge model.")).into()
    }
}

impl utoipa::ToSchema for AmountDetails {}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GraduatedRange {
    pub from_value: Number,
    pub to_value: Option<Number>,
    pub flat_unit_amount: Exact,
    pub per_unit_amount: Exact,
    pub units: Exact,
    pub per_unit_total_amount: Exact,
    pub total_with_flat_amount: Exact,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PercentageRange {
    pub from_value: Number,
    pub to_value: Option<Number>,
    pub flat_unit_amount: Exact,
    pub rate: Exact,
    pub units: Exact,
    pub per_unit_total_amount: Exact,
    pub total_with_flat_amount: Exact,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PercentageDetails {
    pub units: Exact,
    pub free_units: Exact,
    pub paid_units: Exact,
    pub free_events: Figure,
    pub paid_events: Figure,
    pub rate: Exact,
    pub per_unit_total_amount: Figure,
    pub fixed_fee_unit_amount: Exact,
    pub fixed_fee_total_amount: Exact,
    pub min_max_adjustment_total_amount: Exact,
}

/// A figure that Lago writes as a JSON integer in some cases and as a decimal string in others.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Figure {
    Whole(u64),
    Exact(Exact),
}

impl Figure {
    pub fn value(self) -> Decimal {
        match self {
            Self::Whole(whole) => whole.into(),
            Self::Exact(Exact(value)) => value,
        }
    }
}

/// A tier's bound as a JSON number.
pub(super) fn bound(value: Decimal) -> Number {
    value.to_string().parse().unwrap_or_else(|_| 0.into())
}
