//! Custom sections: blocks of text printed on invoices, and the choice among them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Id;
use super::catalog::{Registry, catalog_entry};
use super::input::{Flag, List};
use super::time::Instant;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct CustomSection {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub description: Option<String>,
    /// The printed heading.
    pub display_name: Option<String>,
    /// The printed text.
    pub details: Option<String>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(CustomSection, "invoice_custom_section");

/// The sections that a customer, subscription or wallet wants on its invoices. With none, the next level decides.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SectionChoice {
    pub skip: bool,
    pub ids: Vec<Id>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct SectionChoiceInput {
    pub skip_invoice_custom_sections: Flag,
    /// Unknown codes are ignored.
    pub invoice_custom_section_codes: List<String>,
}

impl SectionChoice {
    pub fn apply(&mut self, input: &SectionChoiceInput, sections: &Registry<CustomSection>) {
        input.skip_invoice_custom_sections.set(&mut self.skip);
        if self.skip {
            self.ids.clear();
        } else if let Some(codes) = &input.invoice_custom_section_codes.0 {
            self.ids = sections.known_ids(codes);
        }
    }
}
