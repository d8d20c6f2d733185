//! The one period calculator. Periods are runs of whole local dates, and they tile time.

use chrono::{Datelike, Months, TimeDelta};
use serde::{Deserialize, Serialize};

use super::named::named;
use super::place::Timezone;
use super::time::{Date, Instant, TICK, add_days, count_dates};

named! {
    #[derive(Default)]
    pub enum Interval {
        Weekly = "weekly",
        #[default]
        Monthly = "monthly",
        Quarterly = "quarterly",
        Semiannual = "semiannual",
        Yearly = "yearly",
    }
}

impl Interval {
    pub fn per_year(self) -> i32 {
        self.months().map_or(52, |months| 12 / months)
    }

    /// Whether charges may be billed monthly within it.
    pub fn is_long(self) -> bool {
        matches!(self, Self::Semiannual | Self::Yearly)
    }

    fn months(self) -> Option<i32> {
        match self {
            Self::Weekly => None,
            Self::Monthly => Some(1),
            Self::Quarterly => Some(3),
            Self::Semiannual => Some(6),
            Self::Yearly => Some(12),
        }
    }
}

named! {
    #[derive(Default)]
    pub enum BillingTime {
        /// Periods start on a Monday, or on the first of a month, quarter, half-year or year.
        #[default]
        Calendar = "calendar",
        /// Periods start on the anniversaries of the subscription.
        Anniversary = "anniversary",
    }
}

/// A span of time that includes both of its ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    pub from: Instant,
    pub to: Instant,
}

impl Range {
    pub fn contains(self, instant: Instant) -> bool {
        (self.from..=self.to).contains(&instant)
    }

    pub fn middle(self) -> Instant {
        self.from + (self.to - self.from) / 2
    }

    pub fn is_empty(self) -> bool {
        self.from >= self.to
    }
}

/// A whole billing period, however little of it a subscription covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Period {
    pub first_day: Date,
    pub last_day: Date,
    /// Local midnight of the first day.
    pub start: Instant,
    /// The last instant of the last day.
    pub end: Instant,
}

impl Period {
    pub fn days(self) -> i64 {
        count_dates(self.first_day, self.last_day)
    }

    /// How far a change of timezone can move its start. The date of an anchor moves by up to two days, and where
    /// that takes it from 27 February to 1 March, later anniversaries move by five.
    pub fn widest_drift(self) -> TimeDelta {
        TimeDelta::days(if self.days() > 7 { 5 } else { 2 }) + TimeDelta::hours(3)
    }

    pub fn next_start(self) -> Instant {
        self.end + TICK
    }

    pub fn range(self) -> Range {
        Range { from: self.start, to: self.end }
    }
}

/// The endless row of periods that one interval, anchor and timezone give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cycle {
    interval: Interval,
    /// The first day of one of the periods.
    anchor: Date,
    pub timezone: Timezone,
}

impl Cycle {
    /// The first of January 2001 was a Monday, so every calendar interval starts a period on it.
    const CALENDAR_ANCHOR: Date = Date::from_ymd_opt(2001, 1, 1).expect("a valid date");

    pub fn new(interval: Interval, billing_time: BillingTime, subscription_at: Instant, timezone: Timezone) -> Self {
        let anchor = match billing_time {
            BillingTime::Calendar => Self::CALENDAR_ANCHOR,
            BillingTime::Anniversary => timezone.date(subscription_at),
        };
        Self { interval, anchor, timezone }
    }

    /// The period that holds an instant.
    pub fn at(self, instant: Instant) -> Period {
        let period = self.on(self.timezone.date(instant));
        // Where the clocks go back across midnight, a date can return after the next one has begun.
        if instant > period.end { self.after(period) } else { period }
    }

    /// The period that holds a local date.
    pub fn on(self, date: Date) -> Period {
        let estimate = match self.interval.months() {
            None => i32::try_from((date - self.anchor).num_days().div_euclid(7)).unwrap_or_default(),
            Some(months) => (month_number(date) - month_number(self.anchor)).div_euclid(months),
        };
        let index = if self.first_day(estimate) > date { estimate - 1 } else { estimate };
        let (first_day, last_day) = (self.first_day(index), add_days(self.first_day(index + 1), -1));
        Period { first_day, last_day, start: self.timezone.start_of(first_day), end: self.timezone.end_of(last_day) }
    }

