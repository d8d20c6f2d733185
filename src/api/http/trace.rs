//! Gives each request an id, and logs its outcome.

use std::convert::Infallible;
use std::time::Instant;

use axum::http::{HeaderName, HeaderValue, Request};
use axum::response::Response;
use tracing::{Instrument, Span};

use crate::domain::new_id;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

pub async fn log_request<B, F>(mut request: Request<B>, answer: impl FnOnce(Request<B>) -> F) -> Response
where
    F: Future<Output = Result<Response, Infallible>>,
{
    let id = caller_id(&request).unwrap_or_else(|| new_id().to_string());
    let (method, uri, start) = (request.method().clone(), request.uri().clone(), Instant::now());
    // The query is left out: it may hold a signed token.
    let path = without_token(uri.path());
    let new_span = || tracing::info_span!("request", id);
    // A span is formatted when it is made, so a frequent request gets one only for its line.
    let span = if is_frequent(path) { Span::none() } else { new_span() };
    let header = HeaderValue::try_from(&id).ok();
    if let Some(header) = &header {
        request.headers_mut().insert(REQUEST_ID, header.clone());
    }
    let Ok(mut response) = answer(request).instrument(span.clone()).await;

    let span = || if span.is_none() { new_span() } else { span.clone() };
    let (status, millis) = (response.status().as_u16(), start.elapsed().as_millis());
    if status == 200 && is_frequent(path) {
        tracing::debug!(parent: &span(), %method, path, status, millis, "answered");
    } else {
        tracing::info!(parent: &span(), %method, path, status, millis, "answered");
    }
    if let Some(header) = header {
        response.headers_mut().insert(REQUEST_ID, header);
    }
    response
}

/// The id that a proxy or the client chose, if it is plain.
fn caller_id<B>(request: &Request<B>) -> Option<String> {
    let id = request.headers().get(REQUEST_ID)?.to_str().ok()?;
    let is_plain = (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    is_plain.then(|| id.to_owned())
}

/// The path of the customer portal ends in a token.
fn without_token(path: &str) -> &str {
    if path.contains("customer-portal") { "/customer-portal/{token}" } else { path }
}

/// Requests that would drown the log.
fn is_frequent(path: &str) -> bool {
    matches!(path, "/api/v1/events" | "/api/v1/events/batch" | "/health" | "/ready" | "/metrics")
}
