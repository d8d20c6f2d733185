//! Makes the calls to payment providers. They have a loop of their own, so that a slow provider delays no billing.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use super::tasks::Tasks;
use crate::domain::tenant::Tenant;
use crate::service::{App, calls};

const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// How many calls a tenant has open at once. This keeps it below Stripe's rate limit, and out of the others' way.
const CALLS_PER_TENANT: usize = 4;

/// A call that is cut off by `stop` is repeated, like one that a crash cut off.
pub async fn run(app: App, stop: CancellationToken) {
    let mut tasks = Tasks::default();
    while stop.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await.is_some() {
        let busy = calls::busy_tenants(&app).await.inspect_err(|error| tracing::warn!(%error, "cannot look for calls"));
        for tenant in busy.unwrap_or_default() {
            tasks.start(tenant.id, CALLS_PER_TENANT, drain(app.clone(), tenant));
        }
    }
    tasks.cut_off().await;
}

async fn drain(app: App, tenant: Tenant) {
    loop {
        match calls::step(&app, tenant).await {
            Ok(true) => {}
            Ok(false) => return,
            Err(error) => return tracing::warn!(tenant = %tenant.id, %error, "a call was interrupted"),
        }
    }
}