    /// The period that holds what was a period's first day before any change of timezone, or that has moved off it.
    pub fn opened_on(self, boundary: Date) -> Period {
        self.on(add_days(boundary, self.on(boundary).widest_drift().num_days()))
    }

    pub fn before(self, period: Period) -> Period {
        self.on(add_days(period.first_day, -1))
    }

    pub fn after(self, period: Period) -> Period {
        self.on(add_days(period.last_day, 1))
    }

    /// Always counted from the anchor, so that a day clamped to a short month's end does not drift.
    fn first_day(self, index: i32) -> Date {
        let Some(months) = self.interval.months() else { return add_days(self.anchor, i64::from(index) * 7) };
        let distance = Months::new((index * months).unsigned_abs());
        if index < 0 {
            self.anchor.checked_sub_months(distance).unwrap_or(Date::MIN)
        } else {
            self.anchor.checked_add_months(distance).unwrap_or(Date::MAX)
        }
    }
}

fn month_number(date: Date) -> i32 {
    date.year() * 12 + date.month0().cast_signed()
}

#[cfg(test)]
mod tests {
    use chrono_tz::Tz;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::BillingTime::{Anniversary, Calendar};
    use super::Interval::{Monthly, Quarterly, Semiannual, Weekly, Yearly};
    use super::*;
    use crate::domain::named::Named;
    use crate::domain::time::at;

    #[test]
    fn a_period_runs_between_two_anniversaries_or_calendar_starts() {
        for (interval, billing_time, anchor, date, first_day, last_day) in [
            (Weekly, Calendar, "2025-01-15", "2025-01-19", "2025-01-13", "2025-01-19"),
            (Weekly, Anniversary, "2025-01-15", "2025-01-21", "2025-01-15", "2025-01-21"),
            (Monthly, Calendar, "2024-01-15", "2024-02-10", "2024-02-01", "2024-02-29"),
            (Monthly, Anniversary, "2024-01-31", "2024-02-28", "2024-01-31", "2024-02-28"),
            (Monthly, Anniversary, "2024-01-31", "2024-03-01", "2024-02-29", "2024-03-30"),
            (Monthly, Anniversary, "2024-04-30", "2024-05-31", "2024-05-30", "2024-06-29"),
            (Quarterly, Calendar, "2025-02-15", "2025-05-01", "2025-04-01", "2025-06-30"),
            (Quarterly, Anniversary, "2025-04-30", "2025-07-30", "2025-07-30", "2025-10-29"),
            (Semiannual, Calendar, "2025-02-15", "2025-07-01", "2025-07-01", "2025-12-31"),
            (Yearly, Anniversary, "2024-02-29", "2025-02-27", "2024-02-29", "2025-02-27"),
            (Yearly, Anniversary, "2024-02-29", "2028-02-28", "2027-02-28", "2028-02-28"),
        ] {
            let period = Cycle::new(interval, billing_time, at(anchor), Timezone::default()).at(at(date));
            let found = (period.first_day.to_string(), period.last_day.to_string());
            assert_eq!(found, (first_day.into(), last_day.into()), "{interval} from {anchor} on {date}");
        }
    }

    #[test]
    fn a_period_is_bounded_by_local_midnights() {
        let period = Cycle::new(Monthly, Calendar, at("2024-01-01"), Timezone(Tz::Europe__Paris)).at(at("2024-03-10"));
        assert_eq!((period.start, period.end), (at("2024-02-29T23:00:00Z"), at("2024-03-31T21:59:59.999999Z")));
        assert_eq!(period.days(), 31);
    }

    fn instants() -> impl Strategy<Value = Instant> {
        (0..4_000_000_000_i64).prop_map(|seconds| Instant::from_timestamp(seconds, 0).unwrap())
    }

    proptest! {
        #![proptest_config(crate::domain::seeded(2000))]

        #[test]
        fn periods_tile_time_without_gap_or_overlap(
            interval in select(Interval::ALL),
            billing_time in select(BillingTime::ALL),
            timezone in select(Timezone::ALL),
            anchor in instants(),
            instant in instants(),
        ) {
            let cycle = Cycle::new(interval, billing_time, anchor, timezone);
            let mut period = cycle.at(instant);
            prop_assert!(period.range().contains(instant));
            for _ in 0..14 {
                let next = cycle.after(period);
                prop_assert_eq!(next.start, period.end + TICK);
                prop_assert_eq!((cycle.at(period.start), cycle.at(period.end)), (period, period));
                prop_assert_eq!(cycle.before(next), period);
                period = next;
            }
        }
    }
}
