//! Makes each request under `/api/v1` one transaction of its tenant: committed if the answer is a success,
//! rolled back if not, and run again if it lost a race.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::sync::{Mutex, OwnedMutexGuard};

use super::error::LostRace;
use super::{auth, params};
use crate::domain::error::{Error, Result};
use crate::domain::tenant::Tenant;
use crate::service::{self, App};
use crate::store::Tx;

const ATTEMPTS: usize = 4;

pub async fn wrap(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let (parts, body) = request.into_parts();
    let tenant = auth::tenant(&app, &parts.headers).await?;
    let body = params::read_body(body).await?;
    for _ in 1..ATTEMPTS {
        let response = attempt(&app, tenant, parts.clone(), body.clone(), next.clone()).await;
        if response.extensions().get::<LostRace>().is_none() {
            return Ok(response);
        }
    }
    Ok(attempt(&app, tenant, parts, body, next).await)
}

async fn attempt(app: &App, tenant: Tenant, mut parts: Parts, body: Bytes, next: Next) -> Response {
    let tx = Arc::new(Mutex::new(if parts.method.is_safe() { app.reading(tenant) } else { app.writing(tenant) }));
    parts.extensions.insert(tx.clone());
    let response = next.run(Request::from_parts(parts, Body::from(body))).await;
    if !response.status().is_success() {
        return response;
    }
    let committed = service::commit(&mut *tx.lock().await).await;
    committed.map_or_else(IntoResponse::into_response, |()| response)
}

/// A handler's hold on the request's transaction.
pub struct RequestTx(OwnedMutexGuard<Tx>);

impl FromRequestParts<App> for RequestTx {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let tx = parts.extensions.remove::<Arc<Mutex<Tx>>>().ok_or(Error::Unauthorized)?;
        Ok(Self(tx.lock_owned().await))
    }
}

impl Deref for RequestTx {
    type Target = Tx;

    fn deref(&self) -> &Tx {
        &self.0
    }
}

impl DerefMut for RequestTx {
    fn deref_mut(&mut self) -> &mut Tx {
        &mut self.0
    }
}
