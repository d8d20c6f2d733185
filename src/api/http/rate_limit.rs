//! The optional limit on a tenant's requests a second, with the 429 and the headers that Lago's clients act on.
//! Each process counts by itself.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use super::{Routes, auth};
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::lock::locked;
use crate::service::App;

/// Events have a budget of their own, so that a burst of them does not lock a tenant out of the rest of the API.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Budget {
    Events,
    General,
}

struct Limiter {
    app: App,
    started: Instant,
    window: Mutex<Window>,
}

/// The requests of one second.
#[derive(Default)]
struct Window {
    second: u64,
    counts: HashMap<(Id, Budget), u32>,
}

/// Without a limit in the settings, the routes stay as they are.
pub fn apply(routes: Routes, app: &App) -> Routes {
    let limits = &app.settings.limits;
    if limits.rate_limit.or(limits.event_rate_limit).is_none() {
        return routes;
    }
    let limiter = Limiter { app: app.clone(), started: Instant::now(), window: Mutex::default() };
    let limit = middleware::from_fn_with_state(Arc::new(limiter), enforce);
    routes.behind(|route| route.route_layer(limit.clone()))
}

async fn enforce(State(limiter): State<Arc<Limiter>>, request: Request, next: Next) -> Result<Response> {
    let sends_events =
        request.method() == Method::POST && matches!(request.uri().path(), "/api/v1/events" | "/api/v1/events/batch");
    let (budget, limit) = match sends_events {
        true => (Budget::Events, limiter.app.settings.limits.event_rate_limit),
        false => (Budget::General, limiter.app.settings.limits.rate_limit),
    };
    let Some(limit) = limit.map(NonZeroU32::get) else { return Ok(next.run(request).await) };
    let tenant = auth::tenant(&limiter.app, request.headers()).await?;
    let remaining = limit.checked_sub(limiter.count(tenant.id, budget));
    let mut response = if remaining.is_some() { next.run(request).await } else { too_many_requests() };
    for (name, value) in
        [("x-ratelimit-limit", limit), ("x-ratelimit-remaining", remaining.unwrap_or(0)), ("x-ratelimit-reset", 1)]
    {
        response.headers_mut().insert(name, value.into());
    }
    Ok(response)
}

fn too_many_requests() -> Response {
    let refusal = Error::Refused { status: 429, body: json!({"code": "rate_limit_exceeded"}) };
    ([(header::RETRY_AFTER, HeaderValue::from(1))], refusal).into_response()
}

impl Limiter {
    /// Counts a request, and says which of this second's it is.
    fn count(&self, tenant_id: Id, budget: Budget) -> u32 {
        let mut window = locked(&self.window);
        let second = self.started.elapsed().as_secs();
        if std::mem::replace(&mut window.second, second) != second {
            window.counts.clear();
        }
        let count = window.counts.entry((tenant_id, budget)).or_default();
        *count = count.saturating_add(1);
        *count
    }
}
