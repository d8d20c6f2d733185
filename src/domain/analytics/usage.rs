//! The usage report: the units and amounts of charge fees, by the local date that each is for.

use std::collections::BTreeMap;

use chrono::{Datelike, Weekday};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{add_months, month_of};
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::CustomerType;
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Flag, Text};
use crate::domain::money::{Cents, PreciseCents, Units};
use crate::domain::named::named;
use crate::domain::place::{Country, Timezone};
use crate::domain::time::{Date, Instant, add_days, parse_with_offset};

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct UsageReportQuery {
    /// `daily` (the default), `weekly`, `monthly` or `yearly`.
    time_granularity: Text,
    currency: Text,
    /// Inclusive.
    from_date: Text,
    /// Inclusive.
    to_date: Text,
    /// `company` or `individual`.
    customer_type: Text,
    external_customer_id: Text,
    customer_country: Text,
    external_subscription_id: Text,
    is_billable_metric_recurring: Flag,
    plan_code: Text,
    billable_metric_code: Text,
}

named! {
    #[derive(Default)]
    enum Granularity {
        #[default]
        Daily = "daily",
        Weekly = "weekly",
        Monthly = "monthly",
        Yearly = "yearly",
    }
}

/// A query that has been checked.
#[derive(Debug, Default)]
pub struct UsageReport {
    granularity: Granularity,
    pub from_date: Option<Date>,
    pub to_date: Option<Date>,
    pub currency: Option<Currency>,
    pub customer_type: Option<CustomerType>,
    pub customer_country: Option<Country>,
    pub external_customer_id: Option<String>,
    pub external_subscription_id: Option<String>,
    pub plan_code: Option<String>,
    metric_code: Option<String>,
    recurring: Option<bool>,
}

/// The fees of one metric that are for about the same instant.
#[derive(Debug, Deserialize)]
pub struct BilledUsage {
    pub at: Instant,
    pub timezone: Timezone,
    pub metric_id: Id,
    pub code: String,
    pub currency: Currency,
    pub units: Units,
    pub amount: PreciseCents,
}

#[derive(Debug)]
pub struct UsageTotal {
    pub first_day: Date,
    pub last_day: Date,
    pub code: String,
    pub currency: Currency,
    pub units: Units,
    pub amount: Cents,
}

impl UsageReport {
    pub fn new(query: UsageReportQuery) -> Result<Self> {
        let mut edit = Edit::updating();
        let mut date = |field, text: &Text| {
            let date = text.filled().map(parse_with_offset);
            edit.reject_if(date == Some(None), field, code::INVALID_DATE);
            date.flatten().map(|instant| instant.date_naive())
        };
        let mut report = Self {
            from_date: date("from_date", &query.from_date),
            to_date: date("to_date", &query.to_date),
            external_customer_id: query.external_customer_id.blank_as_null().value(),
            external_subscription_id: query.external_subscription_id.blank_as_null().value(),
            plan_code: query.plan_code.blank_as_null().value(),
            metric_code: query.billable_metric_code.blank_as_null().value(),
            recurring: query.is_billable_metric_recurring.value(),
            ..Self::default()
        };
        let (mut granularity, upper) = (None, |text: Text| text.blank_as_null().uppercased());
        edit.optional_choice("time_granularity", query.time_granularity.blank_as_null(), &mut granularity);
        edit.optional_choice("currency", upper(query.currency), &mut report.currency);
        edit.optional_choice("customer_type", query.customer_type.blank_as_null(), &mut report.customer_type);
        edit.optional_choice("customer_country", upper(query.customer_country), &mut report.customer_country);
        edit.finish().map(|()| Self { granularity: granularity.unwrap_or_default(), ..report })
    }

    /// Oldest first, then by metric and currency.
    pub fn totals(&self, billed: Vec<BilledUsage>, catalog: &Catalog) -> Vec<UsageTotal> {
        let mut sums: BTreeMap<_, (Units, PreciseCents)> = BTreeMap::new();
        for usage in billed.into_iter().filter(|usage| self.includes(usage, catalog)) {
            let days = self.granularity.around(usage.timezone.date(usage.at));
            let (units, amount) = sums.entry((days, usage.code, usage.currency)).or_default();
            (*units, *amount) = (units.saturating_add(usage.units), amount.saturating_add(usage.amount));
        }
        let total = |(((first_day, last_day), code, currency), (units, amount))| UsageTotal {
            first_day,
            last_day,
            code,
            currency,
            units,
            amount: Cents::round(amount),
        };
        sums.into_iter().map(total).collect()
    }

    fn includes(&self, usage: &BilledUsage, catalog: &Catalog) -> bool {
        let is_recurring = catalog.metrics.get_even_deleted(usage.metric_id).is_ok_and(|metric| metric.recurring);
        (self.from_date.unwrap_or(Date::MIN)..=self.to_date.unwrap_or(Date::MAX))
            .contains(&usage.timezone.date(usage.at))
            && self.metric_code.as_ref().is_none_or(|code| *code == usage.code)
            && self.recurring.is_none_or(|wanted| wanted == is_recurring)
    }
}

impl Granularity {
    /// The first and the last day of the calendar period that holds a date.
    fn around(self, date: Date) -> (Date, Date) {
        let months_from = |first, count| (first, add_days(add_months(first, count), -1));
        let monday = add_days(date, -i64::from(date.weekday().days_since(Weekday::Mon)));
        match self {
            Self::Daily => (date, date),
            Self::Weekly => (monday, add_days(monday, 6)),
            Self::Monthly => months_from(month_of(date), 1),
            Self::Yearly => months_from(date.with_ordinal(1).unwrap_or(date), 12),
        }
    }
}
