//! Revenue reports: which months they cover, and their rows. Amounts are in minor units and not rounded.

mod mrr;
mod usage;

use chrono::{Datelike, Months};
use serde::Deserialize;
use utoipa::IntoParams;

pub use self::mrr::{PlanRevenue, recurring_revenue};
pub use self::usage::{BilledUsage, UsageReport, UsageReportQuery, UsageTotal};
use super::Id;
use super::catalog::Catalog;
use super::currency::Currency;
use super::input::{Integer, Text};
use super::invoice::PaymentStatus;
use super::money::{Cents, PreciseCents};
use super::time::{Date, Instant};

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct MonthlyQuery {
    /// How many months, the current one included. By default, all since the organization was created.
    pub months: Integer,
    /// In any case. Nothing is converted.
    pub currency: Text,
    pub external_customer_id: Text,
    /// An unknown code is ignored.
    pub billing_entity_code: Text,
}

/// What a monthly report is limited to. A month is named by its first day.
#[derive(Debug)]
pub struct Selection {
    pub first_month: Date,
    pub last_month: Date,
    pub currency: Option<String>,
    pub billing_entity_id: Option<Id>,
    pub customer_id: Option<Id>,
}

impl Selection {
    pub fn new(query: MonthlyQuery, customer_id: Option<Id>, catalog: &Catalog, now: Instant) -> Self {
        let [founded, last_month] =
            [catalog.organization.created_at, now].map(|instant| month_of(instant.date_naive()));
        let count = query.months.value().map(|count| count.unwrap_or(1).max(1));
        let wanted = count.map_or(founded, |count| add_months(last_month, 1 - count));
        let entity = query.billing_entity_code.filled().and_then(|code| catalog.billing_entities.require(code).ok());
        Self {
            first_month: wanted.max(founded),
            last_month,
            currency: query.currency.filled().map(str::to_uppercase),
            billing_entity_id: entity.map(|entity| entity.id),
            customer_id,
        }
    }

    /// The day after the last month.
    pub fn end(&self) -> Date {
        add_months(self.last_month, 1)
    }

    /// Unless one currency is asked for, adds a blank row for each month that has none.
    pub fn fill<T>(&self, mut rows: Vec<T>, month: fn(&T) -> Date, blank: fn(Date) -> T) -> Vec<T> {
        let months = (0..).map(|count| add_months(self.first_month, count)).take_while(|&day| day <= self.last_month);
        let is_missing = |&day: &Date| self.currency.is_none() && rows.binary_search_by_key(&day, month).is_err();
        let blanks: Vec<T> = months.filter(is_missing).map(blank).collect();
        rows.extend(blanks);
        rows.sort_by_key(month);
        rows
    }
}

fn month_of(date: Date) -> Date {
    date.with_day(1).unwrap_or(date)
}

fn add_months(date: Date, count: i64) -> Date {
    let months = Months::new(count.unsigned_abs().try_into().unwrap_or(u32::MAX));
    match count < 0 {
        true => date.checked_sub_months(months).unwrap_or(Date::MIN),
        false => date.checked_add_months(months).unwrap_or(Date::MAX),
    }
}

#[derive(Debug, Deserialize)]
pub struct GrossRevenue {
    pub month: Date,
    pub currency: Currency,
    pub billing_entity_id: Id,
    pub amount: PreciseCents,
    pub invoices_count: i64,
}

#[derive(Debug, Default, Deserialize)]
pub struct Collection {
    pub month: Date,
    pub payment_status: Option<PaymentStatus>,
    pub currency: Option<Currency>,
    pub amount: PreciseCents,
    pub invoices_count: i64,
}

#[derive(Debug, Deserialize)]
pub struct InvoicedUsage {
    pub month: Date,
    pub code: String,
    pub currency: Currency,
    pub amount: PreciseCents,
}

#[derive(Debug, Deserialize)]
pub struct Overdue {
    pub month: Date,
    pub currency: Currency,
    pub billing_entity_id: Id,
    pub amount: PreciseCents,
    pub invoice_ids: Vec<Id>,
}

#[derive(Debug, Default, PartialEq)]
pub struct RecurringRevenue {
    pub month: Date,
    pub currency: Option<Currency>,
    pub amount: Option<PreciseCents>,
}

/// A customer's finalized invoices in one currency.
#[derive(Debug, Deserialize)]
pub struct Balance {
    pub currency: Currency,
    pub invoiced: Cents,
    pub outstanding: Cents,
    pub overdue: Cents,
}
