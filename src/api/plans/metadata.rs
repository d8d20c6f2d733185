//! A plan's metadata.

use crate::api::http::prelude::*;
use crate::api::metadata::{MetadataAnswer, MetadataRequest};
use crate::domain::metadata::MetadataEdit;
use crate::service::plans;

pub fn routes() -> Routes {
    routes![replace, merge, clear, remove]
}

/// Replace a plan's metadata.
#[utoipa::path(
    post, path = "/plans/{code}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn replace(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    Ok(plans::edit_metadata(&mut tx, &code, MetadataEdit::Replace(request.metadata)).await?.into())
}

/// Merge keys into a plan's metadata.
#[utoipa::path(
    patch, path = "/plans/{code}/metadata",
    request_body = MetadataRequest, responses((status = 200, body = MetadataAnswer)),
)]
async fn merge(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<MetadataRequest>,
) -> Result<MetadataAnswer> {
    Ok(plans::edit_metadata(&mut tx, &code, MetadataEdit::Merge(request.metadata)).await?.into())
}

/// Remove all of a plan's metadata.
#[utoipa::path(delete, path = "/plans/{code}/metadata", responses((status = 200, body = MetadataAnswer)))]
async fn clear(mut tx: RequestTx, Path(code): Path<String>) -> Result<MetadataAnswer> {
    Ok(plans::edit_metadata(&mut tx, &code, MetadataEdit::Clear).await?.into())
}

/// Remove one key from a plan's metadata.
#[utoipa::path(delete, path = "/plans/{code}/metadata/{key}", responses((status = 200, body = MetadataAnswer)))]
async fn remove(mut tx: RequestTx, Path((code, key)): Path<(String, String)>) -> Result<MetadataAnswer> {
    Ok(plans::edit_metadata(&mut tx, &code, MetadataEdit::Remove(key)).await?.into())
}
