//! Finds the tenants that have work due, and gives each a turn.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::tasks::Tasks;
use crate::domain::tenant::Tenant;
use crate::service::{App, work};

const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// How many tenants are worked for at once. The rest of the pool is left to requests.
const CONCURRENCY: usize = 2;

pub async fn run(app: App, stop: CancellationToken) {
    let slots = Arc::new(Semaphore::new(CONCURRENCY));
    let mut tasks = Tasks::default();
    while stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await.is_some() {
        let busy = work::busy_tenants(&app).await.inspect_err(|error| tracing::warn!(%error, "cannot look for work"));
        for tenant in busy.unwrap_or_default() {
            tasks.start(tenant.id, 1, drain(app.clone(), tenant, slots.clone(), stop.clone()));
        }
    }
    tasks.finish().await;
}

/// Queues for a slot before each step, so that one tenant's billing run takes turns with the others' work.
async fn drain(app: App, tenant: Tenant, slots: Arc<Semaphore>, stop: CancellationToken) {
    while let Some(Ok(_slot)) = stop.run_until_cancelled(slots.acquire()).await {
        match work::step(&app, tenant).await {
            Ok(true) => {}
            Ok(false) => return,
            Err(error) => return tracing::warn!(tenant = %tenant.id, %error, "background work was interrupted"),
        }
    }
}
