//! Add-ons.

use super::plans;
use crate::domain::add_on::{AddOn, AddOnInput};
use crate::domain::error::Result;
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: AddOnInput) -> Result<AddOn> {
    let catalog = store::catalog::lock(tx).await?;
    let add_on = AddOn::create(input, &catalog, tx.now)?;
    store::insert(tx, &add_on).await?;
    Ok(add_on)
}

pub async fn update(tx: &mut Tx, code: &str, input: AddOnInput) -> Result<AddOn> {
    let catalog = store::catalog::lock(tx).await?;
    let add_on = catalog.add_ons.require(code)?.updated(input, &catalog)?;
    store::update(tx, &add_on).await?;
    Ok(add_on)
}

pub async fn delete(tx: &mut Tx, code: &str) -> Result<AddOn> {
    let catalog = store::catalog::lock(tx).await?;
    let add_on = AddOn { deleted_at: Some(tx.now), ..catalog.add_ons.require(code)?.clone() };
    store::update(tx, &add_on).await?;
    plans::remove_add_on(tx, add_on.id).await?;
    Ok(add_on)
}
