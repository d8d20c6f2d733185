//! Admits a bounded number of requests at a time, answers for those that panic, and counts and times them all.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::Method;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::Histogram;

use super::openapi::METHODS;
use crate::domain::error::Error;

/// These are answered however busy the server is.
const PROBES: [&str; 3] = ["/health", "/ready", "/metrics"];
const BUCKET_SECONDS: [f64; 12] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 5.0, 30.0];
/// Stands for what a client could make up without end: unknown paths and methods.
const OTHER: &str = "other";

pub struct Traffic {
    pub durations: Family<Labels, Histogram>,
    in_progress: AtomicUsize,
    capacity: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, EncodeLabelSet)]
pub struct Labels {
    method: &'static str,
    route: String,
    status: u16,
}

impl Traffic {
    pub fn new(capacity: usize) -> Self {
        let durations = Family::new_with_constructor((|| Histogram::new(BUCKET_SECONDS)) as fn() -> Histogram);
        Self { durations, in_progress: AtomicUsize::new(0), capacity }
    }

    pub fn in_progress(&self) -> usize {
        self.in_progress.load(Ordering::Relaxed)
    }

    fn enter(&self) -> Option<Slot<'_>> {
        let (before, slot) = (self.in_progress.fetch_add(1, Ordering::Relaxed), Slot(self));
        (before < self.capacity).then_some(slot)
    }
}

/// Given back on drop, so also when the client goes away.
struct Slot<'a>(&'a Traffic);

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        self.0.in_progress.fetch_sub(1, Ordering::Relaxed);
    }
}

pub async fn admit(State(traffic): State<Arc<Traffic>>, request: Request, next: Next) -> Response {
    let route = request.extensions().get().map_or(OTHER, MatchedPath::as_str).to_owned();
    let method = METHODS.iter().find(|known| *known == request.method()).map_or(OTHER, Method::as_str);
    let start = Instant::now();
    let is_probe = PROBES.contains(&route.as_str());
    let slot = if is_probe { None } else { traffic.enter() };
    let response = if is_probe || slot.is_some() {
        let answer = AssertUnwindSafe(next.run(request)).catch_unwind().await;
        answer.unwrap_or_else(|_| Error::internal("a handler panicked").into_response())
    } else {
        Error::Unavailable("too many requests are in progress".into()).into_response()
    };
    let labels = Labels { method, route, status: response.status().as_u16() };
    traffic.durations.get_or_create(&labels).observe(start.elapsed().as_secs_f64());
    response
}
