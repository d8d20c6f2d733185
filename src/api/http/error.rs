//! Lago's error envelope.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use super::json::Json;
use crate::domain::error::Error;

#[derive(Serialize, ToSchema)]
pub struct ErrorAnswer {
    status: u16,
    error: String,
    /// Such as `plan_not_found` or `validation_errors`.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    /// On a 422, the codes of each failing field.
    #[serde(skip_serializing_if = "Option::is_none")]
    error_details: Option<Value>,
    #[serde(flatten)]
    #[schema(ignore)]
    more: Map<String, Value>,
}

/// Marks the answer to a request that lost a race, and is worth running again.
#[derive(Clone, Copy)]
pub struct LostRace;

/// Marks the answer to a request that could not be read, or lacks a parameter. The API log leaves those out.
#[derive(Clone, Copy)]
pub struct Unreadable;

impl ErrorAnswer {
    fn new(status: StatusCode) -> Self {
        let error = match status {
            StatusCode::UNPROCESSABLE_ENTITY => "Unprocessable Entity",
            other => other.canonical_reason().unwrap_or_default(),
        };
        Self { status: status.as_u16(), error: error.to_owned(), code: None, error_details: None, more: Map::new() }
    }

    fn coded(status: StatusCode, code: impl Into<String>) -> Self {
        Self { code: Some(code.into()), ..Self::new(status) }
    }

    /// Adds keys, or replaces the usual ones.
    fn with(mut self, body: Value) -> Self {
        if let Value::Object(mut more) = body {
            if let Some(Value::String(error)) = more.remove("error") {
                self.error = error;
            }
            self.more = more;
        }
        self
    }
}

impl From<Error> for ErrorAnswer {
    fn from(error: Error) -> Self {
        use StatusCode as Status;
        match error {
            Error::MissingParam(_) => Self { error: format!("BadRequest: {error}"), ..Self::new(Status::BAD_REQUEST) },
            Error::BadRequest(text) => Self { error: text.to_owned(), ..Self::new(Status::BAD_REQUEST) },
            Error::Malformed(reason) => Self::new(Status::BAD_REQUEST).with(json!({ "message": reason })),
            Error::Unauthorized => Self::new(Status::UNAUTHORIZED),
            Error::Forbidden(code) => Self::coded(Status::FORBIDDEN, code),
            Error::NotFound(kind) => Self::coded(Status::NOT_FOUND, format!("{kind}_not_found")),
            Error::NotAllowed(code) => Self::coded(Status::METHOD_NOT_ALLOWED, code),
            Error::TooLarge => Self::coded(Status::PAYLOAD_TOO_LARGE, "body_too_large"),
            Error::Invalid(violations) => Self {
                error_details: Some(json!(violations)),
                ..Self::coded(Status::UNPROCESSABLE_ENTITY, "validation_errors")
            },
            Error::Refused { status, body } => {
                Self::new(Status::from_u16(status).unwrap_or(Status::BAD_REQUEST)).with(body)
            }
            Error::Conflict(_) => Self::coded(Status::UNPROCESSABLE_ENTITY, "lock_acquisition_failed"),
            Error::Unavailable(_) | Error::TimedOut(_) => Self::new(Status::SERVICE_UNAVAILABLE),
            Error::Internal(_) => Self::new(Status::INTERNAL_SERVER_ERROR),
        }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        match &self {
            Self::Internal(_) => tracing::error!(error = ?self, "request failed"),
            Self::Unavailable(_) | Self::TimedOut(_) => tracing::warn!(error = ?self, "request refused"),
            Self::Conflict(_) => tracing::debug!(error = ?self, "request lost a race"),
            _ => {}
        }
        let lost_race = matches!(self, Self::Conflict(_));
        let is_unreadable = matches!(self, Self::MissingParam(_) | Self::Malformed(_));
        let answer = ErrorAnswer::from(self);
        let status = StatusCode::from_u16(answer.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, Json(answer)).into_response();
        if lost_race {
            response.extensions_mut().insert(LostRace);
        }
        if is_unreadable {
            response.extensions_mut().insert(Unreadable);
        }
        if status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}
