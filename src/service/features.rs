//! Features and their privileges.

use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::feature::{Feature, FeatureInput};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: FeatureInput) -> Result<Feature> {
    let catalog = store::catalog::lock(tx).await?;
    let feature = Feature::create(input, &catalog.features, tx.now)?;
    store::insert(tx, &feature).await?;
    tx.announce(Topic::FeatureCreated, feature.id);
    Ok(feature)
}

pub async fn update(tx: &mut Tx, code: &str, input: FeatureInput) -> Result<Feature> {
    change(tx, code, Topic::FeatureUpdated, |feature| feature.updated(input)).await
}

pub async fn delete_privilege(tx: &mut Tx, code: &str, privilege_code: &str) -> Result<Feature> {
    change(tx, code, Topic::FeatureUpdated, |feature| feature.without_privilege(privilege_code)).await
}

pub async fn delete(tx: &mut Tx, code: &str) -> Result<Feature> {
    let deleted_at = Some(tx.now);
    let deleted = |feature: &Feature| Ok(Feature { deleted_at, privileges: Vec::new(), ..feature.clone() });
    change(tx, code, Topic::FeatureDeleted, deleted).await
}

async fn change(
    tx: &mut Tx,
    code: &str,
    topic: Topic,
    edit: impl FnOnce(&Feature) -> Result<Feature>,
) -> Result<Feature> {
    let catalog = store::catalog::lock(tx).await?;
    let feature = edit(catalog.features.require(code)?)?;
    store::update(tx, &feature).await?;
    tx.announce(topic, feature.id);
    Ok(feature)
}
