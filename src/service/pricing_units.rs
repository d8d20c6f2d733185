//! Pricing units.

use crate::domain::error::{Result, ensure};
use crate::domain::pricing_unit::{PricingUnit, PricingUnitInput};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: PricingUnitInput) -> Result<PricingUnit> {
    let catalog = store::catalog::lock(tx).await?;
    let unit = PricingUnit::create(input, &catalog.pricing_units, tx.now)?;
    store::insert(tx, &unit).await?;
    Ok(unit)
}

pub async fn update(tx: &mut Tx, code: &str, input: PricingUnitInput) -> Result<PricingUnit> {
    let catalog = store::catalog::lock(tx).await?;
    let unit = catalog.pricing_units.require(code)?.updated(input)?;
    store::update(tx, &unit).await?;
    Ok(unit)
}

/// A unit that a charge is priced in stays: without it, the prices would mean nothing.
pub async fn delete(tx: &mut Tx, code: &str) -> Result<PricingUnit> {
    let catalog = store::catalog::lock(tx).await?;
    let unit = PricingUnit { deleted_at: Some(tx.now), ..catalog.pricing_units.require(code)?.clone() };
    ensure(!store::plans::any_uses(tx, unit.id).await?, "base", "pricing_unit_in_use")?;
    store::update(tx, &unit).await?;
    Ok(unit)
}
