//! Amounts. Nothing here passes through a float.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A quantity of whatever is billed.
pub type Units = Decimal;
/// A rate out of 100.
pub type Percent = Decimal;
/// An unrounded amount in minor units.
pub type PreciseCents = Decimal;
/// An unrounded amount in major units: dollars, not cents.
pub type Major = Decimal;

/// A whole number of a currency's minor units.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
pub struct Cents(pub i64);

impl Cents {
    pub const ZERO: Self = Self(0);
    /// The largest amount accepted or computed for one item: the last integer that every JSON client reads exactly.
    pub const MAX: Self = Self((1 << 53) - 1);

    /// Rounds half away from zero.
    pub fn round(precise: PreciseCents) -> Self {
        Self::truncate(round(precise, 0))
    }

    pub fn truncate(precise: PreciseCents) -> Self {
        Self(within_limits(precise).trunc().to_i64().unwrap_or_default())
    }

    pub fn precise(self) -> PreciseCents {
        self.0.into()
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub fn is_zero(self) -> bool {
        self.0 == 0
    }
}

impl From<i64> for Cents {
    fn from(minor_units: i64) -> Self {
        Self(minor_units)
    }
}

impl Add for Cents {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Cents {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Cents {
    type Output = Self;
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl AddAssign for Cents {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Cents {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Cents {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

/// Holds an amount within [`Cents::MAX`], so that adding and taxing it cannot overflow.
pub fn within_limits(precise: PreciseCents) -> PreciseCents {
    precise.clamp(-Cents::MAX.precise(), Cents::MAX.precise())
}

/// Rounds half away from zero.
pub fn round(value: Decimal, decimals: u32) -> Decimal {
    value.round_dp_with_strategy(decimals, RoundingStrategy::MidpointAwayFromZero)
}

/// `amount × part / whole`, or 0 when the whole is 0.
pub fn share(amount: Decimal, part: Decimal, whole: Decimal) -> Decimal {
    // Multiplying first keeps an exact result exact; dividing first is for products too large to hold.
    match amount.checked_mul(part) {
        Some(product) => product.checked_div(whole),
        None => part.checked_div(whole).map(|ratio| amount.saturating_mul(ratio)),
    }
    .unwrap_or_default()
}

pub fn percent_of(amount: Decimal, rate: Percent) -> Decimal {
    share(amount, rate, Decimal::ONE_HUNDRED)
}

/// Reads a plain or scientific decimal. Digits past the 28th are rounded.
pub fn parse_decimal(text: &str) -> Option<Decimal> {
    let plain = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
    if text.len() > 200 || !text.bytes().all(plain) {
        return None;
    }
    if text.contains(['e', 'E']) { Decimal::from_scientific(text).ok() } else { text.parse().ok() }
}

/// A decimal as the API writes it: plain, without trailing zeros, but with one decimal at least.
pub fn decimal_text(value: Decimal) -> String {
    let value = value.normalize();
    if value.scale() == 0 { format!("{value}.0") } else { value.to_string() }
}
