//! The loops that write the API log, sweep away what has expired, and keep statistics fresh.

use std::time::Duration;

use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

use crate::service::{App, api_logs, retention};
use crate::store;

const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
const STATISTICS_INTERVAL: Duration = Duration::from_secs(1);
const SWEEP_INTERVAL: Duration = Duration::from_secs(600);

/// Runs beside the API, whose memory holds the queue, and flushes once more after `stop`.
pub async fn write_api_log(app: App, stop: CancellationToken) {
    while stop.run_until_cancelled(sleep(FLUSH_INTERVAL)).await.is_some() {
        api_logs::flush(&app).await;
    }
    api_logs::flush(&app).await;
}

pub async fn sweep(app: App, stop: CancellationToken) {
    while let Some(outcome) = stop.run_until_cancelled(retention::sweep(&app)).await {
        if let Err(error) = outcome {
            tracing::warn!(%error, "cannot delete what has expired");
        }
        stop.run_until_cancelled(sleep(SWEEP_INTERVAL)).await;
    }
}

pub async fn refresh_statistics(app: App, stop: CancellationToken) {
    while stop.run_until_cancelled(sleep(STATISTICS_INTERVAL)).await.is_some() {
        if let Err(error) = store::statistics::refresh(&app.db).await {
            tracing::warn!(%error, "cannot refresh the statistics");
        }
    }
}
