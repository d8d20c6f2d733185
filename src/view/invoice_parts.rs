//! The small objects inside an invoice.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::threshold::UsageThresholdView;
use crate::domain::billing::{Bill, Reason};
use crate::domain::currency::Currency;
use crate::domain::customer::CustomerMetadata;
use crate::domain::invoice::{Credit, CreditKind, Invoice, PaymentStatus, ReachedThreshold, Section};
use crate::domain::money::Cents;
use crate::domain::subscription::Contract;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct BillingPeriodView {
    lago_subscription_id: Uuid,
    external_subscription_id: String,
    lago_plan_id: Uuid,
    invoicing_reason: Reason,
    subscription_from_datetime: Seconds,
    subscription_to_datetime: Seconds,
    charges_from_datetime: Option<Seconds>,
    charges_to_datetime: Option<Seconds>,
    fixed_charges_from_datetime: Option<Seconds>,
    fixed_charges_to_datetime: Option<Seconds>,
}

impl BillingPeriodView {
    pub fn new(bill: &Bill, Contract { subscription, plan }: &Contract) -> Self {
        Self {
            lago_subscription_id: subscription.id,
            external_subscription_id: subscription.external_id.clone(),
            lago_plan_id: plan.id,
            invoicing_reason: bill.reason,
            subscription_from_datetime: Seconds(bill.subscription_range.from),
            subscription_to_datetime: Seconds(bill.subscription_range.to),
            charges_from_datetime: bill.charges_range.map(|range| Seconds(range.from)),
            charges_to_datetime: bill.charges_range.map(|range| Seconds(range.to)),
            fixed_charges_from_datetime: bill.fixed_charges_range.map(|range| Seconds(range.from)),
            fixed_charges_to_datetime: bill.fixed_charges_range.map(|range| Seconds(range.to)),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CreditView {
    lago_id: Option<Uuid>,
    amount_cents: Cents,
    amount_currency: Currency,
    before_taxes: bool,
    item: CreditSourceView,
    invoice: CreditedInvoiceView,
}

#[derive(Debug, Serialize, ToSchema)]
struct CreditSourceView {
    /// This and the code are null for a credit note that only a preview has made.
    lago_item_id: Option<Uuid>,
    r#type: CreditKind,
    code: Option<String>,
    name: String,
    description: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
struct CreditedInvoiceView {
    lago_id: Option<Uuid>,
    payment_status: PaymentStatus,
}

impl CreditView {
    pub fn new(credit: &Credit, invoice: &Invoice) -> Self {
        let (item, exists) = (credit.item.clone(), !credit.item.id.is_nil());
        Self {
            lago_id: Some(credit.id),
            amount_cents: credit.amount_cents,
            amount_currency: invoice.currency,
            before_taxes: credit.kind != CreditKind::CreditNote,
            item: CreditSourceView {
                lago_item_id: exists.then_some(item.id),
                r#type: credit.kind,
                code: exists.then_some(item.code),
                name: item.name,
                description: item.description,
            },
            invoice: CreditedInvoiceView { lago_id: Some(invoice.id), payment_status: invoice.payment_status },
        }
    }

    pub fn unsaved(self) -> Self {
        Self {
            lago_id: None,
            invoice: CreditedInvoiceView { lago_id: None, payment_status: PaymentStatus::Pending },
            ..self
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct InvoiceMetadataView {
    lago_id: Uuid,
    key: String,
    value: String,
    created_at: Seconds,
}

impl InvoiceMetadataView {
    pub fn all(invoice: &Invoice) -> Vec<Self> {
        let view = |CustomerMetadata { id, key, value, created_at, .. }| Self {
            lago_id: id,
            key,
            value,
            created_at: Seconds(created_at),
        };
        invoice.metadata.iter().cloned().map(view).collect()
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct InvoiceSectionView {
    lago_id: Uuid,
    lago_invoice_id: Uuid,
    code: String,
    display_name: Option<String>,
    details: Option<String>,
    created_at: Seconds,
}

impl InvoiceSectionView {
    pub fn all(invoice: &Invoice) -> Vec<Self> {
        let (lago_invoice_id, created_at) = (invoice.id, Seconds(invoice.created_at));
        let view = |Section { id, code, display_name, details }| Self {
            lago_id: id,
            lago_invoice_id,
            code,
            display_name,
            details,
            created_at,
        };
        invoice.sections.iter().cloned().map(view).collect()
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ReachedThresholdView {
    lifetime_usage_amount_cents: Cents,
    usage_threshold: UsageThresholdView,
    created_at: Seconds,
}

impl ReachedThresholdView {
    pub fn all(invoice: &Invoice) -> Vec<Self> {
        let view = |reached: &ReachedThreshold| Self {
            lifetime_usage_amount_cents: reached.lifetime_usage,
            usage_threshold: UsageThresholdView::new(&reached.threshold),
            created_at: Seconds(invoice.created_at),
        };
        invoice.thresholds.iter().map(view).collect()
    }
}
