//! Monthly recurring revenue: invoiced subscription fees, spread over the months that they pay for.

use std::collections::BTreeMap;

use chrono::Datelike;
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, dec};
use serde::Deserialize;

use super::{RecurringRevenue, Selection, add_months, month_of};
use crate::domain::currency::Currency;
use crate::domain::money::{PreciseCents, share};
use crate::domain::period::Interval;
use crate::domain::time::Date;

const WEEKS_PER_MONTH: Decimal = dec!(4.33);
const DAYS_PER_MONTH: Decimal = dec!(30.44);

/// Subscription fees that are spread alike.
#[derive(Debug, Deserialize)]
pub struct PlanRevenue {
    pub currency: Currency,
    pub interval: Interval,
    pub pay_in_advance: bool,
    pub issuing_date: Date,
    /// The days that each fee covers.
    pub days: u16,
    /// After coupons and with tax. A weekly subscription counts with the average of its fees of that month.
    pub amount: PreciseCents,
}

impl PlanRevenue {
    /// Each share with its month, which is counted from the month of issue.
    fn spread(&self) -> Vec<(i64, PreciseCents)> {
        let months = Decimal::from(self.days.max(1)) / DAYS_PER_MONTH;
        let (count, rate) = (months.ceil().to_i64().unwrap_or(1), share(self.amount, Decimal::ONE, months));
        let rest_after = |months_paid: Decimal| self.amount.saturating_sub(rate.saturating_mul(months_paid));
        match self.interval {
            Interval::Monthly => vec![(0, self.amount)],
            Interval::Weekly => vec![(0, self.amount.saturating_mul(WEEKS_PER_MONTH))],
            _ if self.pay_in_advance => {
                let left = self.share_of_month_left();
                let last = (count > 1).then(|| (count - 1, rest_after(months.floor() - Decimal::ONE + left)));
                let between = (1..count - 1).map(|month| (month, rate));
                [(0, rate.saturating_mul(left))].into_iter().chain(between).chain(last).collect()
            }
            _ => {
                let earliest = (1 - count, rest_after((count - 1).into()));
                [earliest].into_iter().chain((2 - count..=0).map(|month| (month, rate))).collect()
            }
        }
    }

    /// The day of issue included.
    fn share_of_month_left(&self) -> Decimal {
        let days = u32::from(self.issuing_date.num_days_in_month());
        share(Decimal::ONE, (days - self.issuing_date.day0()).into(), days.into())
    }
}

pub fn recurring_revenue(fees: &[PlanRevenue], selection: &Selection) -> Vec<RecurringRevenue> {
    let mut sums: BTreeMap<(Date, Currency), PreciseCents> = BTreeMap::new();
    for fee in fees {
        for (offset, amount) in fee.spread() {
            let sum = sums.entry((add_months(month_of(fee.issuing_date), offset), fee.currency)).or_default();
            *sum = sum.saturating_add(amount);
        }
    }
    sums.retain(|(month, _), _| (selection.first_month..=selection.last_month).contains(month));
    let row = |((month, currency), amount)| RecurringRevenue { month, currency: Some(currency), amount: Some(amount) };
    let blank = |month| RecurringRevenue { month, ..RecurringRevenue::default() };
    selection.fill(sums.into_iter().map(row).collect(), |row| row.month, blank)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::money::round;

    fn spread(interval: Interval, pay_in_advance: bool, issued: &str, days: u16, amount: i64) -> Vec<(i64, Decimal)> {
        let (issuing_date, amount) = (issued.parse().unwrap(), amount.into());
        let fee = PlanRevenue { currency: Currency::USD, interval, pay_in_advance, issuing_date, days, amount };
        fee.spread().into_iter().map(|(month, amount)| (month, round(amount, 2))).collect()
    }

    #[test]
    fn a_quarter_at_100_a_day_brings_3044_a_month_and_the_rest_at_its_far_end() {
        let in_arrears = spread(Interval::Quarterly, false, "2026-04-01", 90, 9000);
        assert_eq!(in_arrears, [(-2, dec!(2912)), (-1, dec!(3044)), (0, dec!(3044))]);

        let from_mid_month = spread(Interval::Quarterly, true, "2026-04-16", 91, 9100);
        assert_eq!(from_mid_month, [(0, dec!(1522)), (1, dec!(3044)), (2, dec!(4534))]);
    }

    #[test]
    fn the_months_of_a_long_period_add_up_to_its_fee() {
        for (interval, days) in [(Interval::Quarterly, 92), (Interval::Semiannual, 181), (Interval::Yearly, 366)] {
            for pay_in_advance in [false, true] {
                let months = spread(interval, pay_in_advance, "2026-04-16", days, i64::from(days) * 100);
                assert_eq!(months.iter().map(|(_, amount)| amount).sum::<Decimal>(), Decimal::from(days) * dec!(100));
            }
        }
    }
}
