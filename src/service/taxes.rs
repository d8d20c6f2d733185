//! Taxes.

use crate::domain::catalog::Catalog;
use crate::domain::error::Result;
use crate::domain::input::Flag;
use crate::domain::job::Job;
use crate::domain::tax::{Tax, TaxInput};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: TaxInput) -> Result<Tax> {
    let catalog = store::catalog::lock(tx).await?;
    let applied = input.applied_to_organization;
    let tax = Tax::create(input, &catalog.taxes, tx.now)?;
    store::insert(tx, &tax).await?;
    apply_to_organization(tx, &catalog, &tax, applied).await?;
    if applied.is_true() {
        store::work::enqueue(tx, Job::RefreshDraftsUsing { id: tax.id }).await?;
    }
    Ok(tax)
}

pub async fn update(tx: &mut Tx, code: &str, input: TaxInput) -> Result<Tax> {
    let catalog = store::catalog::lock(tx).await?;
    let applied = input.applied_to_organization;
    let tax = catalog.taxes.require(code)?.updated(input, &catalog.taxes)?;
    apply_to_organization(tx, &catalog, &tax, applied).await?;
    save(tx, tax).await
}

pub async fn delete(tx: &mut Tx, code: &str) -> Result<Tax> {
    let catalog = store::catalog::lock(tx).await?;
    save(tx, Tax { deleted_at: Some(tx.now), ..catalog.taxes.require(code)?.clone() }).await
}

async fn save(tx: &mut Tx, tax: Tax) -> Result<Tax> {
    store::update(tx, &tax).await?;
    store::work::enqueue(tx, Job::RefreshDraftsUsing { id: tax.id }).await?;
    Ok(tax)
}

async fn apply_to_organization(tx: &mut Tx, catalog: &Catalog, tax: &Tax, applied: Flag) -> Result<()> {
    let mut entity = catalog.default_entity()?.clone();
    match (applied.value(), entity.tax_ids.contains(&tax.id)) {
        (Some(true), false) => entity.tax_ids.push(tax.id),
        (Some(false), true) => entity.tax_ids.retain(|&id| id != tax.id),
        _ => return Ok(()),
    }
    store::update(tx, &entity).await
}
