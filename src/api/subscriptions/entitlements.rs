//! The entitlements of a subscription.

use super::charges::{Addressed, Which};
use crate::api::http::prelude::*;
use crate::domain::entitlement::EntitlementsInput;
use crate::domain::subscription::Contract;
use crate::service::subscriptions::addressed;
use crate::service::subscriptions::entitlements::{self, Change};
use crate::store;
use crate::view::entitlement::SubscriptionEntitlementView;

pub fn routes() -> Routes {
    routes![list, grant, remove, remove_privilege]
}

answer!(SubscriptionEntitlementList { entitlements: Vec<SubscriptionEntitlementView> });

async fn answer(tx: &mut RequestTx, contract: &Contract) -> Result<SubscriptionEntitlementList> {
    let (catalog, parent) = (tx.catalog().await?, store::plans::parent_of(tx, &contract.plan).await?);
    Ok(SubscriptionEntitlementView::all(contract, parent.as_ref(), &catalog).into())
}

async fn change(tx: &mut RequestTx, id: &str, which: Which, change: Change) -> Result<SubscriptionEntitlementList> {
    let contract = entitlements::change(tx, id, which.status(), change).await?;
    answer(tx, &contract).await
}

/// List what a subscription is entitled to: its plan's entitlements, with its own overrides.
#[utoipa::path(get, path = "/subscriptions/{external_id}/entitlements", params(Which),
    responses((status = 200, body = SubscriptionEntitlementList)))]
async fn list(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(which): Params<Which>,
) -> Result<SubscriptionEntitlementList> {
    let contract = addressed(&mut tx, &id, which.status()).await?;
    answer(&mut tx, &contract).await
}

/// Override or add entitlements. A value equal to the plan's drops the override.
#[utoipa::path(patch, path = "/subscriptions/{external_id}/entitlements", params(Which),
    request_body = EntitlementsInput, responses((status = 200, body = SubscriptionEntitlementList)))]
async fn grant(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<Addressed<EntitlementsInput>>,
) -> Result<SubscriptionEntitlementList> {
    change(&mut tx, &id, request.which, Change::Grant(request.body)).await
}

/// Take a feature from a subscription, even if its plan grants it.
#[utoipa::path(delete, path = "/subscriptions/{external_id}/entitlements/{feature_code}", params(Which),
    responses((status = 200, body = SubscriptionEntitlementList)))]
async fn remove(
    mut tx: RequestTx,
    Path((id, code)): Path<(String, String)>,
    Params(which): Params<Which>,
) -> Result<SubscriptionEntitlementList> {
    change(&mut tx, &id, which, Change::RemoveFeature { code }).await
}

/// Take a privilege from a subscription, even if its plan grants it.
#[utoipa::path(delete, path = "/subscriptions/{external_id}/entitlements/{feature_code}/privileges/{privilege_code}",
    params(Which), responses((status = 200, body = SubscriptionEntitlementList)))]
async fn remove_privilege(
    mut tx: RequestTx,
    Path((id, feature_code, code)): Path<(String, String, String)>,
    Params(which): Params<Which>,
) -> Result<SubscriptionEntitlementList> {
    change(&mut tx, &id, which, Change::RemovePrivilege { feature_code, code }).await
}
