//! The stretch of time that usage is measured over, and the weight of each moment in it.

use chrono::{SubsecRound, TimeDelta};
use rust_decimal::{Decimal, RoundingStrategy};
use serde::Serialize;

use crate::domain::money::{Units, share};
use crate::domain::period::{Period, Range};
use crate::domain::place::Timezone;
use crate::domain::plan::Plan;
use crate::domain::subscription::{Ending, Origin, Subscription};
use crate::domain::time::{Date, Instant, count_dates};

const PRORATION_DECIMALS: u32 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Window {
    pub from: Instant,
    /// Inclusive.
    pub to: Instant,
    pub timezone: Timezone,
    /// The first day of the whole billing period, of which the window may be a part.
    pub first_day: Date,
    pub period_days: i64,
    /// Whether an upgrade ends the window, which gives its last day to the new plan.
    pub ends_in_upgrade: bool,
}

impl Window {
    /// The `range` of one of the subscription's usage periods.
    pub fn new(subscription: &Subscription, period: Period, range: Range, timezone: Timezone) -> Self {
        let ends_here = subscription.terminated_at.is_some_and(|end| end <= period.end);
        Self {
            from: if range.from == subscription.start() { Self::opening(subscription) } else { range.from },
            to: range.to,
            timezone,
            first_day: period.first_day,
            period_days: period.days(),
            ends_in_upgrade: ends_here && subscription.ending == Some(Ending::Upgrade),
        }
    }

    /// What the subscription covers of the usage period that holds an instant.
    pub fn at(subscription: &Subscription, plan: &Plan, timezone: Timezone, instant: Instant) -> Self {
        let period = subscription.usage_period(plan, timezone, instant);
        Self::new(subscription, period, subscription.coverage(period), timezone)
    }

    /// The first instant whose events are the subscription's. Clients see `started_at` in milliseconds, so an event
    /// stamped with that value must count, unless that moment is still the previous plan's.
    pub fn opening(subscription: &Subscription) -> Instant {
        if subscription.origin == Origin::New { subscription.start().trunc_subsecs(3) } else { subscription.start() }
    }

    /// The days that a quantity held throughout the window pays for.
    pub fn covered_days(&self) -> i64 {
        (self.timezone.days(self.from, self.to) - i64::from(self.ends_in_upgrade)).max(0)
    }

    /// The local dates from an instant, or from the start if that is later, to the end.
    pub fn dates_from(&self, instant: Instant) -> i64 {
        count_dates(self.timezone.date(instant.max(self.from)), self.timezone.date(self.to))
    }

    /// The seconds from an instant, or from the start if that is later, to the end of the window's last second.
    pub fn seconds_from(&self, instant: Instant) -> Decimal {
        let end = self.to.trunc_subsecs(0) + TimeDelta::seconds(1);
        Decimal::new((end - instant.max(self.from)).num_microseconds().unwrap_or(i64::MAX), 6).normalize()
    }

    /// A quantity times its days, as a quantity for the whole period, rounded up at five decimals.
    pub fn prorate(&self, unit_days: Decimal) -> Units {
        share(unit_days, Decimal::ONE, self.period_days.into())
            .round_dp_with_strategy(PRORATION_DECIMALS, RoundingStrategy::ToPositiveInfinity)
    }
}
