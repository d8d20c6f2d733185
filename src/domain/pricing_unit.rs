//! Pricing units: credits or tokens in which a charge states its prices.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Registry, catalog_entry};
use super::error::{Result, code};
use super::input::{Edit, Text};
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct PricingUnit {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub short_name: String,
    pub description: Option<String>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(PricingUnit, "pricing_unit");

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PricingUnitInput {
    /// Only on creation.
    pub code: Text,
    pub name: Text,
    /// Up to 3 characters, shown beside amounts.
    pub short_name: Text,
    pub description: Text,
}

impl PricingUnit {
    pub fn create(input: PricingUnitInput, units: &Registry<Self>, now: Instant) -> Result<Self> {
        let (mut unit, mut edit) = (Self { id: new_id(), created_at: now, ..Self::default() }, Edit::creating());
        edit.text("code", input.code.clone(), &mut unit.code);
        edit.reject_if(units.is_code_taken(&unit), "code", code::TAKEN);
        unit.edited(edit, input)
    }

    pub fn updated(&self, input: PricingUnitInput) -> Result<Self> {
        self.clone().edited(Edit::updating(), input)
    }

    fn edited(mut self, mut edit: Edit, input: PricingUnitInput) -> Result<Self> {
        edit.text("name", input.name, &mut self.name);
        edit.text("short_name", input.short_name, &mut self.short_name);
        edit.max_length("short_name", Some(&self.short_name), 3);
        edit.max_length("description", input.description.as_str(), 600);
        input.description.apply(&mut self.description);
        edit.finish().map(|()| self)
    }
}
