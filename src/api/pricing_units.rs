//! Pricing units.

use super::http::prelude::*;
use crate::domain::pricing_unit::PricingUnitInput;
use crate::service::pricing_units;
use crate::view::pricing_unit::PricingUnitView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(PricingUnitRequest { pricing_unit: PricingUnitInput });
answer!(PricingUnitAnswer { pricing_unit: PricingUnitView });
page!(PricingUnitPage { pricing_units: PricingUnitView });

/// Create a pricing unit.
#[utoipa::path(post, path = "/pricing_units", request_body = PricingUnitRequest,
    responses((status = 200, body = PricingUnitAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<PricingUnitRequest>) -> Result<PricingUnitAnswer> {
    Ok(PricingUnitView::new(&pricing_units::create(&mut tx, request.root()?).await?).into())
}

/// List pricing units, newest first.
#[utoipa::path(get, path = "/pricing_units", responses((status = 200, body = PricingUnitPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<PricingUnitPage> {
    Ok(paging.of(tx.catalog().await?.pricing_units.iter().rev()).map(PricingUnitView::new).into())
}

/// Read a pricing unit.
#[utoipa::path(get, path = "/pricing_units/{code}", responses((status = 200, body = PricingUnitAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<PricingUnitAnswer> {
    Ok(PricingUnitView::new(tx.catalog().await?.pricing_units.require(&code)?).into())
}

/// Update a pricing unit. Its code stays.
#[utoipa::path(put, path = "/pricing_units/{code}", request_body = PricingUnitRequest,
    responses((status = 200, body = PricingUnitAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<PricingUnitRequest>,
) -> Result<PricingUnitAnswer> {
    Ok(PricingUnitView::new(&pricing_units::update(&mut tx, &code, request.root()?).await?).into())
}

/// Delete a pricing unit that no charge uses.
#[utoipa::path(delete, path = "/pricing_units/{code}", responses((status = 200, body = PricingUnitAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<PricingUnitAnswer> {
    Ok(PricingUnitView::new(&pricing_units::delete(&mut tx, &code).await?).into())
}
