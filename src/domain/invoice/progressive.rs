//! Progressive billing: which thresholds lifetime usage has passed, and the credit for what was invoiced early.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{CreditKind, Statement};
use crate::domain::Id;
use crate::domain::fee::{Fee, FeeType, Item};
use crate::domain::money::{Cents, share};
use crate::domain::threshold::UsageThreshold;

/// How many passes of a recurring threshold are listed at most: the latest ones.
const MAX_MILESTONES: i64 = 1000;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReachedThreshold {
    pub threshold: UsageThreshold,
    pub lifetime_usage: Cents,
}

/// What a chain of subscriptions has used, before tax.
#[derive(Debug, Default, Clone, Copy)]
pub struct LifetimeUsage {
    pub historical: Cents,
    pub invoiced: Cents,
    pub current: Cents,
}

/// A level of lifetime usage, and how far it has been reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Milestone {
    pub threshold_id: Id,
    pub amount: Cents,
    pub completion: Decimal,
}

impl LifetimeUsage {
    pub fn total(self) -> Cents {
        self.historical + self.invoiced + self.current
    }

    /// The thresholds passed since the period's last progressive invoice, whose fees were `billed`.
    pub fn newly_passed(self, thresholds: &[UsageThreshold], billed: Cents) -> Vec<ReachedThreshold> {
        let (before, now, last_step) = (Self { current: billed, ..self }.total(), self.total(), last_step(thresholds));
        let is_passed = |threshold: &&UsageThreshold| match threshold.recurring {
            false => before < threshold.amount_cents && threshold.amount_cents <= now,
            true => passes(threshold, now - last_step) > passes(threshold, before - last_step),
        };
        let passed = thresholds.iter().filter(is_passed);
        passed.map(|threshold| ReachedThreshold { threshold: threshold.clone(), lifetime_usage: now }).collect()
    }

    /// The steps in ascending order, then each pass of the recurring threshold up to the next one.
    pub fn milestones(self, thresholds: &[UsageThreshold]) -> Vec<Milestone> {
        let (total, last_step) = (self.total(), last_step(thresholds));
        let milestone = |threshold: &UsageThreshold, from: Cents, amount: Cents| {
            let completion = share(Decimal::ONE, (total - from).precise(), (amount - from).precise());
            Milestone { threshold_id: threshold.id, amount, completion: completion.clamp(Decimal::ZERO, Decimal::ONE) }
        };
        let mut steps: Vec<_> = thresholds.iter().filter(|threshold| !threshold.recurring).collect();
        steps.sort_by_key(|step| step.amount_cents);
        let starts = [Cents::ZERO].into_iter().chain(steps.iter().map(|step| step.amount_cents));
        let mut milestones: Vec<_> =
            steps.iter().zip(starts).map(|(step, from)| milestone(step, from, step.amount_cents)).collect();
        if let Some(recurring) = thresholds.iter().find(|threshold| threshold.recurring) {
            let level = |pass: i64| last_step + Cents(recurring.amount_cents.0.saturating_mul(pass));
            let done = passes(recurring, total - last_step);
            let listed = (done - MAX_MILESTONES).max(0)..=done;
            milestones.extend(listed.map(|pass| milestone(recurring, level(pass), level(pass + 1))));
        }
        milestones
    }
}

fn last_step(thresholds: &[UsageThreshold]) -> Cents {
    thresholds.iter().filter(|threshold| !threshold.recurring).map(|step| step.amount_cents).max().unwrap_or_default()
}

fn passes(recurring: &UsageThreshold, above_last_step: Cents) -> i64 {
    above_last_step.0.max(0).checked_div(recurring.amount_cents.0).unwrap_or_default()
}

impl Statement {
    /// Deducts up to `available` for the usage that an earlier progressive invoice of the period has billed.
    /// Returns the excess, which this invoice's fees for the same charges do not cover.
    pub fn credit_progressive(&mut self, earlier: &Statement, available: Cents) -> Cents {
        let was_billed = |fee: &Fee| {
            let same_charge =
                |old: &Fee| (old.subscription_id, old.origin_charge_id) == (fee.subscription_id, fee.origin_charge_id);
            fee.fee_type == FeeType::Charge && earlier.fees.iter().any(same_charge)
        };
        let billed_again: Cents = self.fees.iter().filter(|fee| was_billed(fee)).map(|fee| fee.amount_cents).sum();
        let amount = available.min(billed_again);
        if amount.is_positive() {
            for fee in self.fees.iter_mut() {
                let old = earlier.fees.iter().find(|old| old.bills_the_same_as(fee));
                fee.discount(old.map_or(Decimal::ZERO, |old| old.amount_cents.precise()));
            }
            let (id, number) = (earlier.invoice.id, &earlier.invoice.number);
            self.add_credit(
                CreditKind::Progressive,
                id,
                Item { id, code: number.clone(), name: number.clone(), ..Item::default() },
                amount,
            );
        }
        available - amount
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    fn thresholds() -> Vec<UsageThreshold> {
        let threshold =
            |amount, recurring| UsageThreshold { amount_cents: Cents(amount), recurring, ..UsageThreshold::default() };
        vec![threshold(3000, false), threshold(1000, false), threshold(5000, true)]
    }

    #[test]
    fn a_recurring_threshold_counts_from_the_last_step() {
        for (billed, current, passed) in [
            (0, 999, vec![]),
            (0, 1000, vec![1000]),
            (1000, 7999, vec![3000]),
            (3000, 5000, vec![]),
            (3000, 8000, vec![5000]),
            (8000, 12_999, vec![]),
            (0, 13_000, vec![3000, 1000, 5000]),
        ] {
            let usage = LifetimeUsage { current: Cents(current), ..LifetimeUsage::default() };
            let reached = usage.newly_passed(&thresholds(), Cents(billed));
            assert_eq!(
                reached.iter().map(|one| one.threshold.amount_cents.0).collect::<Vec<_>>(),
                passed,
                "{billed} to {current}"
            );
        }
    }

    #[test]
    fn milestones_show_the_way_to_the_next_level() {
        for (total, shown) in [
            (2000, vec![(1000, dec!(1)), (3000, dec!(0.5)), (8000, dec!(0))]),
            (9000, vec![(1000, dec!(1)), (3000, dec!(1)), (8000, dec!(1)), (13_000, dec!(0.2))]),
        ] {
            let milestones =
                LifetimeUsage { historical: Cents(total), ..LifetimeUsage::default() }.milestones(&thresholds());
            assert_eq!(milestones.iter().map(|one| (one.amount.0, one.completion)).collect::<Vec<_>>(), shown);
        }
    }
}
