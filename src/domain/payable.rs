//! What a payment pays: one invoice, or a payment request for several.

use serde::{Deserialize, Serialize};

use super::Id;
use super::currency::Currency;
use super::invoice::{Invoice, InvoiceStatus, InvoiceType, PaymentStatus};
use super::money::Cents;
use super::payment_request::PaymentRequest;
use super::time::Instant;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PayableId {
    Invoice(Id),
    Request(Id),
}

impl PayableId {
    pub fn id(self) -> Id {
        let (Self::Invoice(id) | Self::Request(id)) = self;
        id
    }

    pub fn kind(self) -> &'static str {
        match self {
            Self::Invoice(_) => "Invoice",
            Self::Request(_) => "PaymentRequest",
        }
    }
}

#[derive(Debug, Clone)]
pub enum Payable {
    Invoice(Box<Invoice>),
    Request(PaymentRequest, Vec<Invoice>),
}

impl Payable {
    pub fn id(&self) -> PayableId {
        match self {
            Self::Invoice(invoice) => PayableId::Invoice(invoice.id),
            Self::Request(request, _) => PayableId::Request(request.id),
        }
    }

    pub fn customer_id(&self) -> Id {
        match self {
            Self::Invoice(invoice) => invoice.customer_id,
            Self::Request(request, _) => request.customer_id,
        }
    }

    pub fn currency(&self) -> Currency {
        match self {
            Self::Invoice(invoice) => invoice.currency,
            Self::Request(request, _) => request.currency,
        }
    }

    pub fn payment_status(&self) -> PaymentStatus {
        match self {
            Self::Invoice(invoice) => invoice.payment_status,
            Self::Request(request, _) => request.payment_status,
        }
    }

    /// The invoice, if it is not a request.
    pub fn invoice(&self) -> Option<&Invoice> {
        match self {
            Self::Invoice(invoice) => Some(invoice),
            Self::Request(..) => None,
        }
    }

    pub fn invoices(&self) -> &[Invoice] {
        match self {
            Self::Invoice(invoice) => std::slice::from_ref(invoice),
            Self::Request(_, invoices) => invoices,
        }
    }

    pub fn amount_to_collect(&self) -> Cents {
        self.invoices().iter().map(Invoice::amount_to_collect).sum()
    }

    /// Puts a newer state of one of its invoices in place.
    pub fn take_over(&mut self, newer: &Invoice) {
        let invoices = match self {
            Self::Invoice(invoice) => std::slice::from_mut(&mut **invoice),
            Self::Request(_, invoices) => invoices.as_mut_slice(),
        };
        invoices.iter_mut().filter(|invoice| invoice.id == newer.id).for_each(|invoice| invoice.clone_from(newer));
    }

    /// Whether a charge of this amount should be called off. That would cancel a subscription which waits for it,
    /// so there it is left to run while anything is due.
    pub fn is_overpaid_by(&self, amount: Cents) -> bool {
        let due = self.amount_to_collect();
        due < amount && (due.is_zero() || !self.invoice().is_some_and(Invoice::gates_subscription))
    }

    /// What the customer sees it as. An invoice that holds up a subscription has no number yet.
    pub fn title(&self) -> String {
        match self {
            Self::Invoice(invoice) if invoice.gates_subscription() => format!("Invoice {}", invoice.id),
            Self::Invoice(invoice) => format!("Invoice {}", invoice.number),
            Self::Request(..) => "Overdue invoices".to_owned(),
        }
    }
}

impl Invoice {
    /// Whether it has ever asked for payment.
    pub fn is_issued(&self) -> bool {
        !matches!(self.status, InvoiceStatus::Draft | InvoiceStatus::Deleted)
    }

    pub fn awaits_payment(&self) -> bool {
        matches!(self.status, InvoiceStatus::Finalized | InvoiceStatus::Open)
            && self.payment_status != PaymentStatus::Succeeded
    }

    /// What a provider may take from the customer for it.
    pub fn amount_to_collect(&self) -> Cents {
        let is_owed = self.awaits_payment() && !self.self_billed && self.invoice_type != InvoiceType::AdvanceCharges;
        if is_owed { self.amount_due() } else { Cents::ZERO }
    }

    /// Whether an incomplete subscription waits for its payment.
    pub fn gates_subscription(&self) -> bool {
        self.status == InvoiceStatus::Open && self.invoice_type == InvoiceType::Subscription
    }
}

/// A page at the provider on which the customer can pay a fixed amount.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PaymentLink {
    pub id: Id,
    pub customer_id: Id,
    pub provider_id: Id,
    pub invoice_id: Id,
    pub amount_cents: Cents,
    pub session_id: String,
    pub url: String,
    /// On the real clock.
    pub expires_at: Instant,
    /// Set once that amount is no longer what is due.
    pub is_withdrawn: bool,
}
