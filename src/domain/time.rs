//! Instants, local dates, and the counting of days between them.

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Utc};

use super::place::Timezone;

pub type Instant = DateTime<Utc>;
pub type Date = NaiveDate;

/// The finest step of time, as in Postgres. A period ends one tick before the next begins.
pub const TICK: TimeDelta = TimeDelta::microseconds(1);

/// The years that input may name. The margin keeps date arithmetic clear of overflow.
pub const YEARS: std::ops::RangeInclusive<i32> = 1900..=9000;

impl Timezone {
    pub fn local(self, instant: Instant) -> NaiveDateTime {
        instant.with_timezone(&self.0).naive_local()
    }

    pub fn date(self, instant: Instant) -> Date {
        self.local(instant).date()
    }

    /// The first instant of a local date: midnight, or the end of the gap where the clocks skip it.
    pub fn start_of(self, date: Date) -> Instant {
        let midnight = date.and_time(NaiveTime::MIN);
        (0..=24 * 4)
            .find_map(|quarters| self.0.from_local_datetime(&(midnight + TimeDelta::minutes(15 * quarters))).earliest())
            .map_or(midnight.and_utc(), |start| start.to_utc())
    }

    /// The last instant of a local date.
    pub fn end_of(self, date: Date) -> Instant {
        self.start_of(add_days(date, 1)) - TICK
    }

    /// The first instant of the local date that holds `instant`.
    pub fn midnight(self, instant: Instant) -> Instant {
        self.start_of(self.date(instant))
    }

    /// When work for an instant falls due. If it has passed before the work came to be, that is the next
    /// midnight, local or UTC.
    pub fn due(self, instant: Instant, now: Instant) -> Instant {
        if instant > now {
            instant
        } else {
            self.end_of(self.date(now)).min(Self::default().end_of(now.date_naive())).max(now) + TICK
        }
    }

    /// Wall-clock days from one instant to another, rounded up. An end at midnight counts the day it opens.
    pub fn days(self, from: Instant, to: Instant) -> i64 {
        const DAY_IN_MICROS: i64 = 86_400_000_000;
        let (from, mut to) = (self.local(from), self.local(to));
        if to.time() == NaiveTime::MIN {
            to += TimeDelta::seconds(1);
        }
        let micros = (to - from).num_microseconds().unwrap_or(i64::MAX - DAY_IN_MICROS);
        (micros + DAY_IN_MICROS - 1).div_euclid(DAY_IN_MICROS)
    }
}

pub fn add_days(date: Date, days: i64) -> Date {
    let limit = if days < 0 { Date::MIN } else { Date::MAX };
    TimeDelta::try_days(days).and_then(|days| date.checked_add_signed(days)).unwrap_or(limit)
}

/// The number of dates from `first` to `last`, both included.
pub fn count_dates(first: Date, last: Date) -> i64 {
    (last - first).num_days() + 1
}

pub fn utc_midnight(date: Date) -> Instant {
    date.and_time(NaiveTime::MIN).and_utc()
}

/// Reads ISO 8601, keeping the offset as written. No offset means UTC, and a bare date its midnight.
pub fn parse_with_offset(text: &str) -> Option<DateTime<FixedOffset>> {
    let with_offset = ["%Y-%m-%dT%H:%M:%S%.f%#z", "%Y-%m-%dT%H:%M%#z", "%Y%m%dT%H%M%S%#z"];
    let without = ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%dT%H:%M"];
    let parsed = (with_offset.iter().find_map(|format| DateTime::parse_from_str(text, format).ok())).or_else(|| {
        let naive = without.iter().find_map(|format| NaiveDateTime::parse_from_str(text, format).ok());
        naive.map(|naive| naive.and_utc()).or_else(|| text.parse().ok().map(utc_midnight)).map(Into::into)
    })?;
    let whole_ticks = Instant::from_timestamp_micros(parsed.timestamp_micros())?.with_timezone(parsed.offset());
    YEARS.contains(&parsed.year()).then_some(whole_ticks)
}

pub fn parse_instant(text: &str) -> Option<Instant> {
    parse_with_offset(text).map(|instant| instant.to_utc())
}

#[cfg(test)]
pub(crate) fn at(text: &str) -> Instant {
    parse_instant(text).unwrap()
}

#[cfg(test)]
mod tests {
    use chrono_tz::Tz;

    use super::*;

    #[test]
    fn iso_8601_is_read_in_the_forms_that_clients_send() {
        for text in ["2026-03-01T00:00:00Z", "2026-03-01T09:00:00+09:00", "2026-03-01T00:00:00.000", "2026-03-01"] {
            assert_eq!(parse_instant(text), Instant::from_timestamp(1_772_323_200, 0), "{text}");
        }
        for text in ["2026-03-01 10:00:00", "1772323200", "2026-02-30", "", "+99999-01-01"] {
            assert_eq!(parse_instant(text), None, "{text}");
        }
    }

    #[test]
    fn days_are_counted_on_the_wall_clock_and_rounded_up() {
        for (zone, from, to, days) in [
            (Tz::UTC, "2025-03-01T00:00:00Z", "2025-03-10T09:00:00Z", 10),
            (Tz::UTC, "2025-03-01T00:00:00Z", "2025-03-10T00:00:00Z", 10),
            (Tz::UTC, "2025-03-10T15:00:00Z", "2025-03-12T09:00:00Z", 2),
            (Tz::Europe__Paris, "2025-10-01T00:00:00+02:00", "2025-10-31T23:59:59.999999+01:00", 31),
        ] {
            assert_eq!(Timezone(zone).days(at(from), at(to)), days, "{from} to {to}");
        }
    }

    #[test]
    fn a_day_whose_midnight_is_skipped_starts_when_the_gap_ends() {
        let start = Timezone(Tz::America__Santiago).start_of("2024-09-08".parse().unwrap());
        assert_eq!(start, at("2024-09-08T01:00:00-03:00"));
    }
}
