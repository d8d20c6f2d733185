//! The alerts of a subscription.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use super::{AlertAnswer, AlertPage, AlertPath, AlertRequest, NewAlertsAnswer, NewAlertsRequest};
use crate::api::http::prelude::*;
use crate::domain::alert::Watched;
use crate::domain::subscription::{Contract, Subscription};
use crate::service::{alerts, subscriptions};

pub fn routes() -> Routes {
    routes![create, list, delete_all, show, update, delete]
}

/// The subscription that a path and its query name.
#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct Owner {
    #[param(ignore)]
    external_id: String,
    /// By default `active`.
    subscription_status: Option<String>,
}

impl FromRequestParts<App> for Owner {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let Path(Self { external_id, .. }) = Path::from_request_parts(parts, app).await?;
        let subscription_status = query_text(parts, "subscription_status").filter(|status| !status.is_empty());
        Ok(Self { external_id, subscription_status })
    }
}

fn watched(contract: Contract) -> Watched {
    let Subscription { id, customer_id, external_id, .. } = contract.subscription;
    Watched::Subscription { id, customer_id, external_id }
}

async fn find(tx: &mut RequestTx, owner: Owner) -> Result<Watched> {
    subscriptions::addressed(tx, &owner.external_id, owner.subscription_status.as_deref()).await.map(watched)
}

async fn lock(tx: &mut RequestTx, owner: Owner) -> Result<Watched> {
    Ok(watched(subscriptions::lock_addressed(tx, &owner.external_id, owner.subscription_status.as_deref()).await?.1))
}

/// Create one or several alerts on a subscription.
#[utoipa::path(
    post, path = "/subscriptions/{external_id}/alerts", params(Owner),
    request_body = NewAlertsRequest, responses((status = 200, body = NewAlertsAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    owner: Owner,
    Params(request): Params<NewAlertsRequest>,
) -> Result<Json<NewAlertsAnswer>> {
    let watched = lock(&mut tx, owner).await?;
    super::create(&mut tx, &watched, request).await
}

/// List a subscription's alerts.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/alerts", params(Owner),
    responses((status = 200, body = AlertPage)),
)]
async fn list(mut tx: RequestTx, owner: Owner, paging: Paging) -> Result<AlertPage> {
    let watched = find(&mut tx, owner).await?;
    super::list(&mut tx, &watched, paging).await
}

/// Delete all of a subscription's alerts.
#[utoipa::path(
    delete, path = "/subscriptions/{external_id}/alerts", params(Owner),
    responses((status = 200)),
)]
async fn delete_all(mut tx: RequestTx, owner: Owner) -> Result<()> {
    let watched = lock(&mut tx, owner).await?;
    alerts::delete_all(&mut tx, &watched).await
}

/// Read a subscription's alert.
#[utoipa::path(
    get, path = "/subscriptions/{external_id}/alerts/{code}", params(Owner),
    responses((status = 200, body = AlertAnswer)),
)]
async fn show(mut tx: RequestTx, owner: Owner, Path(path): Path<AlertPath>) -> Result<AlertAnswer> {
    let watched = find(&mut tx, owner).await?;
    super::show(&mut tx, &watched, &path.code).await
}

/// Update a subscription's alert.
#[utoipa::path(
    put, path = "/subscriptions/{external_id}/alerts/{code}", params(Owner),
    request_body = AlertRequest, responses((status = 200, body = AlertAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    owner: Owner,
    Path(path): Path<AlertPath>,
    Params(request): Params<AlertRequest>,
) -> Result<AlertAnswer> {
    let watched = lock(&mut tx, owner).await?;
    super::update(&mut tx, &watched, &path.code, request).await
}

/// Delete a subscription's alert.
#[utoipa::path(
    delete, path = "/subscriptions/{external_id}/alerts/{code}", params(Owner),
    responses((status = 200, body = AlertAnswer)),
)]
async fn delete(mut tx: RequestTx, owner: Owner, Path(path): Path<AlertPath>) -> Result<AlertAnswer> {
    let watched = lock(&mut tx, owner).await?;
    super::delete(&mut tx, &watched, &path.code).await
}
