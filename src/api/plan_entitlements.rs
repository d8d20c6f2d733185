//! The entitlements of a plan.

use super::http::prelude::*;
use crate::domain::entitlement::{self, EntitlementsInput};
use crate::domain::plan::Plan;
use crate::service::plan_entitlements;
use crate::store;
use crate::view::entitlement::PlanEntitlementView;

pub fn routes() -> Routes {
    routes![list, replace, merge, show, remove, remove_privilege]
}

answer!(PlanEntitlementAnswer { entitlement: PlanEntitlementView });
answer!(PlanEntitlementList { entitlements: Vec<PlanEntitlementView> });

async fn all(tx: &mut RequestTx, plan: &Plan) -> Result<PlanEntitlementList> {
    Ok(PlanEntitlementView::all(plan, &*tx.catalog().await?).into())
}

/// List a plan's entitlements.
#[utoipa::path(get, path = "/plans/{code}/entitlements", responses((status = 200, body = PlanEntitlementList)))]
async fn list(mut tx: RequestTx, Path(code): Path<String>) -> Result<PlanEntitlementList> {
    let plan = store::plans::require(&mut tx, &code).await?;
    all(&mut tx, &plan).await
}

/// Replace a plan's entitlements. A request without any removes them all.
#[utoipa::path(post, path = "/plans/{code}/entitlements", request_body = EntitlementsInput,
    responses((status = 200, body = PlanEntitlementList)))]
async fn replace(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(input): Params<EntitlementsInput>,
) -> Result<PlanEntitlementList> {
    let plan = plan_entitlements::replace(&mut tx, &code, input).await?;
    all(&mut tx, &plan).await
}

/// Add to a plan's entitlements, or change their values.
#[utoipa::path(patch, path = "/plans/{code}/entitlements", request_body = EntitlementsInput,
    responses((status = 200, body = PlanEntitlementList)))]
async fn merge(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(input): Params<EntitlementsInput>,
) -> Result<PlanEntitlementList> {
    let plan = plan_entitlements::merge(&mut tx, &code, input).await?;
    all(&mut tx, &plan).await
}

/// Read a plan's entitlement to a feature.
#[utoipa::path(get, path = "/plans/{code}/entitlements/{feature_code}",
    responses((status = 200, body = PlanEntitlementAnswer)))]
async fn show(mut tx: RequestTx, Path((code, feature)): Path<(String, String)>) -> Result<PlanEntitlementAnswer> {
    let (mut plan, catalog) = (store::plans::require(&mut tx, &code).await?, tx.catalog().await?);
    let (entitlement, feature) = entitlement::require(&mut plan.entitlements, &feature, &catalog.features)?;
    Ok(PlanEntitlementView::new(entitlement, feature).into())
}

/// Remove a feature from a plan.
#[utoipa::path(delete, path = "/plans/{code}/entitlements/{feature_code}",
    responses((status = 200, body = PlanEntitlementAnswer)))]
async fn remove(mut tx: RequestTx, Path((code, feature)): Path<(String, String)>) -> Result<PlanEntitlementAnswer> {
    Ok(plan_entitlements::remove(&mut tx, &code, &feature).await?.into())
}

/// Remove a privilege from a plan's entitlement.
#[utoipa::path(delete, path = "/plans/{code}/entitlements/{feature_code}/privileges/{privilege_code}",
    responses((status = 200, body = PlanEntitlementAnswer)))]
async fn remove_privilege(
    mut tx: RequestTx,
    Path((code, feature, privilege)): Path<(String, String, String)>,
) -> Result<PlanEntitlementAnswer> {
    Ok(plan_entitlements::remove_privilege(&mut tx, &code, &feature, &privilege).await?.into())
}
