//! Connections to Stripe, and the route on which Stripe sends its events.

use axum::extract::Request;
use axum::http::StatusCode;

use super::http::prelude::*;
use super::http::read_body;
use crate::domain::payment_provider::{PaymentProvider, PaymentProviderInput};
use crate::service::collection::events;
use crate::service::payment_providers;
use crate::view::payment_provider::PaymentProviderView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

/// Outside `/api/v1`: an event proves itself by its signature.
pub fn inbound_routes() -> Routes {
    routes![receive]
}

request!(PaymentProviderRequest { payment_provider: PaymentProviderInput });
answer!(PaymentProviderAnswer { payment_provider: PaymentProviderView });
page!(PaymentProviderPage { payment_providers: PaymentProviderView });

fn view(app: &App, tx: &RequestTx, provider: &PaymentProvider) -> PaymentProviderView {
    PaymentProviderView::new(provider, payment_providers::webhook_url(app, tx.tenant, provider))
}

/// Connect a Stripe account.
#[utoipa::path(post, path = "/payment_providers", request_body = PaymentProviderRequest,
    responses((status = 200, body = PaymentProviderAnswer)))]
async fn create(
    State(app): State<App>,
    mut tx: RequestTx,
    Params(request): Params<PaymentProviderRequest>,
) -> Result<PaymentProviderAnswer> {
    let provider = payment_providers::create(&app, &mut tx, request.root()?).await?;
    Ok(view(&app, &tx, &provider).into())
}

/// List connections, newest first.
#[utoipa::path(get, path = "/payment_providers", responses((status = 200, body = PaymentProviderPage)))]
async fn list(State(app): State<App>, mut tx: RequestTx, paging: Paging) -> Result<PaymentProviderPage> {
    let catalog = tx.catalog().await?;
    Ok(paging.of(catalog.payment_providers.iter().rev()).map(|provider| view(&app, &tx, provider)).into())
}

/// Read a connection.
#[utoipa::path(get, path = "/payment_providers/{code}", responses((status = 200, body = PaymentProviderAnswer)))]
async fn show(State(app): State<App>, mut tx: RequestTx, Path(code): Path<String>) -> Result<PaymentProviderAnswer> {
    let catalog = tx.catalog().await?;
    Ok(view(&app, &tx, catalog.payment_providers.require(&code)?).into())
}

/// Update a connection. Its code stays.
#[utoipa::path(put, path = "/payment_providers/{code}", request_body = PaymentProviderRequest,
    responses((status = 200, body = PaymentProviderAnswer)))]
async fn update(
    State(app): State<App>,
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<PaymentProviderRequest>,
) -> Result<PaymentProviderAnswer> {
    let provider = payment_providers::update(&app, &mut tx, &code, request.root()?).await?;
    Ok(view(&app, &tx, &provider).into())
}

/// Delete a connection. Its customers are no longer charged.
#[utoipa::path(delete, path = "/payment_providers/{code}", responses((status = 200, body = PaymentProviderAnswer)))]
async fn delete(State(app): State<App>, mut tx: RequestTx, Path(code): Path<String>) -> Result<PaymentProviderAnswer> {
    let provider = payment_providers::delete(&mut tx, &code).await?;
    Ok(view(&app, &tx, &provider).into())
}

/// Receive an event from Stripe. A bad or stale `Stripe-Signature` gets an empty 400.
#[utoipa::path(post, path = "/webhooks/stripe/{organization_id}",
    params(("code" = Option<String>, Query, description = "The connection's. Optional if there is only one")),
    responses((status = 200), (status = 400, description = "Refused")))]
async fn receive(State(app): State<App>, Path(id): Path<String>, request: Request) -> Result<StatusCode> {
    let (parts, body) = request.into_parts();
    let code = query_text(&parts, "code");
    let signature = parts.headers.get("Stripe-Signature").and_then(|value| value.to_str().ok()).unwrap_or_default();
    match events::receive(&app, parse_id(&id), code.as_deref(), signature, &read_body(body).await?).await {
        Err(Error::BadRequest(_) | Error::NotFound(_) | Error::Invalid(_)) => Ok(StatusCode::BAD_REQUEST),
        outcome => outcome.map(|()| StatusCode::OK),
    }
}
