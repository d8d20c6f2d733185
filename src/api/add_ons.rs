//! Add-ons.

use super::http::prelude::*;
use crate::domain::add_on::{AddOn, AddOnInput};
use crate::service::add_ons;
use crate::view::add_on::AddOnView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(AddOnRequest { add_on: AddOnInput });
answer!(AddOnAnswer { add_on: AddOnView });
page!(AddOnPage { add_ons: AddOnView });

async fn answer(tx: &mut RequestTx, add_on: &AddOn) -> Result<AddOnAnswer> {
    Ok(AddOnView::new(add_on, &*tx.catalog().await?).into())
}

/// Create an add-on.
#[utoipa::path(post, path = "/add_ons", request_body = AddOnRequest, responses((status = 200, body = AddOnAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<AddOnRequest>) -> Result<AddOnAnswer> {
    let add_on = add_ons::create(&mut tx, request.root()?).await?;
    answer(&mut tx, &add_on).await
}

/// List add-ons, newest first.
#[utoipa::path(get, path = "/add_ons", responses((status = 200, body = AddOnPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<AddOnPage> {
    let catalog = tx.catalog().await?;
    Ok(paging.of(catalog.add_ons.iter().rev()).map(|add_on| AddOnView::new(add_on, &catalog)).into())
}

/// Read an add-on.
#[utoipa::path(get, path = "/add_ons/{code}", responses((status = 200, body = AddOnAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<AddOnAnswer> {
    let catalog = tx.catalog().await?;
    Ok(AddOnView::new(catalog.add_ons.require(&code)?, &catalog).into())
}

/// Update an add-on.
#[utoipa::path(put, path = "/add_ons/{code}", request_body = AddOnRequest,
    responses((status = 200, body = AddOnAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<AddOnRequest>,
) -> Result<AddOnAnswer> {
    let add_on = add_ons::update(&mut tx, &code, request.root()?).await?;
    answer(&mut tx, &add_on).await
}

/// Delete an add-on, and the fixed charges that use it.
#[utoipa::path(delete, path = "/add_ons/{code}", responses((status = 200, body = AddOnAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<AddOnAnswer> {
    let add_on = add_ons::delete(&mut tx, &code).await?;
    answer(&mut tx, &add_on).await
}
