//! Pricing units.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::pricing_unit::PricingUnit;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct PricingUnitView {
    lago_id: Uuid,
    code: String,
    name: String,
    short_name: String,
    description: Option<String>,
    created_at: Seconds,
}

impl PricingUnitView {
    pub fn new(unit: &PricingUnit) -> Self {
        Self {
            lago_id: unit.id,
            code: unit.code.clone(),
            name: unit.name.clone(),
            short_name: unit.short_name.clone(),
            description: unit.description.clone(),
            created_at: Seconds(unit.created_at),
        }
    }
}
