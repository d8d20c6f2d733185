//! The running result of one aggregation, in constant space.

use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize};

use super::presence::{ActiveInterval, Change};
use super::{Meter, Position, Window};
use crate::domain::metric::Aggregation;
use crate::domain::money::{Units, share};

const SECONDS_PER_DAY: i64 = 86_400;
const WEIGHTED_DECIMALS: u32 = 20;

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Aggregate {
    pub events: u64,
    /// The events that are not carried over from earlier periods.
    pub period_events: u64,
    /// The count, sum, largest or latest value, or the closing level.
    pub total: Units,
    /// Units times their seconds in a weighted sum, and times their days when prorated.
    pub weighted: Decimal,
    pub latest: Option<Position>,
}

impl Aggregate {
    /// Takes in an event. Its value is of no use to a unique count, which is moved by [`Self::toggle`].
    pub fn add(&mut self, meter: &Meter, value: Units, at: Position) {
        self.total = match meter.aggregation {
            Aggregation::Count | Aggregation::Sum | Aggregation::WeightedSum => self.total.saturating_add(value),
            Aggregation::Max if self.events == 0 || value > self.total => value,
            Aggregation::Latest if Some(at) > self.latest => value,
            Aggregation::Max | Aggregation::Latest | Aggregation::UniqueCount => self.total,
        };
        let weight = match meter.aggregation {
            Aggregation::WeightedSum => Some(meter.window.seconds_from(at.timestamp)),
            Aggregation::Sum if meter.prorated => Some(meter.days_paid(at.timestamp).into()),
            _ => None,
        };
        if let Some(weight) = weight {
            self.weighted = self.weighted.saturating_add(value.saturating_mul(weight));
        }
        self.events += 1;
        self.period_events += u64::from(at.timestamp >= meter.window.from);
        self.latest = self.latest.max(Some(at));
    }

    /// Follows a value of a unique count as it is added or removed.
    pub fn toggle(&mut self, change: Change, prorated_in: Option<&Window>) {
        self.total += if change.after.is_open() { Decimal::ONE } else { Decimal::NEGATIVE_ONE };
        if let Some(window) = prorated_in {
            let days = |interval: ActiveInterval| interval.days(window);
            self.weighted += Decimal::from(days(change.after) - change.before.map_or(0, days));
        }
    }

    /// The quantity, before proration and rounding.
    pub fn units(&self, meter: &Meter) -> Units {
        match meter.aggregation {
            Aggregation::Latest => self.total.max(Decimal::ZERO),
            Aggregation::WeightedSum => {
                share(self.weighted, Decimal::ONE, (meter.window.period_days * SECONDS_PER_DAY).into())
                    .round_dp_with_strategy(WEIGHTED_DECIMALS, RoundingStrategy::ToPositiveInfinity)
            }
            _ => self.total,
        }
    }
}
