//! The jobs that call a payment provider. No transaction is open during a call, so a lease stands in for the
//! row lock: claiming a job moves its `retry_at` ahead, and a job whose worker has died is free again after that.

use serde::Deserialize;
use sqlx::AssertSqlSafe;

use super::record::from_json;
use super::{Db, Tx};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;

#[derive(Debug, Deserialize)]
pub struct Claimed {
    pub id: Id,
    pub call: Call,
    pub due_at: Instant,
    pub failures: i32,
}

/// A call waits for the first attempts of its owner's earlier calls. `$1` is the real time.
const IS_FREE: &str = "j.owner_id IS NOT NULL AND (j.retry_at > $1) IS NOT TRUE AND NOT EXISTS (
    SELECT FROM jobs earlier WHERE (earlier.organization_id, earlier.owner_id) = (j.organization_id, j.owner_id)
    AND earlier.failures = 0 AND (earlier.due_at, earlier.id) < (j.due_at, j.id))";

pub async fn busy_tenants(db: &Db, real_now: Instant) -> Result<Vec<Tenant>> {
    let sql = format!(
        "SELECT organization_id, test_clock_at FROM tenants t
         WHERE organization_id IN (SELECT organization_id FROM payment_providers) AND EXISTS (SELECT FROM jobs j
             WHERE j.organization_id = t.organization_id AND j.due_at <= coalesce(t.test_clock_at, $1) AND {IS_FREE})"
    );
    let rows = sqlx::query_as(AssertSqlSafe(sql)).bind(real_now).fetch_all(&db.pool).await?;
    Ok(rows.into_iter().map(|(id, test_clock_at)| Tenant { id, test_clock_at }).collect())
}

/// Leases the call that has been due the longest.
pub async fn claim(tx: &mut Tx, real_now: Instant, until: Instant) -> Result<Option<Claimed>> {
    let sql = format!(
        "UPDATE jobs SET retry_at = $4 WHERE organization_id = $2 AND id = (SELECT id FROM jobs j
             WHERE organization_id = $2 AND due_at <= $3 AND {IS_FREE} ORDER BY due_at, id LIMIT 1 FOR UPDATE SKIP LOCKED)
         RETURNING json_build_object('id', id, 'call', job->'call'->'call', 'due_at', due_at, 'failures', failures)::text"
    );
    let query = sqlx::query_scalar(AssertSqlSafe(sql)).bind(real_now).bind(tx.tenant.id).bind(tx.now).bind(until);
    let row: Option<String> = query.fetch_optional(tx.connection().await?).await?;
    row.map(|row| from_json(&row)).transpose()
}

pub async fn lease(tx: &mut Tx, id: Id, until: Instant) -> Result<()> {
    let query = sqlx::query("UPDATE jobs SET retry_at = $3 WHERE organization_id = $1 AND id = $2");
    query.bind(tx.tenant.id).bind(id).bind(until).execute(tx.connection().await?).await?;
    Ok(())
}

/// When the oldest call fell due that has not had its first attempt.
pub async fn oldest_untried(tx: &mut Tx) -> Result<Option<Instant>> {
    let sql = "SELECT min(due_at) FROM jobs WHERE organization_id = $1 AND owner_id IS NOT NULL AND due_at <= $2 AND failures = 0";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(tx.now).fetch_one(tx.connection().await?).await?)
}
