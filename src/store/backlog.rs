//! How far background work is behind, over all tenants.

use sqlx::AssertSqlSafe;

use super::Db;
use crate::domain::error::Result;
use crate::domain::time::Instant;

pub struct Queue {
    pub name: &'static str,
    pub due: i64,
    pub failing: i64,
    /// Leaves out work that waits after a failure, and work on a test clock, whose jumps are no delay.
    pub lag_seconds: f64,
}

/// Each query gives a tenant `t`'s unfinished work: whether it waits for a worker, since when on the real clock
/// (`$1`), and whether it has failed.
const QUEUES: &[(&str, &str)] = &[
    (
        "jobs",
        "SELECT (retry_at > $1) IS NOT TRUE, coalesce(retry_at, CASE WHEN t.test_clock_at IS NULL THEN due_at END),
                failures > 0
         FROM jobs WHERE organization_id = t.organization_id AND due_at <= coalesce(t.test_clock_at, $1)",
    ),
    (
        "customers",
        "SELECT (retry_at > $1) IS NOT TRUE, coalesce(retry_at, CASE WHEN t.test_clock_at IS NULL THEN due_at END),
                failures > 0
         FROM customers WHERE organization_id = t.organization_id AND due_at <= coalesce(t.test_clock_at, $1)",
    ),
    (
        "webhooks",
        "SELECT next_attempt_at <= $1, next_attempt_at, attempts > 0 AND last_attempt IS NOT NULL
         FROM webhook_deliveries WHERE organization_id = t.organization_id AND next_attempt_at IS NOT NULL
         AND endpoint_id IN (SELECT id FROM webhook_endpoints WHERE organization_id = t.organization_id AND deleted_at IS NULL)",
    ),
];

pub async fn queues(db: &Db, now: Instant) -> Result<Vec<Queue>> {
    let (mut connection, mut queues) = (db.pool.acquire().await?, Vec::new());
    for (name, work) in QUEUES {
        let sql = format!(
            "SELECT count(*) FILTER (WHERE waits), count(*) FILTER (WHERE has_failed),
                    coalesce(extract(epoch FROM $1 - min(since) FILTER (WHERE waits)), 0)::float8
             FROM tenants t, LATERAL ({work}) work (waits, since, has_failed)"
        );
        let query = sqlx::query_as(AssertSqlSafe(sql)).bind(now);
        let (due, failing, lag_seconds) = query.fetch_one(&mut *connection).await?;
        queues.push(Queue { name, due, failing, lag_seconds });
    }
    Ok(queues)
}
