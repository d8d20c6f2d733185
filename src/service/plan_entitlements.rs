//! The entitlements of a catalog plan.

use crate::domain::announcement::Topic;
use crate::domain::catalog::Registry;
use crate::domain::entitlement::{self, Entitlement, EntitlementsInput};
use crate::domain::error::Result;
use crate::domain::feature::Feature;
use crate::domain::plan::Plan;
use crate::store::{self, Tx};
use crate::view::entitlement::PlanEntitlementView;

pub async fn replace(tx: &mut Tx, code: &str, input: EntitlementsInput) -> Result<Plan> {
    let edited = edit(tx, code, |all, features| input.read(features).map(|new| entitlement::replace(all, new)));
    Ok(edited.await?.0)
}

pub async fn merge(tx: &mut Tx, code: &str, input: EntitlementsInput) -> Result<Plan> {
    let edited = edit(tx, code, |all, features| input.read(features).map(|new| entitlement::merge(all, new)));
    Ok(edited.await?.0)
}

/// Returns the entitlement as it was.
pub async fn remove(tx: &mut Tx, code: &str, feature_code: &str) -> Result<PlanEntitlementView> {
    let edited = edit(tx, code, |all, features| {
        let (removed, feature) = entitlement::require(all, feature_code, features)?;
        let view = PlanEntitlementView::new(removed, feature);
        all.retain(|entitlement| entitlement.feature_id != feature.id);
        Ok(view)
    });
    Ok(edited.await?.1)
}

/// Returns what is left of the entitlement.
pub async fn remove_privilege(
    tx: &mut Tx,
    code: &str,
    feature_code: &str,
    privilege_code: &str,
) -> Result<PlanEntitlementView> {
    let edited = edit(tx, code, |all, features| {
        let (entitlement, feature) = entitlement::require(all, feature_code, features)?;
        entitlement.revoke(feature.require_privilege(privilege_code)?.id)?;
        Ok(PlanEntitlementView::new(entitlement, feature))
    });
    Ok(edited.await?.1)
}

async fn edit<T>(
    tx: &mut Tx,
    code: &str,
    change: impl FnOnce(&mut Vec<Entitlement>, &Registry<Feature>) -> Result<T>,
) -> Result<(Plan, T)> {
    let catalog = store::catalog::lock(tx).await?;
    let mut plan = store::plans::lock(tx, code).await?;
    let outcome = change(&mut plan.entitlements, &catalog.features)?;
    store::update(tx, &plan).await?;
    tx.announce(Topic::PlanUpdated, plan.id);
    Ok((plan, outcome))
}
