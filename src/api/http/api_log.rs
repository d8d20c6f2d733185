//! Makes the API log's entry for a request and its answer.

use axum::body::Bytes;
use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::header;
use axum::http::request::Parts;
use axum::response::Response;
use serde_json::{Map, Value};

use super::error::Unreadable;
use super::routing::SentUri;
use super::{params, trace};
use crate::clock;
use crate::domain::error::{Error, Result};
use crate::domain::logs::api::ApiLog;
use crate::domain::logs::masking;
use crate::domain::new_id;
use crate::domain::tenant::Tenant;
use crate::service::App;

/// A larger body is logged as [`TRUNCATED`].
const MAX_BODY_BYTES: usize = 256 << 10;
const TRUNCATED: &str = r#"{"truncated":true}"#;

fn path(parts: &Parts) -> &str {
    parts.extensions.get::<SentUri>().map_or(&parts.uri, |sent| &sent.0).path()
}

/// Events are a record of their own, and far too many.
pub fn covers(parts: &Parts) -> bool {
    let under_events =
        path(parts).strip_prefix("/api/v1/events").is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    !parts.method.is_safe() && !under_events
}

/// Queues the entry, and gives the answer back.
pub async fn record(app: &App, tenant: Tenant, mut parts: Parts, body: &[u8], response: Response) -> Result<Response> {
    if response.extensions().get::<Unreadable>().is_some() || response.status().is_server_error() {
        return Ok(response);
    }
    let (head, answer) = response.into_parts();
    let answer = axum::body::to_bytes(answer, usize::MAX).await.map_err(Error::internal)?;
    let in_path = RawPathParams::from_request_parts(&mut parts, app).await.ok();
    let header = |name| parts.headers.get(name).and_then(|value| value.to_str().ok());
    let is_json = head.headers.get(header::CONTENT_TYPE).is_some_and(|value| value == "application/json");
    app.api_logs.push(ApiLog {
        organization_id: tenant.id,
        id: new_id(),
        request_id: header(trace::REQUEST_ID).and_then(|id| id.parse().ok()).unwrap_or_else(new_id),
        client: header(header::USER_AGENT).map(str::to_owned),
        method: parts.method.as_str().to_lowercase(),
        origin: app.settings.public_url.clone(),
        path: path(&parts).to_owned(),
        status: head.status.as_u16().into(),
        request: request_text(&parts, body, in_path),
        response: if is_json { response_text(&answer) } else { "{}".to_owned() },
        logged_at: tenant.now(clock::now()),
    });
    Ok(Response::from_parts(head, answer.into()))
}

fn request_text(parts: &Parts, body: &[u8], in_path: Option<RawPathParams>) -> String {
    if body.len() > MAX_BODY_BYTES {
        return TRUNCATED.to_owned();
    }
    let mut all = params::parse_body(body).unwrap_or_default();
    all.extend(params::parse_query(parts.uri.query().unwrap_or_default()));
    all.extend(in_path.iter().flatten().map(|(name, value)| (name.to_owned(), Value::from(value))));
    masked(all)
}

fn response_text(answer: &Bytes) -> String {
    match str::from_utf8(answer) {
        _ if answer.len() > MAX_BODY_BYTES => TRUNCATED.to_owned(),
        Ok(json) if json.starts_with('{') && !masking::may_hold_secrets(json) => json.to_owned(),
        _ => masked(serde_json::from_slice(answer).unwrap_or_default()),
    }
}

fn masked(fields: Map<String, Value>) -> String {
    let mut object = Value::Object(fields);
    masking::mask(&mut object);
    object.to_string()
}
