//! The rows of reports. Amounts and counts are integers, which is what Lago's clients can read.

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::analytics::{Collection, GrossRevenue, InvoicedUsage, Overdue, RecurringRevenue, UsageTotal};
use crate::domain::catalog::{Catalog, Entry};
use crate::domain::currency::Currency;
use crate::domain::invoice::PaymentStatus;
use crate::domain::money::Cents;
use crate::domain::time::utc_midnight;
use crate::domain::wire::{Exact, Millis};

#[derive(Debug, Serialize, ToSchema)]
pub struct GrossRevenueView {
    month: Millis,
    currency: Currency,
    billing_entity_id: Uuid,
    amount_cents: Cents,
    invoices_count: i64,
}

impl From<GrossRevenue> for GrossRevenueView {
    fn from(GrossRevenue { month, currency, billing_entity_id, amount, invoices_count }: GrossRevenue) -> Self {
        let month = Millis(utc_midnight(month));
        Self { month, currency, billing_entity_id, amount_cents: Cents::round(amount), invoices_count }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CollectionView {
    month: Millis,
    payment_status: Option<PaymentStatus>,
    currency: Option<Currency>,
    amount_cents: Cents,
    invoices_count: i64,
}

impl From<Collection> for CollectionView {
    fn from(Collection { month, payment_status, currency, amount, invoices_count }: Collection) -> Self {
        Self {
            month: Millis(utc_midnight(month)),
            payment_status,
            currency,
            amount_cents: Cents::round(amount),
            invoices_count,
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct InvoicedUsageView {
    month: Millis,
    code: String,
    currency: Currency,
    amount_cents: Cents,
}

impl From<InvoicedUsage> for InvoicedUsageView {
    fn from(InvoicedUsage { month, code, currency, amount }: InvoicedUsage) -> Self {
        Self { month: Millis(utc_midnight(month)), code, currency, amount_cents: Cents::round(amount) }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct OverdueView {
    month: Millis,
    currency: Currency,
    billing_entity_id: Uuid,
    amount_cents: Cents,
    lago_invoice_ids: Vec<Uuid>,
}

impl From<Overdue> for OverdueView {
    fn from(Overdue { month, currency, billing_entity_id, amount, invoice_ids }: Overdue) -> Self {
        let month = Millis(utc_midnight(month));
        Self { month, currency, billing_entity_id, amount_cents: Cents::round(amount), lago_invoice_ids: invoice_ids }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct MrrView {
    month: Millis,
    currency: Option<Currency>,
    amount_cents: Option<Cents>,
}

impl From<RecurringRevenue> for MrrView {
    fn from(RecurringRevenue { month, currency, amount }: RecurringRevenue) -> Self {
        Self { month: Millis(utc_midnight(month)), currency, amount_cents: amount.map(Cents::round) }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct UsageTotalView {
    organization_id: Uuid,
    start_of_period_dt: NaiveDate,
    end_of_period_dt: NaiveDate,
    billable_metric_code: String,
    is_billable_metric_deleted: bool,
    units: Exact,
    amount_cents: Cents,
    amount_currency: Currency,
}

impl UsageTotalView {
    pub fn new(total: UsageTotal, catalog: &Catalog) -> Self {
        let mut metrics = catalog.metrics.with_deleted().iter();
        Self {
            organization_id: catalog.organization.id,
            start_of_period_dt: total.first_day,
            end_of_period_dt: total.last_day,
            is_billable_metric_deleted: metrics.any(|metric| metric.is_deleted() && metric.code == total.code),
            billable_metric_code: total.code,
            units: Exact(total.units),
            amount_cents: total.amount,
            amount_currency: total.currency,
        }
    }
}
