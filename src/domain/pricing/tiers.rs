//! The tiered models: graduated, graduated percentage and volume.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::AmountDetails;
use super::details::{GraduatedRange, PercentageRange, bound};
use super::price::per_unit;
use crate::domain::money::{Major, Units, percent_of, share};
use crate::domain::wire::Exact;

/// Ranges in ascending order, the last of them open.
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Tiers(pub(super) Vec<Tier>);

#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub(super) struct Tier {
    pub from: Units,
    /// Inclusive.
    pub to: Option<Units>,
    /// An amount for each unit, or a rate.
    pub price: Decimal,
    pub flat_amount: Major,
}

fn total(amounts: impl Iterator<Item = Major>) -> Major {
    amounts.fold(Decimal::ZERO, Decimal::saturating_add)
}

impl Tiers {
    /// The tiers that a quantity reaches, the first always among them, with the units that each holds.
    fn filled(&self, units: Units) -> impl Iterator<Item = (&Tier, Units)> {
        self.0.iter().scan(Some(Decimal::ZERO), move |floor, tier| {
            let passed = tier.to.filter(|to| *to < units);
            let floor = std::mem::replace(floor, passed)?;
            Some((tier, passed.unwrap_or(units).saturating_sub(floor)))
        })
    }

    fn without_flat_amounts(&self, units: Units) -> Major {
        total(self.filled(units).map(|(tier, units)| units.saturating_mul(tier.price)))
    }

    fn flat_amounts(&self, units: Units) -> Major {
        total(self.filled(units).map(|(tier, _)| tier.flat_amount))
    }

    pub(super) fn graduated(&self, units: Units) -> (Major, AmountDetails) {
        let range = |(tier, units): (&Tier, Units)| {
            let usage = units.saturating_mul(tier.price);
            GraduatedRange {
                from_value: bound(tier.from),
                to_value: tier.to.map(bound),
                flat_unit_amount: Exact(tier.flat_amount),
                per_unit_amount: Exact(if units.is_zero() { Decimal::ZERO } else { tier.price }),
                units: Exact(units),
                per_unit_total_amount: Exact(usage),
                total_with_flat_amount: Exact(usage.saturating_add(tier.flat_amount)),
            }
        };
        let graduated_ranges: Vec<_> = self.filled(units).map(range).collect();
        let amount = total(graduated_ranges.iter().map(|range| range.total_with_flat_amount.0));
        (amount, AmountDetails::Graduated { graduated_ranges })
    }

    pub(super) fn graduated_percentage(&self, units: Units) -> (Major, Vec<PercentageRange>) {
        let range = |(tier, units): (&Tier, Units)| {
            let usage = percent_of(units, tier.price);
            PercentageRange {
                from_value: bound(tier.from),
                to_value: tier.to.map(bound),
                flat_unit_amount: Exact(tier.flat_amount),
                rate: Exact(tier.price),
                units: Exact(units),
                per_unit_total_amount: Exact(usage),
                total_with_flat_amount: Exact(usage.saturating_add(tier.flat_amount)),
            }
        };
        let ranges: Vec<_> = self.filled(units).map(range).collect();
        (total(ranges.iter().map(|range| range.total_with_flat_amount.0)), ranges)
    }

    /// Prices all `units` in the one tier that holds `level`.
    pub(super) fn volume(&self, units: Units, level: Units) -> (Major, AmountDetails) {
        let tier = self.filled(level).last().map(|(tier, _)| *tier).unwrap_or_default();
        let usage = units.saturating_mul(tier.price);
        let details = AmountDetails::Volume {
            flat_unit_amount: Exact(tier.flat_amount),
            per_unit_amount: Exact(per_unit(usage, level)),
            per_unit_total_amount: Exact(usage),
        };
        (if level < Decimal::ZERO { Decimal::ZERO } else { usage.saturating_add(tier.flat_amount) }, details)
    }
}

/// A prorated level moving through graduated tiers: unprorated units find the tier, and each pays for its days.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Climb {
    level: Units,
    highest: Units,
    /// Each change's price times its days. Dividing once, at the end, keeps thirds exact.
    amount_days: Decimal,
    period_days: Decimal,
}

impl Climb {
    pub fn over(period_days: i64) -> Self {
        Self { period_days: period_days.into(), ..Self::default() }
    }

    /// Moves the level by `change`, which is paid for or credited for `days`.
    pub fn step(&mut self, tiers: &Tiers, change: Units, days: Decimal) {
        let before = tiers.without_flat_amounts(self.level);
        self.level = self.level.saturating_add(change);
        self.highest = self.highest.max(self.level);
        let price = tiers.without_flat_amounts(self.level).saturating_sub(before);
        self.amount_days = self.amount_days.saturating_add(price.saturating_mul(days));
    }

    /// One change up to `level`, which weighs `prorated` units.
    pub(super) fn in_one_step(tiers: &Tiers, level: Units, prorated: Units) -> Self {
        let amount_days = match tiers.0.first() {
            Some(first) if level.is_zero() => prorated.saturating_mul(first.price),
            _ => share(tiers.without_flat_amounts(level), prorated, level),
        };
        Self { level, highest: level, amount_days, period_days: Decimal::ONE }
    }

    pub(super) fn amount(&self, tiers: &Tiers, prorated: Units) -> Major {
        if prorated.is_zero() {
            tiers.flat_amounts(Decimal::ZERO)
        } else if self.level < Decimal::ZERO {
            Decimal::ZERO
        } else {
            let usage = per_unit(self.amount_days, self.period_days).max(Decimal::ZERO);
            usage.saturating_add(tiers.flat_amounts(self.highest))
        }
    }
}
