//! How long logs, deliveries and idempotency keys are kept, on the real clock.

use chrono::TimeDelta;

use super::App;
use crate::clock;
use crate::domain::error::Result;
use crate::domain::idempotency;
use crate::domain::time::Instant;
use crate::store::{self, retention::Expiring};
use crate::stripe;

/// Rows that were made before this instant have expired.
pub fn cutoff(app: &App, rows: Expiring) -> Instant {
    let days = |count: u16| TimeDelta::days(count.into());
    let retention = match rows {
        Expiring::ActivityLogs => days(app.settings.activity_log_retention_days),
        Expiring::ApiLogs => days(app.settings.api_log_retention_days),
        Expiring::IdempotencyKeys => idempotency::RETENTION,
        Expiring::ProviderEvents => stripe::event::REMEMBERED_FOR,
        Expiring::WebhookDeliveries => days(app.settings.webhook_retention_days),
    };
    clock::now() - retention
}

/// Deletes all that has expired, in short transactions.
pub async fn sweep(app: &App) -> Result<()> {
    for rows in [
        Expiring::ActivityLogs,
        Expiring::ApiLogs,
        Expiring::IdempotencyKeys,
        Expiring::ProviderEvents,
        Expiring::WebhookDeliveries,
    ] {
        let before = cutoff(app, rows);
        while store::retention::sweep(&app.db, rows, before).await? {}
    }
    Ok(())
}
