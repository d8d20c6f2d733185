//! Money that goes back through the payment provider.

use serde::{Deserialize, Serialize};

use super::Id;
use super::credit_note::RefundStatus;
use super::money::Cents;
use super::payment::Payment;
use super::time::Instant;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Refund {
    /// That of its credit note, or else of its payment. It is also the idempotency key.
    pub id: Id,
    pub customer_id: Id,
    pub invoice_id: Id,
    pub payment_id: Id,
    /// `None` for a payment that came after its invoice was closed or voided.
    pub credit_note_id: Option<Id>,
    pub amount_cents: Cents,
    pub status: RefundStatus,
    pub provider_refund_id: Option<String>,
    /// On the real clock.
    pub ordered_at: Instant,
}

impl Refund {
    /// Of the whole payment.
    pub fn of(payment: &Payment, invoice_id: Id, real_now: Instant) -> Self {
        Self {
            id: payment.id,
            customer_id: payment.customer_id,
            invoice_id,
            payment_id: payment.id,
            credit_note_id: None,
            amount_cents: payment.amount_cents,
            status: RefundStatus::Pending,
            provider_refund_id: None,
            ordered_at: real_now,
        }
    }

    /// News may come in any order. A refund can fail after it has succeeded, but never recovers.
    pub fn moves_to(&self, status: RefundStatus) -> bool {
        match self.status {
            RefundStatus::Pending => status != RefundStatus::Pending,
            RefundStatus::Succeeded => status == RefundStatus::Failed,
            RefundStatus::Failed => false,
        }
    }
}
