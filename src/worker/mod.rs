//! The background loops. They keep nothing in memory that matters, so any number of processes can run them.

mod calls;
mod due_work;
mod housekeeping;
mod tasks;
mod webhooks;

use tokio_util::sync::CancellationToken;

pub use self::housekeeping::write_api_log;
use crate::service::App;

/// Runs until `stop`, then finishes what it has begun.
pub async fn run(app: App, stop: CancellationToken) {
    tokio::join!(
        calls::run(app.clone(), stop.clone()),
        due_work::run(app.clone(), stop.clone()),
        webhooks::run(app.clone(), stop.clone()),
        housekeeping::refresh_statistics(app.clone(), stop.clone()),
        housekeeping::sweep(app, stop)
    );
}
