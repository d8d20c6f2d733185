//! The customer portal: its link, the page behind it, and that page's forms.

use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};

use super::http::prelude::*;
use crate::domain::named::Named;
use crate::domain::portal::{CreditsForm, DetailsForm, FormOutcome};
use crate::{portal, service};

pub fn routes() -> Routes {
    routes![link]
}

pub fn public_routes() -> Routes {
    routes![show, edit_details, buy_credits]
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
    /// How a form ended.
    notice: Text,
}

/// Follow a `portal_url`.
#[utoipa::path(
    get, path = "/customer-portal/{token}",
    params(PortalQuery),
    responses((status = 200, description = "An HTML page", content_type = "text/html"), (status = 404, description = "A dead link", content_type = "text/html")),
)]
async fn show(State(app): State<App>, Path(token): Path<String>, Params(query): Params<PortalQuery>) -> Response {
    match service::portal::open(&app, &token, query.search.filled(), query.page.filled()).await {
        Ok(account) => html(StatusCode::OK, portal::page(&account, query.notice.as_str().and_then(FormOutcome::parse))),
        Err(error) => failure(error),
    }
}

/// Send the portal's form for the customer's details.
#[utoipa::path(post, path = "/customer-portal/{token}/details",
    responses((status = 303, description = "Back to the page"), (status = 404, description = "A dead link", content_type = "text/html")))]
async fn edit_details(State(app): State<App>, Path(token): Path<String>, Form(form): Form<DetailsForm>) -> Response {
    back_to_page(&token, service::portal::edit_details(&app, &token, form).await.map(|()| FormOutcome::Saved))
}

/// Send the portal's form for buying credits.
#[utoipa::path(post, path = "/customer-portal/{token}/credits",
    responses((status = 303, description = "Back to the page"), (status = 404, description = "A dead link", content_type = "text/html")))]
async fn buy_credits(State(app): State<App>, Path(token): Path<String>, Form(form): Form<CreditsForm>) -> Response {
    back_to_page(&token, service::portal::buy_credits(&app, &token, form).await.map(|()| FormOutcome::Ordered))
}

/// A redirect keeps a reload from sending the form again.
fn back_to_page(token: &str, outcome: Result<FormOutcome>) -> Response {
    let notice = match outcome {
        Ok(notice) => notice,
        Err(Error::Invalid(_) | Error::Conflict(_)) => FormOutcome::Refused,
        Err(error) => return failure(error),
    };
    Redirect::to(&format!("../{token}?notice={notice}")).into_response()
}

fn failure(error: Error) -> Response {
    match error {
        Error::NotFound(_) => html(StatusCode::NOT_FOUND, portal::dead_link()),
        error => error.into_response(),
    }
}

fn html(status: StatusCode, page: String) -> Response {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, portal::CONTENT_POLICY.as_str()),
        (header::CACHE_CONTROL, "private, no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (status, headers, Html(page)).into_response()
}
