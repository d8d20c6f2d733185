//! The customer portal: its link, and the page behind it.

use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};

use super::http::prelude::*;
use crate::{portal, service};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(link))
}

pub fn public_routes() -> Routes {
    Routes::new().routes(routes!(show))
}

#[derive(Serialize, ToSchema)]
pub(crate) struct PortalLink {
    portal_url: String,
}

answer!(PortalLinkAnswer { customer: PortalLink });

/// Get a link to a customer's portal. It lasts 12 hours.
#[utoipa::path(get, path = "/customers/{external_customer_id}/portal_url", responses((status = 200, body = PortalLinkAnswer)))]
async fn link(mut tx: RequestTx, Path(external_id): Path<String>) -> Result<PortalLinkAnswer> {
    Ok(PortalLink { portal_url: service::portal::link(&mut tx, &external_id).await? }.into())
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct PortalQuery {
    /// Part of an invoice's number.
    search: Text,
    /// Of the invoices.
    page: Text,
}

/// Follow a `portal_url`.
#[utoipa::path(
    get, path = "/customer-portal/{token}",
    params(PortalQuery), responses((status = 200, description = "An HTML page")),
)]
async fn show(
    State(app): State<App>,
    Path(token): Path<String>,
    Params(query): Params<PortalQuery>,
) -> Result<Response> {
    let (status, page) = match service::portal::open(&app, &token, query.search.filled(), query.page.filled()).await {
        Ok(account) => (StatusCode::OK, portal::page(&account)),
        Err(Error::NotFound(_)) => (StatusCode::NOT_FOUND, portal::dead_link()),
        Err(error) => return Err(error),
    };
    let headers = [
        (header::CONTENT_SECURITY_POLICY, portal::CONTENT_POLICY.as_str()),
        (header::CACHE_CONTROL, "private, no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    Ok((status, headers, Html(page)).into_response())
}
