//! Lago's paths that Billhook has nothing behind. They say so, where a plain 404 would look like a typo.

use axum::Router;
use axum::routing::any;
use serde_json::json;

use crate::domain::error::Error;

pub fn pages() -> Router {
    let no_dashboard = async || {
        let message = "Billhook has no dashboard and no GraphQL API. Its REST API is described at /docs";
        Error::Refused { status: 404, body: json!({"code": "resource_not_found", "message": message}) }
    };
    Router::new()
        .route("/", any(no_dashboard))
        .route("/graphql", any(no_dashboard))
        .route("/api/v1/events_enriched", any(async || Error::Forbidden("endpoint_not_available")))
}
