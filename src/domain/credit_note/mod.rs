//! Credit notes. Items are amounts before coupons and tax; the three parts that they add up to are after both.

mod creditable;
mod input;
#[cfg(test)]
mod tests;
mod unused_time;

use serde::{Deserialize, Serialize};

pub use self::creditable::{Creditable, Estimate};
pub use self::input::{CreditNoteFilter, CreditNoteInput, CreditNoteUpdate};
pub use self::unused_time::UnusedDays;
use super::Id;
use super::currency::Currency;
use super::error::{Error, Result};
use super::invoice::{AppliedTax, Invoice};
use super::metadata::Metadata;
use super::money::{Cents, Percent, PreciseCents};
use super::named::named;
use super::time::{Date, Instant};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct CreditNote {
    pub id: Id,
    pub customer_id: Id,
    pub invoice_id: Id,
    /// Counts the notes of one invoice.
    pub sequential_id: i64,
    pub number: String,
    pub invoice_number: String,
    /// A note on a draft invoice is hidden, and cannot be used, until that is finalized.
    pub is_draft: bool,
    pub issuing_date: Date,
    pub reason: CreditReason,
    pub description: Option<String>,
    pub currency: Currency,
    pub credit_status: CreditStatus,
    pub refund_status: Option<RefundStatus>,
    /// For later invoices.
    pub credit_amount_cents: Cents,
    pub refund_amount_cents: Cents,
    /// Lowers what is due on its own invoice.
    pub offset_amount_cents: Cents,
    /// What is left of the credit.
    pub balance_amount_cents: Cents,
    pub items: Vec<CreditItem>,
    pub sums: Sums,
    pub metadata: Option<Metadata>,
    pub created_at: Instant,
    pub updated_at: Instant,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct CreditItem {
    pub id: Id,
    pub fee_id: Id,
    /// To five decimals.
    pub amount: PreciseCents,
}

/// How a note's total is divided.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Parts {
    pub credit: Cents,
    pub refund: Cents,
    pub offset: Cents,
}

/// From the items to the total.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sums {
    pub items: PreciseCents,
    /// The items' share of their fees' coupons.
    pub coupons: PreciseCents,
    pub taxes: PreciseCents,
    pub taxes_rate: Percent,
    pub applied_taxes: Vec<AppliedTax>,
}

named! {
    #[derive(Default)]
    pub enum CreditReason {
        DuplicatedCharge = "duplicated_charge",
        ProductUnsatisfactory = "product_unsatisfactory",
        OrderChange = "order_change",
        OrderCancellation = "order_cancellation",
        FraudulentCharge = "fraudulent_charge",
        #[default]
        Other = "other",
    }
}

named! {
    #[derive(Default)]
    pub enum CreditStatus {
        #[default]
        Available = "available",
        Consumed = "consumed",
        Voided = "voided",
    }
}

named! {
    pub enum RefundStatus { Pending = "pending", Succeeded = "succeeded", Failed = "failed" }
}

impl Parts {
    pub fn credit(credit: Cents) -> Self {
        Self { credit, ..Self::default() }
    }

    pub fn total(self) -> Cents {
        self.credit + self.refund + self.offset
    }
}

impl Sums {
    pub fn sub_total(&self) -> Cents {
        Cents::round(self.items - self.coupons)
    }

    pub fn precise_total(&self) -> PreciseCents {
        self.items - self.coupons + self.taxes
    }

    /// What the parts should add up to.
    pub fn total(&self) -> Cents {
        Cents::round(self.precise_total())
    }
}

impl CreditNote {
    pub fn total(&self) -> Cents {
        self.credit_amount_cents + self.refund_amount_cents + self.offset_amount_cents
    }

    /// Takes the parts, moved by a cent if that brings the total closer to the rounded subtotal plus the rounded tax.
    fn divide(&mut self, mut parts: Parts) {
        let cent = Cents((self.sums.sub_total() + Cents::round(self.sums.taxes) - parts.total()).0.signum());
        if let Some(part) =
            [&mut parts.credit, &mut parts.refund, &mut parts.offset].into_iter().find(|part| part.is_positive())
        {
            *part += cent;
        }
        (self.credit_amount_cents, self.balance_amount_cents) = (parts.credit, parts.credit);
        (self.refund_amount_cents, self.offset_amount_cents) = (parts.refund, parts.offset);
        self.refund_status = parts.refund.is_positive().then_some(RefundStatus::Pending);
    }

    /// Takes its number, and whether it is a draft, from its invoice.
    pub fn follow(&mut self, invoice: &Invoice) {
        self.number = format!("{}-CN{:03}", invoice.number, self.sequential_id);
        (self.invoice_number, self.is_draft) = (invoice.number.clone(), invoice.is_draft());
    }

    pub fn consume(&mut self, amount: Cents) {
        self.balance_amount_cents -= amount;
        if self.balance_amount_cents.is_zero() {
            self.credit_status = CreditStatus::Consumed;
        }
    }

    /// Undoes [`Self::consume`], unless the note has been voided since.
    pub fn restore(&mut self, amount: Cents) {
        if self.credit_status != CreditStatus::Voided {
            (self.credit_status, self.balance_amount_cents) =
                (CreditStatus::Available, self.balance_amount_cents + amount);
        }
    }

    /// What was consumed stays, and the fees do not become creditable again.
    pub fn void(&mut self) -> Result<()> {
        if !self.balance_amount_cents.is_positive() {
            return Err(Error::NotAllowed("no_voidable_amount"));
        }
        (self.credit_status, self.balance_amount_cents) = (CreditStatus::Voided, Cents::ZERO);
        Ok(())
    }
}
