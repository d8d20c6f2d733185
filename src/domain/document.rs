//! What a PDF is made from. All of it was frozen when the document was issued.

use super::Id;
use super::credit_note::CreditNote;
use super::invoice::{Invoice, Statement};
use super::payment::Payment;
use super::payment_receipt::PaymentReceipt;

pub enum Document {
    Invoice(Box<Statement>),
    /// With its invoice.
    CreditNote(Box<CreditNote>, Box<Statement>),
    Receipt(Box<Receipt>),
}

pub struct Receipt {
    pub receipt: PaymentReceipt,
    pub payment: Payment,
    pub invoice: Invoice,
    /// A payment request can be for several.
    pub further_invoices: Vec<Invoice>,
}

impl Document {
    pub fn number(&self) -> &str {
        match self {
            Self::Invoice(statement) => &statement.invoice.number,
            Self::CreditNote(note, _) => &note.number,
            Self::Receipt(paid) => &paid.receipt.number,
        }
    }

    pub fn billing_entity_id(&self) -> Id {
        match self {
            Self::Invoice(statement) | Self::CreditNote(_, statement) => statement.invoice.billing_entity_id,
            Self::Receipt(paid) => paid.invoice.billing_entity_id,
        }
    }
}
