//! Add-ons: things sold by the piece, on one-off invoices and as fixed charges.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Catalog, catalog_entry};
use super::currency::Currency;
use super::error::{Result, code};
use super::input::{Edit, Integer, List, Text};
use super::money::Cents;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct AddOn {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub invoice_display_name: Option<String>,
    pub description: Option<String>,
    pub amount_cents: Cents,
    pub amount_currency: Currency,
    pub tax_ids: Vec<Id>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(AddOn, "add_on");

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct AddOnInput {
    pub code: Text,
    pub name: Text,
    pub invoice_display_name: Text,
    pub description: Text,
    pub amount_cents: Integer,
    pub amount_currency: Text,
    pub tax_codes: List<String>,
}

impl AddOn {
    pub fn create(input: AddOnInput, catalog: &Catalog, now: Instant) -> Result<Self> {
        Self { id: new_id(), created_at: now, ..Self::default() }.edited(Edit::creating(), input, catalog)
    }

    pub fn updated(&self, input: AddOnInput, catalog: &Catalog) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, catalog)
    }

    fn edited(mut self, mut edit: Edit, input: AddOnInput, catalog: &Catalog) -> Result<Self> {
        edit.text("name", input.name, &mut self.name);
        edit.text("code", input.code, &mut self.code);
        edit.reject_if(catalog.add_ons.is_code_taken(&self), "code", code::TAKEN);
        // Lago reports a missing amount under both of its names.
        edit.reject_if(edit.lacks(&input.amount_cents), "amount", code::NOT_A_NUMBER);
        edit.cents("amount_cents", input.amount_cents, 1, &mut self.amount_cents);
        edit.choice("amount_currency", input.amount_currency, &mut self.amount_currency);
        input.invoice_display_name.apply(&mut self.invoice_display_name);
        input.description.apply(&mut self.description);
        edit.finish()?;
        catalog.taxes.select(&input.tax_codes, &mut self.tax_ids)?;
        Ok(self)
    }
}
