//! Reads a request's body whole, within its limits of size and time.

use std::io;

use axum::body::{Body, Bytes, HttpBody};
use http_body_util::LengthLimitError;
use serde_json::json;

use crate::domain::error::{Error, Result};

const MAX_BYTES: usize = 4 << 20;

pub async fn read_body(body: Body) -> Result<Bytes> {
    if body.size_hint().lower() > MAX_BYTES as u64 {
        return Err(Error::TooLarge);
    }
    axum::body::to_bytes(body, MAX_BYTES).await.map_err(|error| refusal(&error))
}

fn refusal(error: &(dyn std::error::Error + 'static)) -> Error {
    if error.is::<LengthLimitError>() {
        Error::TooLarge
    } else if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::TimedOut) {
        Error::Refused { status: 408, body: json!({"code": "body_too_slow"}) }
    } else {
        error.source().map_or_else(|| Error::Malformed("The body ended before it was complete".into()), refusal)
    }
}
