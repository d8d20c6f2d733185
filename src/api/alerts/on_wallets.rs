//! The alerts of a wallet.

use super::{AlertAnswer, AlertPage, AlertPath, AlertRequest, NewAlertsAnswer, NewAlertsRequest};
use crate::api::http::prelude::*;
use crate::domain::alert::Watched;
use crate::service::alerts;
use crate::service::wallets::{self, WalletRef};

pub fn routes() -> Routes {
    routes![create, list, delete_all, show, update, delete]
}

async fn find(tx: &mut RequestTx, owner: WalletRef) -> Result<Watched> {
    Ok(Watched::Wallet(wallets::find(tx, &owner).await?.into()))
}

async fn lock(tx: &mut RequestTx, owner: WalletRef) -> Result<Watched> {
    Ok(Watched::Wallet(wallets::lock(tx, &owner).await?.1.into()))
}

/// Create one or several alerts on a wallet.
#[utoipa::path(
    post, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts",
    request_body = NewAlertsRequest, responses((status = 200, body = NewAlertsAnswer)),
)]
async fn create(
    mut tx: RequestTx,
    owner: WalletRef,
    Params(request): Params<NewAlertsRequest>,
) -> Result<Json<NewAlertsAnswer>> {
    let watched = lock(&mut tx, owner).await?;
    super::create(&mut tx, &watched, request).await
}

/// List a wallet's alerts.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts",
    responses((status = 200, body = AlertPage)),
)]
async fn list(mut tx: RequestTx, owner: WalletRef, paging: Paging) -> Result<AlertPage> {
    let watched = find(&mut tx, owner).await?;
    super::list(&mut tx, &watched, paging).await
}

/// Delete all of a wallet's alerts.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts",
    responses((status = 200)),
)]
async fn delete_all(mut tx: RequestTx, owner: WalletRef) -> Result<()> {
    let watched = lock(&mut tx, owner).await?;
    alerts::delete_all(&mut tx, &watched).await
}

/// Read a wallet's alert.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts/{code}",
    responses((status = 200, body = AlertAnswer)),
)]
async fn show(mut tx: RequestTx, owner: WalletRef, Path(path): Path<AlertPath>) -> Result<AlertAnswer> {
    let watched = find(&mut tx, owner).await?;
    super::show(&mut tx, &watched, &path.code).await
}

/// Update a wallet's alert.
#[utoipa::path(
    put, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts/{code}",
    request_body = AlertRequest, responses((status = 200, body = AlertAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    owner: WalletRef,
    Path(path): Path<AlertPath>,
    Params(request): Params<AlertRequest>,
) -> Result<AlertAnswer> {
    let watched = lock(&mut tx, owner).await?;
    super::update(&mut tx, &watched, &path.code, request).await
}

/// Delete a wallet's alert.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/wallets/{wallet_code}/alerts/{code}",
    responses((status = 200, body = AlertAnswer)),
)]
async fn delete(mut tx: RequestTx, owner: WalletRef, Path(path): Path<AlertPath>) -> Result<AlertAnswer> {
    let watched = lock(&mut tx, owner).await?;
    super::delete(&mut tx, &watched, &path.code).await
}
