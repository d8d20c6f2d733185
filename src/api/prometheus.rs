//! `/metrics`: this process's requests, and the backlog of all processes as the database has it.

use std::sync::Arc;

use axum::Router;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;
use tokio::sync::Mutex;

use super::http::prelude::*;
use super::http::traffic::Traffic;
use crate::clock;
use crate::store::backlog::{self, Queue};

const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub fn page(app: App, traffic: Arc<Traffic>) -> Router {
    Router::new().route("/metrics", get(scrape)).with_state((app, traffic))
}

async fn scrape(State((app, traffic)): State<(App, Arc<Traffic>)>) -> Result<impl IntoResponse> {
    // The page needs no key, so its readers share one connection.
    static TURN: Mutex<()> = Mutex::const_new(());
    let queues = {
        let _turn = TURN.lock().await;
        backlog::queues(&app.db, clock::now()).await
    };
    let queues = queues.inspect_err(|error| tracing::warn!(%error, "cannot measure the backlog"));

    let mut registry = Registry::with_prefix("billhook");
    let in_progress = ConstGauge::new(traffic.in_progress());
    registry.register("http_request_duration_seconds", "Answered requests", traffic.durations.clone());
    registry.register("http_requests_in_progress", "Requests being answered", in_progress);
    registry.register("database_up", "Whether the database answers", ConstGauge::new(i64::from(queues.is_ok())));
    for queue in queues.unwrap_or_default() {
        register(&mut registry, queue);
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &registry).map_err(Error::internal)?;
    Ok(([(header::CONTENT_TYPE, CONTENT_TYPE)], text))
}

fn register(registry: &mut Registry, Queue { name, due, failing, lag_seconds }: Queue) {
    let registry = registry.sub_registry_with_prefix(name);
    registry.register("due", "How many wait for a worker", ConstGauge::new(due));
    registry.register("failing", "How many have failed and will be tried again", ConstGauge::new(failing));
    registry.register("lag_seconds", "The longest wait for a worker", ConstGauge::new(lag_seconds));
}
