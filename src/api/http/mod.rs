//! What every route shares: authentication, the transaction, parameters, envelopes and errors.

mod api_log;
pub mod auth;
mod body;
pub mod connection;
mod envelope;
pub mod error;
mod idempotency;
mod json;
pub mod openapi;
mod params;
mod plain_schemas;
pub mod rate_limit;
mod routes;
pub mod routing;
pub mod trace;
pub mod traffic;
pub mod transaction;

pub use params::read_body;
pub use routes::Routes;

/// Where a tenant's routes are.
pub const API_ROOT: &str = "/api/v1";

/// What a module of routes needs.
pub mod prelude {
    pub use axum::extract::State;
    pub use serde::{Deserialize, Serialize};
    pub use utoipa::{IntoParams, ToSchema};
    pub use uuid::Uuid;

    pub use super::Routes;
    pub(crate) use super::envelope::{answer, page, request};
    pub use super::json::Json;
    pub use super::params::{Form, Params, Path, RawParams, query_text};
    pub(crate) use super::routes::routes;
    pub use super::transaction::RequestTx;
    pub use crate::domain::error::{Error, Result};
    pub use crate::domain::input::{List, Nested, Text};
    pub use crate::domain::page::{Meta, Page, Paging};
    pub use crate::domain::parse_id;
    pub use crate::service::App;
}
