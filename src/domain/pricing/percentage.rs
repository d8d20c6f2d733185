//! The percentage model: a rate on the value and a fixed amount on each transaction, with allowances and limits.

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::details::{Figure, PercentageDetails};
use crate::domain::money::{Major, Percent, Units, percent_of};
use crate::domain::wire::Exact;

#[derive(Debug, Clone, PartialEq)]
pub struct Percentage {
    pub(super) rate: Percent,
    pub(super) fixed_amount: Major,
    /// 0 when there are none.
    pub(super) free_events: u64,
    /// 0 when there is none.
    pub(super) free_amount: Units,
    pub(super) min: Option<Major>,
    pub(super) max: Option<Major>,
}

/// What the percentage model keeps of a cell's events, taken in timestamp order.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Transactions {
    allowance: Allowance,
    /// Absent when the events were not priced one by one.
    limited: Option<Limited>,
}

/// The first events of a period, as far as free events and the free amount reach.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
struct Allowance {
    events: u64,
    total: Units,
    /// How many of them left the total strictly below the free amount.
    below_free_amount: u64,
    /// The free units of a count whose free events ran out, which the free amount does not cap.
    counted: Option<Units>,
}

/// The events priced one by one, each within the limits.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
struct Limited {
    free_events: u64,
    free_value: Units,
    paying: bool,
    amount: Major,
    last_cost: Major,
}

impl Transactions {
    pub(super) fn last_cost(&self) -> Option<Major> {
        self.limited.as_ref().map(|limited| limited.last_cost)
    }
}

impl Percentage {
    pub fn has_limits(&self) -> bool {
        self.min.is_some() || self.max.is_some()
    }

    pub fn has_allowance(&self) -> bool {
        self.free_events > 0 || !self.free_amount.is_zero()
    }

    /// Whether the order of further events still matters, which it does until the allowance is used up.
    pub fn depends_on_order(&self, transactions: &Transactions) -> bool {
        let paying = transactions.limited.as_ref().is_some_and(|limited| limited.paying);
        self.is_open(&transactions.allowance) || (self.has_limits() && self.has_allowance() && !paying)
    }

    fn is_open(&self, allowance: &Allowance) -> bool {
        match self.free_events {
            0 => self.has_allowance() && allowance.total <= self.free_amount,
            free_events => allowance.events < free_events,
        }
    }

    /// Lets the next value of a sum use the allowance.
    pub fn allow(&self, transactions: &mut Transactions, value: Units) {
        let allowance = &mut transactions.allowance;
        if self.is_open(allowance) {
            allowance.events += 1;
            allowance.total = allowance.total.saturating_add(value);
            allowance.below_free_amount += u64::from(allowance.total < self.free_amount);
        }
    }

    /// Lets a count of things use the allowance, one unit each.
    pub fn allow_count(&self, transactions: &mut Transactions, count: u64) {
        if self.has_allowance() {
            transactions.allowance = Allowance {
                events: count,
                total: count.into(),
                below_free_amount: count.min(times_below(self.free_amount, Decimal::ONE)),
                counted: (1..count).contains(&self.free_events).then(|| self.free_events.into()),
            };
        }
    }

    /// Prices the next `times` events, each of `value`, within the limits.
    pub fn charge(&self, transactions: &mut Transactions, value: Units, times: u64) {
        if !self.has_limits() {
            return;
        }
        let limited = transactions.limited.get_or_insert_default();
        let free = if limited.paying { 0 } else { self.free_among(limited, value).min(times) };
        limited.free_events += free;
        limited.free_value = limited.free_value.saturating_add(value.saturating_mul(free.into()));
        let Some(others) = (times - free).checked_sub(1) else { return };

        let events_left = self.free_events == 0 || limited.free_events < self.free_events;
        let shares_allowance = !limited.paying && events_left && !self.free_amount.is_zero();
        let left = if shares_allowance { self.free_amount.saturating_sub(limited.free_value) } else { Decimal::ZERO };
        let (first, full) = (self.cost(value.saturating_sub(left)), self.cost(value));
        limited.paying = true;
        limited.amount = limited.amount.saturating_add(first).saturating_add(full.saturating_mul(others.into()));
        limited.last_cost = if others == 0 { first } else { full };
    }

    /// How many more events of this value would be free.
    fn free_among(&self, limited: &Limited, value: Units) -> u64 {
        let by_events = (self.free_events > 0).then(|| self.free_events.saturating_sub(limited.free_events));
        let left = self.free_amount.saturating_sub(limited.free_value);
        let by_amount = (!self.free_amount.is_zero()).then(|| times_below(left, value));
        by_events.into_iter().chain(by_amount).min().unwrap_or(0)
    }

    /// What one paying transaction costs.
    pub(super) fn cost(&self, value: Units) -> Major {
        let cost = percent_of(value, self.rate).saturating_add(self.fixed_amount);
        let cost = self.min.map_or(cost, |min| cost.max(min));
        self.max.map_or(cost, |max| cost.min(max))
    }

    /// The units and the number of events that cost nothing.
    fn free(&self, allowance: &Allowance) -> (Units, u64) {
        let (units, events) = match (self.free_events, self.free_amount.is_zero()) {
            (free_events, true) => (allowance.total, free_events),
            (0, false) => (allowance.total.min(self.free_amount), allowance.below_free_amount),
            (free_events, false) => {
                (allowance.total.min(self.free_amount), allowance.below_free_amount.min(free_events))
            }
        };
        (allowance.counted.unwrap_or(units), events)
    }

    pub(super) fn price(&self, units: Units, events: u64, transactions: &Transactions) -> (Major, PercentageDetails) {
        let (free_units, free_events) = self.free(&transactions.allowance);
        let paid_units = units.saturating_sub(free_units).max(Decimal::ZERO);
        let paid_events = events.saturating_sub(free_events);
        let on_value = percent_of(paid_units, self.rate);
        let fixed = if units.is_zero() { Decimal::ZERO } else { self.fixed_amount.saturating_mul(paid_events.into()) };
        let unlimited = on_value.saturating_add(fixed);
        let amount = transactions.limited.as_ref().map_or(unlimited, |limited| limited.amount);
        let details = PercentageDetails {
            units: Exact(units),
            free_units: Exact(free_units),
            paid_units: Exact(paid_units),
            free_events: Figure::Whole(free_events.min(events)),
            paid_events: Figure::Whole(paid_events),
            rate: Exact(self.rate),
            per_unit_total_amount: if free_units > units { Figure::Whole(0) } else { Figure::Exact(Exact(on_value)) },
            fixed_fee_unit_amount: Exact(if paid_events > 0 { self.fixed_amount } else { Decimal::ZERO }),
            fixed_fee_total_amount: Exact(fixed),
            min_max_adjustment_total_amount: Exact(amount.saturating_sub(unlimited)),
        };
        (amount, details)
    }

    /// The transactions as they were before the last, but with the allowance that includes it.
    pub(super) fn before_last(transactions: &Transactions) -> Transactions {
        let mut before = transactions.clone();
        if let Some(limited) = &mut before.limited {
            limited.amount = limited.amount.saturating_sub(limited.last_cost);
        }
        before
    }
}

/// How many times `value` can be added up while staying strictly below `limit`.
fn times_below(limit: Units, value: Units) -> u64 {
    let times = limit.checked_div(value).filter(|_| value > Decimal::ZERO).and_then(|times| times.ceil().to_u64());
    times.map_or(u64::MAX, |times| times.saturating_sub(1))
}
