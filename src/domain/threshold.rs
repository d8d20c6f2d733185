//! Usage thresholds: the lifetime amounts at which usage is invoiced before its period ends.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::error::{Result, ensure};
use super::input::{Edit, Flag, Integer, Text};
use super::money::Cents;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct UsageThreshold {
    pub id: Id,
    pub display_name: Option<String>,
    pub amount_cents: Cents,
    /// Repeats every `amount_cents` above the highest other threshold.
    pub recurring: bool,
    pub created_at: Instant,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct UsageThresholdInput {
    pub threshold_display_name: Text,
    pub amount_cents: Integer,
    pub recurring: Flag,
}

impl UsageThreshold {
    /// Reads a whole set. Every threshold gets a new id.
    pub fn parse_all(inputs: &[UsageThresholdInput], now: Instant) -> Result<Vec<Self>> {
        const FIELD: &str = "usage_thresholds";
        ensure(inputs.iter().all(|input| input.amount_cents.get().is_some()), FIELD, "missing_amount_cents")?;
        let mut seen = std::collections::HashSet::new();
        let distinct = inputs.iter().all(|input| seen.insert((input.amount_cents.value(), input.recurring.is_true())));
        ensure(distinct, FIELD, "duplicated_values")?;
        let recurring = inputs.iter().filter(|input| input.recurring.is_true());
        ensure(recurring.count() <= 1, FIELD, "multiple_recurring_thresholds")?;
        inputs.iter().map(|input| Self::parse(input, now)).collect()
    }

    fn parse(input: &UsageThresholdInput, now: Instant) -> Result<Self> {
        let (mut edit, mut amount_cents) = (Edit::creating(), Cents::ZERO);
        edit.cents("amount_cents", input.amount_cents, 1, &mut amount_cents);
        edit.finish()?;
        let display_name = input.threshold_display_name.clone().value();
        Ok(Self { id: new_id(), display_name, amount_cents, recurring: input.recurring.is_true(), created_at: now })
    }
}
