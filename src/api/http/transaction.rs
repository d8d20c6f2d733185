//! Makes each request under `/api/v1` one transaction of its tenant: committed if the answer is a success,
//! rolled back if not, and run again if it lost a race. With an idempotency key, the answer commits too.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use tokio::sync::{Mutex, OwnedMutexGuard};

use super::error::LostRace;
use super::{api_log, auth, idempotency, params};
use crate::domain::error::{Error, Result};
use crate::domain::idempotency::KeyedRequest;
use crate::domain::tenant::Tenant;
use crate::service::idempotency::{Turn, take_turn};
use crate::service::{self, App};
use crate::store::Tx;

const ATTEMPTS: usize = 4;

pub async fn wrap(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let (parts, body) = request.into_parts();
    let tenant = auth::tenant(&app, &parts.headers).await?;
    let call = Call { app, tenant, parts, body: params::read_body(body).await?, next };
    let response = call.answer().await.into_response();
    match api_log::covers(&call.parts) {
        true => api_log::record(&call.app, tenant, call.parts, &call.body, response).boxed().await,
        false => Ok(response),
    }
}

/// A request that has been read whole, so that it can be run more than once.
struct Call {
    app: App,
    tenant: Tenant,
    parts: Parts,
    body: Bytes,
    next: Next,
}

impl Call {
    async fn answer(&self) -> Result<Response> {
        let keyed = idempotency::keyed(&self.parts, &self.body)?;
        for _ in 1..ATTEMPTS {
            let response = self.attempt(keyed.as_ref()).await.into_response();
            if response.extensions().get::<LostRace>().is_none() {
                return Ok(response);
            }
        }
        self.attempt(keyed.as_ref()).await
    }

    async fn attempt(&self, keyed: Option<&KeyedRequest>) -> Result<Response> {
        let (tx, _permit) = match keyed {
            None if self.parts.method.is_safe() => (self.app.reading(self.tenant), None),
            None => (self.app.writing(self.tenant), None),
            Some(request) => match take_turn(&self.app, self.tenant, request).boxed().await? {
                Turn::First(tx, permit) => (*tx, Some(permit)),
                Turn::Repeat(answer) => return idempotency::replay(answer),
            },
        };
        self.run(tx, keyed).await
    }

    async fn run(&self, mut tx: Tx, keyed: Option<&KeyedRequest>) -> Result<Response> {
        tx.is_request = true;
        let (tx, mut parts) = (Arc::new(Mutex::new(tx)), self.parts.clone());
        parts.extensions.insert(tx.clone());
        let mut response = self.next.clone().run(Request::from_parts(parts, Body::from(self.body.clone()))).await;
        if response.status().is_success() {
            let mut tx = tx.lock().await;
            if let Some(request) = keyed {
                response = idempotency::keep(&mut tx, request, response).boxed().await?;
            }
            // Sending events opens no transaction.
            if tx.has_begun() {
                service::commit(&mut tx).boxed().await?;
            }
        }
        Ok(response)
    }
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
