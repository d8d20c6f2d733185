//! A wallet's metadata, under both of its paths.

use crate::api::http::prelude::*;
use crate::api::metadata::{MetadataAnswer, MetadataRequest};
use crate::domain::metadata::MetadataEdit;
use crate::service::wallets::{self, WalletRef};

pub fn routes() -> Routes {
    routes![replace, merge, clear, remove, replace_by_code, merge_by_code, clear_by_code, remove_by_code]
}

#[derive(Deserialize)]
struct KeyPath {
    key: String,
}

async fn edit(mut tx: RequestTx, address: WalletRef, edit: MetadataEdit) -> Result<MetadataAnswer> {
    Ok(wallets::edit_metadata(&mut tx, &address, edit).await?.metadata.into())
}

/// Replace a wallet's metadata.
#[utoipa::path(
    post, path = "/wallets/{lago_id}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn replace(
    tx: RequestTx,
    address: WalletRef,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Replace(request.metadata)).await
}

/// Merge keys into a wallet's metadata.
#[utoipa::path(
    patch, path = "/wallets/{lago_id}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn merge(tx: RequestTx, address: WalletRef, Params(request): Params<MetadataRequest>) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Merge(request.metadata)).await
}

/// Remove all of a wallet's metadata.
#[utoipa::path(
    delete, path = "/wallets/{lago_id}/metadata",
    responses((status = 200, body = MetadataAnswer)),
)]
async fn clear(tx: RequestTx, address: WalletRef) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Clear).await
}

/// Remove one key from a wallet's metadata.
#[utoipa::path(
    delete, path = "/wallets/{lago_id}/metadata/{key}",
    responses((status = 200, body = MetadataAnswer)),
)]
async fn remove(tx: RequestTx, address: WalletRef, Path(path): Path<KeyPath>) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Remove(path.key)).await
}

/// Replace a wallet's metadata, by its code.
#[utoipa::path(
    post, path = "/customers/{external_customer_id}/wallets/{wallet_code}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn replace_by_code(
    tx: RequestTx,
    address: WalletRef,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Replace(request.metadata)).await
}

/// Merge keys into a wallet's metadata, by its code.
#[utoipa::path(
    patch, path = "/customers/{external_customer_id}/wallets/{wallet_code}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn merge_by_code(
    tx: RequestTx,
    address: WalletRef,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Merge(request.metadata)).await
}

/// Remove all of a wallet's metadata, by its code.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/wallets/{wallet_code}/metadata",
    responses((status = 200, body = MetadataAnswer)),
)]
async fn clear_by_code(tx: RequestTx, address: WalletRef) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Clear).await
}

/// Remove one key from a wallet's metadata, by its code.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/wallets/{wallet_code}/metadata/{key}",
    responses((status = 200, body = MetadataAnswer)),
)]
async fn remove_by_code(tx: RequestTx, address: WalletRef, Path(path): Path<KeyPath>) -> Result<MetadataAnswer> {
    edit(tx, address, MetadataEdit::Remove(path.key)).await
}
