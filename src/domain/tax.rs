//! Taxes.

use rust_decimal::dec;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Registry, catalog_entry};
use super::error::{Result, code};
use super::input::{Edit, Flag, Number, Text};
use super::money::Percent;
use super::time::Instant;
use super::{Id, new_id};

const MAX_RATE: Percent = dec!(10_000);

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Tax {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub description: Option<String>,
    pub rate: Percent,
    /// The flag as it was last written. What counts is whether the default billing entity lists the tax.
    pub applied_to_organization: bool,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(Tax, "tax");

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct TaxInput {
    pub code: Text,
    pub name: Text,
    pub description: Text,
    /// In percent.
    pub rate: Number,
    /// Attaches the tax to the default billing entity, or detaches it.
    pub applied_to_organization: Flag,
}

impl Tax {
    pub fn create(input: TaxInput, taxes: &Registry<Self>, now: Instant) -> Result<Self> {
        Self { id: new_id(), created_at: now, ..Self::default() }.edited(Edit::creating(), input, taxes)
    }

    pub fn updated(&self, input: TaxInput, taxes: &Registry<Self>) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, taxes)
    }

    fn edited(mut self, mut edit: Edit, input: TaxInput, taxes: &Registry<Self>) -> Result<Self> {
        edit.text("name", input.name, &mut self.name);
        edit.text("code", input.code, &mut self.code);
        // A deleted tax keeps its code.
        let is_taken = taxes.with_deleted().iter().any(|other| other.code == self.code && other.id != self.id);
        edit.reject_if(is_taken, "code", code::TAKEN);
        if edit.lacks(&input.rate) {
            edit.reject("rate", code::MANDATORY);
        } else {
            edit.decimal("rate", input.rate, Percent::ZERO..=MAX_RATE, &mut self.rate);
        }
        input.description.apply(&mut self.description);
        input.applied_to_organization.set(&mut self.applied_to_organization);
        edit.finish().map(|()| self)
    }
}
