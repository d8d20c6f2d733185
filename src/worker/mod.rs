//! The background loops. They keep nothing in memory that matters, so any number of processes can run them.

mod due_work;

use tokio_util::sync::CancellationToken;

use crate::service::App;

/// Runs until `stop`, then finishes what it has begun.
pub async fn run(app: App, stop: CancellationToken) {
    tokio::join!(due_work::run(app, stop));
}
