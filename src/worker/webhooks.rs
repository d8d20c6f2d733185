//! Gives each endpoint that has deliveries due a task of its own, so that a slow one holds up no other.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::tasks::Tasks;
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::tenant::Tenant;
use crate::service::App;
use crate::service::webhooks::{self, Courier};

const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// How many endpoints are served at once. Each of them can always have one request under way.
const ENDPOINTS: usize = 384;
/// Further requests come out of a common reserve, as long as it lasts. No endpoint ever waits for it.
const RESERVE: usize = 128;
const RESERVE_PER_ENDPOINT: usize = 15;

struct Dispatch {
    courier: Courier,
    endpoints: Semaphore,
    reserve: Semaphore,
    stop: CancellationToken,
}

pub async fn run(app: App, stop: CancellationToken) {
    let dispatch = Arc::new(Dispatch {
        courier: Courier::new(app.clone(), stop.clone()),
        endpoints: Semaphore::new(ENDPOINTS),
        reserve: Semaphore::new(RESERVE),
        stop: stop.clone(),
    });
    let mut tasks = Tasks::default();
    while stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await.is_some() {
        let busy = webhooks::busy_endpoints(&app)
            .await
            .inspect_err(|error| tracing::warn!(%error, "cannot look for webhooks"));
        for (tenant, endpoint_id) in busy.unwrap_or_default() {
            tasks.start(endpoint_id, 1, dispatch.clone().drain(tenant, endpoint_id));
        }
    }
    tasks.finish().await;
}

impl Dispatch {
    /// Queues for a slot before each round, so that endpoints take turns when there are too many.
    async fn drain(self: Arc<Self>, tenant: Tenant, endpoint_id: Id) {
        while let Some(Ok(_slot)) = self.stop.run_until_cancelled(self.endpoints.acquire()).await {
            match self.round(tenant, endpoint_id).await {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => return tracing::warn!(tenant = %tenant.id, %error, "sending webhooks was interrupted"),
            }
        }
    }

    /// Says whether there was anything to send.
    async fn round(&self, tenant: Tenant, endpoint_id: Id) -> Result<bool> {
        let mut borrowed: Vec<_> = (0..RESERVE_PER_ENDPOINT).filter_map(|_| self.reserve.try_acquire().ok()).collect();
        let count = u16::try_from(1 + borrowed.len()).unwrap_or(1);
        let Some(round) = self.courier.claim(tenant, endpoint_id, count).await? else { return Ok(false) };
        borrowed.truncate(round.deliveries.len().saturating_sub(1));
        self.courier.deliver(round).await.map(|()| true)
    }
}
