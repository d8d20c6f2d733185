//! A coupon in a customer's hands, and what it takes off an invoice.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{Coupon, CouponTerms, CouponTermsInput, Frequency};
use crate::domain::error::Result;
use crate::domain::input::{Edit, Raw, Text};
use crate::domain::invoice::{CreditKind, Statement};
use crate::domain::money::{Cents, PreciseCents, percent_of, round, share};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct AppliedCoupon {
    pub id: Id,
    pub customer_id: Id,
    pub coupon_id: Id,
    pub terms: CouponTerms,
    /// What is left of a fixed amount that is given once.
    pub remaining_cents: Option<Cents>,
    /// How many more invoices a recurring coupon discounts.
    pub remaining_turns: Option<i64>,
    /// Taken away rather than used up, so no void brings it back.
    pub is_removed: bool,
    pub created_at: Instant,
    pub terminated_at: Option<Instant>,
}

/// An applied coupon with its coupon.
#[derive(Debug, Clone)]
pub struct Held {
    pub applied: AppliedCoupon,
    pub coupon: Coupon,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct AppliedCouponInput {
    pub external_customer_id: Text,
    pub coupon_code: Text,
    #[serde(flatten)]
    pub overrides: CouponTermsInput,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct AppliedCouponFilter {
    pub status: Text,
    pub external_customer_id: Text,
    pub coupon_code: Raw,
}

impl Held {
    pub fn new(coupon: Coupon, customer_id: Id, overrides: CouponTermsInput, now: Instant) -> Result<Self> {
        let (mut edit, mut terms) = (Edit::updating(), coupon.terms);
        terms.edit(&mut edit, overrides.without_nulls());
        edit.finish()?;
        let applied = AppliedCoupon {
            id: new_id(),
            customer_id,
            coupon_id: coupon.id,
            terms,
            remaining_cents: terms.amount_cents.filter(|_| terms.is_fixed() && terms.frequency == Frequency::Once),
            remaining_turns: terms.frequency_duration,
            created_at: now,
            ..AppliedCoupon::default()
        };
        Ok(Self { applied, coupon })
    }

    /// Undoes one use, whose invoice was voided.
    pub fn give_back(&mut self, amount: Cents, now: Instant) {
        let Self { applied, coupon } = self;
        applied.remaining_cents = applied.remaining_cents.map(|left| left + amount);
        applied.count_turns(1);
        if !applied.is_removed && coupon.terminated_at(now).or(coupon.deleted_at).is_none() {
            applied.terminated_at = None;
        }
    }

    /// Discounts the statement, and says whether it did. Otherwise the coupon is passed over unused.
    fn spend(&mut self, statement: &mut Statement, now: Instant) -> bool {
        let Self { applied, coupon } = self;
        let (terms, subtotal) = (applied.terms, statement.invoice.sub_total_excluding_taxes());
        let base: PreciseCents = match coupon.is_limited() {
            true => statement.fees.iter().filter(|fee| coupon.covers(fee)).map(|fee| fee.net()).sum(),
            false => subtotal.precise(),
        };
        let is_foreign = terms.is_fixed() && terms.amount_currency != Some(statement.invoice.currency);
        if is_foreign || !subtotal.is_positive() || !Cents::round(base).is_positive() {
            return false;
        }
        let offered = match terms.is_fixed() {
            true => applied.remaining_cents.or(terms.amount_cents).unwrap_or_default(),
            false => Cents::round(percent_of(base, terms.percentage_rate.unwrap_or_default())),
        };
        let amount = offered.min(Cents::round(base)).min(subtotal);
        for fee in statement.fees.iter_mut().filter(|fee| coupon.covers(fee)) {
            fee.discount(round(share(amount.precise(), fee.net(), base), 5));
        }
        statement.add_credit(CreditKind::Coupon, applied.id, coupon.item(), amount);
        applied.note_use(amount, now);
        true
    }
}

impl AppliedCoupon {
    pub fn remove(&mut self, now: Instant) {
        self.terminated_at.get_or_insert(now);
        self.is_removed = true;
    }

    fn note_use(&mut self, amount: Cents, now: Instant) {
        self.remaining_cents = self.remaining_cents.map(|left| left - amount);
        self.count_turns(-1);
        let is_used_up = match self.terms.frequency {
            Frequency::Once => self.remaining_cents.is_none_or(Cents::is_zero),
            Frequency::Recurring => self.remaining_turns == Some(0),
            Frequency::Forever => false,
        };
        self.terminated_at = is_used_up.then_some(now);
    }

    fn count_turns(&mut self, change: i64) {
        if self.terms.frequency == Frequency::Recurring {
            self.remaining_turns = self.remaining_turns.map(|turns| turns + change);
        }
    }
}

/// Spends active coupons, given oldest first: those limited to metrics, then to plans, then the rest.
/// Returns the ones that were used.
pub fn discount(statement: &mut Statement, mut held: Vec<Held>, now: Instant) -> Vec<AppliedCoupon> {
    held.sort_by_key(|held| (held.coupon.metric_ids.is_empty(), held.coupon.plan_ids.is_empty()));
    held.into_iter().filter_map(|mut held| held.spend(statement, now).then_some(held.applied)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rust_decimal::dec;

    use super::*;
    use crate::domain::coupon::CouponType;
    use crate::domain::currency::Currency;
    use crate::domain::invoice::taxed;

    fn held(terms: CouponTerms) -> Held {
        Held::new(Coupon { terms, ..Coupon::default() }, new_id(), Default::default(), Instant::default()).unwrap()
    }

    fn fixed(amount: i64) -> Held {
        let amount_currency = Some(Currency::default());
        held(CouponTerms { amount_cents: Some(Cents(amount)), amount_currency, ..CouponTerms::default() })
    }

    fn percent(rate: i64) -> Held {
        let percentage_rate = Some(rate.into());
        held(CouponTerms { coupon_type: CouponType::Percentage, percentage_rate, ..CouponTerms::default() })
    }

    #[test]
    fn each_coupon_is_spread_over_what_the_earlier_ones_left() {
        for (coupons, shares, subtotal) in [
            (vec![fixed(1000)], [dec!(666.66667), dec!(333.33333)], 8000),
            (vec![fixed(1000), percent(10)], [dec!(1200), dec!(600)], 7200),
            (vec![fixed(20_000), percent(10)], [dec!(6000), dec!(3000)], 0),
        ] {
            let mut statement = taxed(&[6000, 3000], &[]);
            discount(&mut statement, coupons, Instant::default());
            assert_eq!(statement.fees.iter().map(|fee| fee.precise_coupons_cents).collect::<Vec<_>>(), shares);
            assert_eq!(statement.invoice.sub_total_excluding_taxes(), Cents(subtotal));
        }
    }

    proptest! {
        #![proptest_config(crate::domain::seeded(200))]

        #[test]
        fn fixed_coupons_lose_exactly_what_the_invoice_gains(
            fees in prop::collection::vec(0..5000_i64, 1..5),
            amounts in prop::collection::vec(1..5000_i64, 1..4),
        ) {
            let mut statement = taxed(&fees, &[]);
            let used = discount(&mut statement, amounts.iter().copied().map(fixed).collect(), Instant::default());
            let lost: Cents = used.iter().map(|used| used.terms.amount_cents.unwrap() - used.remaining_cents.unwrap()).sum();
            prop_assert_eq!(lost, statement.invoice.coupons_amount_cents);
            prop_assert_eq!(lost.0, fees.iter().sum::<i64>().min(amounts.iter().sum()));
        }
    }
}
