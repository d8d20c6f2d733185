//! Payments of invoices.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::currency::Currency;
use super::error::{Error, Result, code, ensure};
use super::input::{Edit, Raw, Text};
use super::invoice::{Invoice, InvoiceStatus, InvoiceType};
use super::money::Cents;
use super::time::{Instant, parse_instant};
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Payment {
    pub id: Id,
    pub customer_id: Id,
    pub invoice_id: Id,
    pub currency: Currency,
    pub amount_cents: Cents,
    pub reference: Option<String>,
    /// When it was paid.
    pub created_at: Instant,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PaymentInput {
    pub invoice_id: Text,
    /// A positive integer.
    pub amount_cents: Raw,
    pub reference: Text,
    /// By default now.
    pub paid_at: Text,
}

impl Payment {
    pub fn manual(invoice: &Invoice, amount_cents: Cents, reference: String, paid_at: Instant) -> Self {
        let (customer_id, invoice_id, currency) = (invoice.customer_id, invoice.id, invoice.currency);
        Self {
            id: new_id(),
            customer_id,
            invoice_id,
            currency,
            amount_cents,
            reference: Some(reference),
            created_at: paid_at,
        }
    }
}

impl PaymentInput {
    /// The checks that come before the invoice is looked up. Gives its id and the amount.
    pub fn target(&self) -> Result<(Id, Cents)> {
        ensure(self.invoice_id.filled().is_some(), "invoice_id", code::MANDATORY)?;
        let amount = self.amount_cents.get().and_then(|amount| amount.as_i64()).filter(|amount| *amount > 0);
        let amount = amount.ok_or_else(|| Error::invalid("amount_cents", code::INVALID_VALUE))?;
        Ok((self.invoice_id.id().unwrap_or_default(), Cents(amount)))
    }

    pub fn payment(self, invoice: &Invoice, amount: Cents, now: Instant) -> Result<Payment> {
        if !matches!(invoice.status, InvoiceStatus::Finalized | InvoiceStatus::Open) {
            return Err(Error::Forbidden("feature_unavailable"));
        }
        let paid_at = self.paid_at.filled().map_or(Some(now), parse_instant);
        let paid_at = paid_at.ok_or_else(|| Error::invalid("paid_at", code::INVALID_DATE))?;
        let (mut edit, mut reference) = (Edit::creating(), String::new());
        edit.text("reference", self.reference, &mut reference);
        edit.max_length("reference", Some(&reference), 40);
        let is_partial_purchase = invoice.invoice_type == InvoiceType::Credit && amount != invoice.total_amount_cents;
        edit.reject_if(is_partial_purchase, "amount_cents", "invalid_amount");
        edit.finish()?;
        ensure(amount <= invoice.amount_due(), "amount_cents", code::OUT_OF_RANGE)?;
        Ok(Payment::manual(invoice, amount, reference, paid_at))
    }
}
