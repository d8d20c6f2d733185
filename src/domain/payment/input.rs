//! Payments that are recorded by hand.

use serde::Deserialize;
use utoipa::ToSchema;

use super::Payment;
use crate::domain::Id;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::{Edit, Raw, Text};
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType};
use crate::domain::money::Cents;
use crate::domain::time::{Instant, parse_instant};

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
