//! Billing entities.

use super::http::prelude::*;
use crate::domain::billing_entity::BillingEntityInput;
use crate::service::billing_entities;
use crate::view::billing_entity::BillingEntityView;

pub fn routes() -> Routes {
    routes![create, list, show, update]
}

request!(BillingEntityRequest { billing_entity: BillingEntityInput });
answer!(BillingEntityAnswer { billing_entity: BillingEntityView });
answer!(BillingEntityList { billing_entities: Vec<BillingEntityView> });

/// Create a billing entity.
#[utoipa::path(post, path = "/billing_entities", request_body = BillingEntityRequest,
    responses((status = 200, body = BillingEntityAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<BillingEntityRequest>) -> Result<BillingEntityAnswer> {
    let entity = billing_entities::create(&mut tx, request.root()?).await?;
    Ok(BillingEntityView::new(&entity, &*tx.catalog().await?, &tx.links().await?).into())
}

/// List all billing entities, oldest first.
#[utoipa::path(get, path = "/billing_entities", responses((status = 200, body = BillingEntityList)))]
async fn list(mut tx: RequestTx) -> Result<BillingEntityList> {
    let (catalog, links) = (tx.catalog().await?, tx.links().await?);
    let views = catalog.billing_entities.iter().map(|entity| BillingEntityView::new(entity, &catalog, &links));
    Ok(views.collect::<Vec<_>>().into())
}

/// Read a billing entity.
#[utoipa::path(get, path = "/billing_entities/{code}", responses((status = 200, body = BillingEntityAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<BillingEntityAnswer> {
    let (catalog, links) = (tx.catalog().await?, tx.links().await?);
    Ok(BillingEntityView::full(catalog.billing_entities.require(&code)?, &catalog, &links).into())
}

/// Update a billing entity.
#[utoipa::path(put, path = "/billing_entities/{code}", request_body = BillingEntityRequest,
    responses((status = 200, body = BillingEntityAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<BillingEntityRequest>,
) -> Result<BillingEntityAnswer> {
    let entity = billing_entities::update(&mut tx, &code, request.root()?).await?;
    Ok(BillingEntityView::full(&entity, &*tx.catalog().await?, &tx.links().await?).into())
}
