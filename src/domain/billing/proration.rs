//! A number of days out of a period.

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::domain::money::{Cents, PreciseCents, parse_decimal, round, share};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proration {
    pub days: i64,
    pub period_days: i64,
}

impl Proration {
    pub fn of(self, whole: Decimal) -> Decimal {
        round(share(whole, self.days.into(), self.period_days.into()), 15)
    }

    /// The days at the day price, as Lago computes it: in binary floating point. That decides which way an amount
    /// of exactly half a cent is rounded, so it is the one place where money meets a float.
    pub fn at_day_price(self, amount: Cents) -> PreciseCents {
        if self.days == self.period_days {
            return amount.precise();
        }
        let cents = amount.0 as f64 / self.period_days as f64 * self.days as f64;
        parse_decimal(&cents.to_string()).unwrap_or_default()
    }
}
