//! What a PDF is made from. All of it was frozen when the document was issued.

use super::credit_note::CreditNote;
use super::invoice::Statement;

pub enum Document {
    Invoice(Statement),
    /// With its invoice.
    CreditNote(CreditNote, Statement),
}

impl Document {
    pub fn number(&self) -> &str {
        match self {
            Self::Invoice(statement) => &statement.invoice.number,
            Self::CreditNote(note, _) => &note.number,
        }
    }

    pub fn billing_entity_id(&self) -> super::Id {
        match self {
            Self::Invoice(statement) | Self::CreditNote(_, statement) => statement.invoice.billing_entity_id,
        }
    }
}
