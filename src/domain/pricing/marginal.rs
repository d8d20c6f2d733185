//! The price of one event, for charges paid in advance.

use rust_decimal::Decimal;

use super::details::{Figure, PercentageDetails, PercentageRange};
use super::price::per_unit;
use super::{AmountDetails, Metered, Percentage, Price, Prices, Pricing};
use crate::domain::money::{Major, Units, round};
use crate::domain::wire::Exact;

/// What one event adds to its cell.
#[derive(Debug, Default, Clone, Copy)]
pub struct Step {
    /// The quantity to bill, prorated if the charge is.
    pub billable: Units,
    /// The quantity that the fee shows.
    pub shown: Units,
    pub declared_amount: Major,
    /// The cell's first event also pays what is due at zero usage.
    pub is_first: bool,
}

impl Pricing {
    /// The price of `usage`, which includes the event, less the price without it.
    pub fn price_event(&self, usage: &Metered, step: Step) -> Price {
        let before = Metered {
            units: usage.units.saturating_sub(step.billable),
            events: usage.events.saturating_sub(1),
            transactions: Percentage::before_last(&usage.transactions),
            ..Metered::default()
        };
        let (amount, details) = match &self.prices {
            Prices::Standard(price) => (step.billable.saturating_mul(*price), AmountDetails::default()),
            Prices::Dynamic => (step.declared_amount, AmountDetails::default()),
            Prices::Percentage(percentage) => {
                let price = |usage: &Metered| percentage.price(usage.units, usage.events, &usage.transactions);
                let ((with, details), (without, earlier)) = (price(usage), price(&before));
                let amount = usage.transactions.last_cost().unwrap_or(with.saturating_sub(without));
                (amount, AmountDetails::Percentage(Box::new(percentage_added(&details, &earlier))))
            }
            Prices::GraduatedPercentage(tiers) => {
                let (with, ranges) = tiers.graduated_percentage(usage.units);
                let (without, earlier) =
                    if step.is_first { Default::default() } else { tiers.graduated_percentage(before.units) };
                let added = ranges.into_iter().enumerate().map(|(tier, range)| range_added(range, earlier.get(tier)));
                let details = AmountDetails::GraduatedPercentage { graduated_percentage_ranges: added.collect() };
                (with.saturating_sub(without), details)
            }
            Prices::Package(_) | Prices::Graduated(_) | Prices::Volume(_) => {
                let without = if step.is_first { Decimal::ZERO } else { self.amount(&before).0 };
                (self.amount(usage).0.saturating_sub(without), AmountDetails::default())
            }
        };
        Price::new(step.shown, amount, step.shown, details)
    }

    /// What an event costs with no regard to history or allowances. Only standard and percentage prices can say.
    pub fn price_alone(&self, units: Units) -> Option<Price> {
        let amount = match &self.prices {
            Prices::Standard(price) => units.saturating_mul(*price),
            Prices::Percentage(percentage) => percentage.cost(units),
            _ => return None,
        };
        let amount = if units < Decimal::ZERO { Decimal::ZERO } else { amount };
        Some(Price::new(units, amount, units, AmountDetails::default()))
    }
}

fn minus(with: Exact, without: Exact) -> Exact {
    Exact(with.0.saturating_sub(without.0))
}

fn percentage_added(with: &PercentageDetails, without: &PercentageDetails) -> PercentageDetails {
    let added = |field: fn(&PercentageDetails) -> Exact| minus(field(with), field(without));
    let (units, paid_units) = (added(|details| details.units), added(|details| details.paid_units));
    PercentageDetails {
        units,
        free_units: minus(units, paid_units),
        paid_units,
        free_events: Figure::Exact(added(|details| Exact(details.free_events.value()))),
        paid_events: Figure::Exact(added(|details| Exact(details.paid_events.value()))),
        rate: with.rate,
        per_unit_total_amount: Figure::Exact(added(|details| Exact(details.per_unit_total_amount.value()))),
        fixed_fee_unit_amount: with.fixed_fee_unit_amount,
        fixed_fee_total_amount: added(|details| details.fixed_fee_total_amount),
        min_max_adjustment_total_amount: added(|details| details.min_max_adjustment_total_amount),
    }
}

fn range_added(mut range: PercentageRange, earlier: Option<&PercentageRange>) -> PercentageRange {
    if let Some(earlier) = earlier {
        range.units = minus(range.units, earlier.units);
        range.flat_unit_amount = minus(range.flat_unit_amount, earlier.flat_unit_amount);
        range.total_with_flat_amount = minus(range.total_with_flat_amount, earlier.total_with_flat_amount);
    }
    // Despite its name, Lago makes this an average here.
    range.per_unit_total_amount = Exact(round(per_unit(range.total_with_flat_amount.0, range.units.0), 2));
    range
}
