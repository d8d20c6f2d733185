//! What every route shares: authentication, the transaction, parameters, envelopes and errors.

mod api_log;
pub mod auth;
mod body;
pub mod connection;
mod envelope;
pub mod error;
mod idempotency;
pub mod openapi;
mod params;
mod plain_schemas;
pub mod rate_limit;
pub mod routing;
pub mod trace;
pub mod traffic;
pub mod transaction;

pub use params::read_body;

pub type Routes = utoipa_axum::router::OpenApiRouter<crate::service::App>;

/// What a module of routes needs.
pub mod prelude {
    pub use axum::Json;
    pub use axum::extract::State;
    pub use serde::{Deserialize, Serialize};
    pub use utoipa::{IntoParams, ToSchema};
    pub use utoipa_axum::routes;
    pub use uuid::Uuid;

    pub use super::Routes;
    pub(crate) use super::envelope::{answer, page, request};
    pub use super::params::{Form, Params, Path};
    pub use super::transaction::RequestTx;
    pub use crate::domain::error::{Error, Result};
    pub use crate::domain::input::{List, Nested, Text};
    pub use crate::domain::page::{Meta, Page, Paging};
    pub use crate::domain::parse_id;
    pub use crate::service::App;
}
