//! The `Idempotency-Key` header, and answers in the form in which they are kept.

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::Response;

use crate::domain::error::{Error, Result};
use crate::domain::idempotency::{Answer, KeyedRequest};
use crate::store::{self, Tx};

pub const KEY: &str = "Idempotency-Key";
const REPLAYED: HeaderName = HeaderName::from_static("idempotent-replayed");

/// Nothing for a request that has no key or only reads.
pub fn keyed(parts: &Parts, body: &[u8]) -> Result<Option<KeyedRequest>> {
    let key = parts.headers.get(KEY).filter(|_| !parts.method.is_safe());
    let target = parts.uri.path_and_query().map_or("", |target| target.as_str());
    let target = target.strip_prefix(super::API_ROOT).unwrap_or(target);
    key.map(|key| KeyedRequest::new(key.as_bytes(), parts.method.as_str(), target, body)).transpose()
}

/// Adds the answer to the transaction, and gives it back.
pub async fn keep(tx: &mut Tx, request: &KeyedRequest, response: Response) -> Result<Response> {
    let (parts, body) = response.into_parts();
    let answer = Answer {
        status: parts.status.as_u16(),
        content_type: parts.headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).map(str::to_owned),
        body: axum::body::to_bytes(body, usize::MAX).await.map_err(Error::internal)?.into(),
    };
    store::idempotency::insert(tx, request, &answer).await?;
    Ok(Response::from_parts(parts, answer.body.into()))
}

pub fn replay(Answer { status, content_type, body }: Answer) -> Result<Response> {
    let mut response = Response::builder().status(status).header(REPLAYED, HeaderValue::from_static("true"));
    if let Some(content_type) = content_type {
        response = response.header(header::CONTENT_TYPE, content_type);
    }
    response.body(Body::from(body)).map_err(Error::internal)
}
