//! Taxes.

use super::http::prelude::*;
use crate::domain::tax::{Tax, TaxInput};
use crate::service::taxes;
use crate::view::tax::TaxView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(TaxRequest { tax: TaxInput });
answer!(TaxAnswer { tax: TaxView });
page!(TaxPage { taxes: TaxView });

async fn answer(tx: &mut RequestTx, tax: &Tax) -> Result<TaxAnswer> {
    Ok(TaxView::new(tax, &*tx.catalog().await?).into())
}

/// Create a tax.
#[utoipa::path(post, path = "/taxes", request_body = TaxRequest, responses((status = 200, body = TaxAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<TaxRequest>) -> Result<TaxAnswer> {
    let tax = taxes::create(&mut tx, request.root()?).await?;
    answer(&mut tx, &tax).await
}

/// List taxes by name.
#[utoipa::path(get, path = "/taxes", responses((status = 200, body = TaxPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<TaxPage> {
    let catalog = tx.catalog().await?;
    let mut taxes: Vec<_> = catalog.taxes.iter().rev().collect();
    taxes.sort_by_key(|tax| tax.name.to_lowercase());
    Ok(paging.of(taxes).map(|tax| TaxView::new(tax, &catalog)).into())
}

/// Read a tax.
#[utoipa::path(get, path = "/taxes/{code}", responses((status = 200, body = TaxAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<TaxAnswer> {
    let catalog = tx.catalog().await?;
    Ok(TaxView::new(catalog.taxes.require(&code)?, &catalog).into())
}

/// Update a tax.
#[utoipa::path(put, path = "/taxes/{code}", request_body = TaxRequest, responses((status = 200, body = TaxAnswer)))]
async fn update(mut tx: RequestTx, Path(code): Path<String>, Params(request): Params<TaxRequest>) -> Result<TaxAnswer> {
    let tax = taxes::update(&mut tx, &code, request.root()?).await?;
    answer(&mut tx, &tax).await
}

/// Delete a tax, which detaches it from everything.
#[utoipa::path(delete, path = "/taxes/{code}", responses((status = 200, body = TaxAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<TaxAnswer> {
    let tax = taxes::delete(&mut tx, &code).await?;
    answer(&mut tx, &tax).await
}
