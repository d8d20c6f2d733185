//! Bearer keys.

use axum::extract::{Request, State};
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::domain::digest;
use crate::domain::error::{Error, Result};
use crate::domain::tenant::Tenant;
use crate::service::App;
use crate::store;

/// The second word of the header. As in Lago, the first may be anything.
fn bearer_key(headers: &HeaderMap) -> Result<&str> {
    let header = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
    header.and_then(|header| header.split_whitespace().nth(1)).ok_or(Error::Unauthorized)
}

pub async fn tenant(app: &App, headers: &HeaderMap) -> Result<Tenant> {
    store::tenants::by_key(&app.db, bearer_key(headers)?).await?.ok_or(Error::Unauthorized)
}

pub async fn require_admin(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let admin_key =
        app.settings.admin_key.as_deref().filter(|key| !key.is_empty()).ok_or(Error::NotFound("resource"))?;
    // Comparing digests takes a time that says nothing about the key.
    if digest(bearer_key(request.headers())?) != digest(admin_key) {
        return Err(Error::Unauthorized);
    }
    Ok(next.run(request).await)
}
