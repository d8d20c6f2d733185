//! Pricing units: credits or tokens in which a charge states its prices.

use serde::{Deserialize, Serialize};

use super::Id;
use super::catalog::catalog_entry;
use super::time::Instant;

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
