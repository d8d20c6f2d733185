//! The organization's settings.

use super::{billing_entities, webhooks};
use crate::domain::error::Result;
use crate::domain::organization::OrganizationInput;
use crate::store::{self, Tx};

/// Writes the settings that were sent to the organization and to its default billing entity.
pub async fn update(tx: &mut Tx, input: OrganizationInput) -> Result<()> {
    let catalog = store::catalog::lock(tx).await?;
    let is_slug_taken = match input.slug.as_str() {
        Some(slug) => store::tenants::is_slug_taken(tx, slug).await?,
        None => false,
    };
    let organization = catalog.organization.updated(&input, is_slug_taken)?;
    store::update(tx, &organization).await?;
    if input.webhook_url.filled().is_some() {
        webhooks::set_organization_url(tx, input.webhook_url.clone()).await?;
    }

    let old = catalog.default_entity()?;
    let entity = old.following(&input, tx.now)?;
    billing_entities::save(tx, old, &entity).await
}
