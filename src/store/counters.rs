//! Sequences without gaps. Taking a number makes others who want one wait until the transaction ends.

use super::Tx;
use crate::domain::error::Result;

pub async fn next(tx: &mut Tx, name: &str) -> Result<i64> {
    let sql = "INSERT INTO counters (organization_id, name, value) VALUES ($1, $2, 1) \
               ON CONFLICT (organization_id, name) DO UPDATE SET value = counters.value + 1 RETURNING value";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(name).fetch_one(tx.connection().await?).await?)
}

/// Forgets a sequence.
pub async fn reset(tx: &mut Tx, name: &str) -> Result<()> {
    let query = sqlx::query("DELETE FROM counters WHERE organization_id = $1 AND name = $2");
    query.bind(tx.tenant.id).bind(name).execute(tx.connection().await?).await?;
    Ok(())
}
