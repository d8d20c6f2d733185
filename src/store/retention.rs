//! Deletes rows that have been kept long enough. A row's age is read from its id, which begins with the real time.

use sqlx::AssertSqlSafe;

use super::Db;
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::time::Instant;

const BATCH: u64 = 2000;

#[derive(Debug, Clone, Copy)]
pub enum Expiring {
    ActivityLogs,
    ApiLogs,
    IdempotencyKeys,
    ProviderEvents,
    WebhookDeliveries,
}

/// The lowest id that can be made at this instant.
pub(super) fn first_id_at(instant: Instant) -> Id {
    Id::from_u128(u128::try_from(instant.timestamp_millis()).unwrap_or_default() << 80)
}

/// Deletes a batch of the rows, of any tenant, that were made before the instant. Says whether more may be left.
pub async fn sweep(db: &Db, rows: Expiring, before: Instant) -> Result<bool> {
    let (table, is_done) = match rows {
        Expiring::ActivityLogs => ("activity_logs", "true"),
        Expiring::ApiLogs => ("api_logs", "true"),
        Expiring::IdempotencyKeys => ("idempotency_keys", "true"),
        Expiring::ProviderEvents => ("provider_events", "true"),
        Expiring::WebhookDeliveries => (
            "webhook_deliveries",
            "next_attempt_at IS NULL OR endpoint_id IN (SELECT id FROM webhook_endpoints
                                                        WHERE organization_id = t.organization_id AND deleted_at IS NOT NULL)",
        ),
    };
    let sql = format!(
        "DELETE FROM {table} WHERE ctid = ANY(ARRAY(
             SELECT old.place FROM tenants t, LATERAL (
                 SELECT ctid AS place FROM {table} WHERE organization_id = t.organization_id AND id < $1 AND ({is_done})
                 ORDER BY id LIMIT {BATCH} FOR UPDATE SKIP LOCKED) old
             LIMIT {BATCH}))"
    );
    Ok(sqlx::query(AssertSqlSafe(sql)).bind(first_id_at(before)).execute(&db.pool).await?.rows_affected() == BATCH)
}
