//! Webhook endpoints.

use super::http::prelude::*;
use crate::domain::webhook::{Endpoint, EndpointInput};
use crate::service::webhooks;
use crate::view::webhook::EndpointView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(EndpointRequest { webhook_endpoint: EndpointInput });
answer!(EndpointAnswer { webhook_endpoint: EndpointView });
page!(EndpointPage { webhook_endpoints: EndpointView });

fn answer(endpoint: &Endpoint, tx: &RequestTx) -> EndpointAnswer {
    EndpointView::new(endpoint, tx.tenant.id).into()
}

/// Create a webhook endpoint. An organization may have ten.
#[utoipa::path(post, path = "/webhook_endpoints", request_body = EndpointRequest, responses((status = 200, body = EndpointAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<EndpointRequest>) -> Result<EndpointAnswer> {
    Ok(answer(&webhooks::create(&mut tx, request.root()?).await?, &tx))
}

/// List webhook endpoints by URL.
#[utoipa::path(get, path = "/webhook_endpoints", responses((status = 200, body = EndpointPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<EndpointPage> {
    let catalog = tx.catalog().await?;
    let mut endpoints: Vec<_> = catalog.webhook_endpoints.iter().collect();
    endpoints.sort_by_key(|endpoint| &endpoint.url);
    Ok(paging.of(endpoints).map(|endpoint| EndpointView::new(endpoint, tx.tenant.id)).into())
}

/// Read a webhook endpoint.
#[utoipa::path(get, path = "/webhook_endpoints/{lago_id}", responses((status = 200, body = EndpointAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<EndpointAnswer> {
    let catalog = tx.catalog().await?;
    Ok(answer(webhooks::endpoint(&catalog, parse_id(&id))?, &tx))
}

/// Update a webhook endpoint. Deliveries that are still pending use its new URL and algorithm.
#[utoipa::path(put, path = "/webhook_endpoints/{lago_id}", request_body = EndpointRequest,
    responses((status = 200, body = EndpointAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<EndpointRequest>,
) -> Result<EndpointAnswer> {
    Ok(answer(&webhooks::update(&mut tx, parse_id(&id), request.root()?).await?, &tx))
}

/// Delete a webhook endpoint, with its deliveries.
#[utoipa::path(delete, path = "/webhook_endpoints/{lago_id}", responses((status = 200, body = EndpointAnswer)))]
async fn delete(mut tx: RequestTx, Path(id): Path<String>) -> Result<EndpointAnswer> {
    Ok(answer(&webhooks::delete(&mut tx, parse_id(&id)).await?, &tx))
}
