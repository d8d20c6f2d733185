//! Custom sections: blocks of text printed on invoices, and the choice among them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Registry, catalog_entry};
use super::error::{Result, code};
use super::input::{Edit, Flag, List, Text};
use super::time::Instant;
use super::{Id, new_id};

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

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct CustomSectionInput {
    pub code: Text,
    pub name: Text,
    pub description: Text,
    /// The printed heading.
    pub display_name: Text,
    /// The printed text.
    pub details: Text,
}

impl CustomSection {
    pub fn create(input: CustomSectionInput, sections: &Registry<Self>, now: Instant) -> Result<Self> {
        Self { id: new_id(), created_at: now, ..Self::default() }.edited(Edit::creating(), input, sections)
    }

    pub fn updated(&self, input: CustomSectionInput, sections: &Registry<Self>) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, sections)
    }

    fn edited(mut self, mut edit: Edit, input: CustomSectionInput, sections: &Registry<Self>) -> Result<Self> {
        edit.text("name", input.name, &mut self.name);
        edit.text("code", input.code, &mut self.code);
        edit.reject_if(sections.is_code_taken(&self), "code", code::TAKEN);
        input.description.apply(&mut self.description);
        input.display_name.apply(&mut self.display_name);
        input.details.apply(&mut self.details);
        edit.finish().map(|()| self)
    }
}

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
