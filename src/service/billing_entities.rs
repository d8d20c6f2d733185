//! Billing entities.

use crate::domain::announcement::Topic;
use crate::domain::billing_entity::{BillingEntity, BillingEntityInput};
use crate::domain::error::Result;
use crate::domain::input::Text;
use crate::domain::job::Job;
use crate::domain::logo::Logo;
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: BillingEntityInput) -> Result<BillingEntity> {
    let catalog = store::catalog::lock(tx).await?;
    let logo = input.logo.clone();
    let entity = BillingEntity::create(input, &catalog, tx.now)?;
    store::insert(tx, &entity).await?;
    replace_logo(tx, &entity, logo).await?;
    tx.announce(Topic::BillingEntityCreated, entity.id);
    Ok(entity)
}

pub async fn update(tx: &mut Tx, code: &str, input: BillingEntityInput) -> Result<BillingEntity> {
    let catalog = store::catalog::lock(tx).await?;
    let logo = input.logo.clone();
    let old = catalog.billing_entities.require(code)?;
    let entity = old.updated(input, &catalog, tx.now)?;
    replace_logo(tx, &entity, logo).await?;
    save(tx, old, &entity).await?;
    Ok(entity)
}

/// Saves a changed entity, and has its customers' drafts and dates follow.
pub(super) async fn save(tx: &mut Tx, old: &BillingEntity, entity: &BillingEntity) -> Result<()> {
    store::update(tx, entity).await?;
    if entity.issuer.document_numbering != old.issuer.document_numbering {
        store::invoices::reset_entity_counter(tx, entity.id).await?;
    }
    if entity.dates_invoices_unlike(old) {
        store::work::enqueue(tx, Job::ApplyTerms { customer_id: None }).await?;
    }
    if entity.tax_ids != old.tax_ids {
        store::work::enqueue(tx, Job::RefreshDraftsUsing { id: entity.id }).await?;
    }
    tx.announce(Topic::BillingEntityUpdated, entity.id);
    Ok(())
}

async fn replace_logo(tx: &mut Tx, entity: &BillingEntity, input: Text) -> Result<()> {
    if !input.is_absent() {
        store::logos::delete(tx, entity.id).await?;
    }
    match input.filled() {
        Some(data_uri) => store::insert(tx, &Logo::new(entity.id, data_uri)?).await,
        None => Ok(()),
    }
}
