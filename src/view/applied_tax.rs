//! Taxes as they were applied to a fee, an invoice or a credit note.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::credit_note::CreditNote;
use crate::domain::currency::Currency;
use crate::domain::fee::TaxRate;
use crate::domain::invoice::{AppliedTax, Invoice};
use crate::domain::money::Cents;
use crate::domain::wire::{Float, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct TaxRateView {
    lago_tax_id: Uuid,
    tax_name: String,
    tax_code: String,
    tax_rate: Float,
    tax_description: Option<String>,
}

impl TaxRateView {
    pub fn new(tax: &TaxRate) -> Self {
        let TaxRate { tax_id, code, name, description, rate } = tax.clone();
        Self {
            lago_tax_id: tax_id,
            tax_name: name,
            tax_code: code,
            tax_rate: Float(rate),
            tax_description: description,
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct InvoiceTaxView {
    lago_id: Option<Uuid>,
    lago_invoice_id: Option<Uuid>,
    #[serde(flatten)]
    tax: TaxRateView,
    fees_amount_cents: Cents,
    amount_cents: Cents,
    amount_currency: Currency,
    created_at: Option<Seconds>,
}

impl InvoiceTaxView {
    pub fn all(invoice: &Invoice, is_stored: bool) -> Vec<Self> {
        let view = |applied: &AppliedTax| Self {
            lago_id: is_stored.then_some(applied.id),
            lago_invoice_id: is_stored.then_some(invoice.id),
            tax: TaxRateView::new(&applied.tax),
            fees_amount_cents: applied.base_cents,
            amount_cents: applied.amount_cents,
            amount_currency: invoice.currency,
            created_at: is_stored.then_some(Seconds(invoice.created_at)),
        };
        invoice.applied_taxes.iter().map(view).collect()
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CreditNoteTaxView {
    lago_id: Option<Uuid>,
    lago_credit_note_id: Option<Uuid>,
    #[serde(flatten)]
    tax: TaxRateView,
    base_amount_cents: Cents,
    amount_cents: Cents,
    amount_currency: Currency,
    created_at: Option<Seconds>,
}

impl CreditNoteTaxView {
    /// An estimate has no note.
    pub fn all(taxes: &[AppliedTax], currency: Currency, note: Option<&CreditNote>) -> Vec<Self> {
        let view = |applied: &AppliedTax| Self {
            lago_id: note.map(|_| applied.id),
            lago_credit_note_id: note.map(|note| note.id),
            tax: TaxRateView::new(&applied.tax),
            base_amount_cents: applied.base_cents,
            amount_cents: applied.amount_cents,
            amount_currency: currency,
            created_at: note.map(|note| Seconds(note.created_at)),
        };
        taxes.iter().map(view).collect()
    }
}
