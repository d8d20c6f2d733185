//! The answers that are kept for requests with an idempotency key.

use super::Tx;
use crate::domain::error::{Error, Result};
use crate::domain::idempotency::{Answer, KeyedRequest};
use crate::domain::new_id;

/// Holds the key until the transaction ends, unless another one holds it.
pub async fn try_lock(tx: &mut Tx, key: &str) -> Result<bool> {
    let query = sqlx::query_scalar("SELECT pg_try_advisory_xact_lock(hashtextextended($1::uuid::text || $2, 0))");
    Ok(query.bind(tx.tenant.id).bind(key).fetch_one(tx.connection().await?).await?)
}

/// The digest of the request that used the key, and its answer.
pub async fn find(tx: &mut Tx, key: &str) -> Result<Option<(String, Answer)>> {
    let sql = "SELECT request_digest, status, content_type, body FROM idempotency_keys WHERE organization_id = $1 AND key = $2";
    let row: Option<(String, i32, Option<String>, Vec<u8>)> =
        sqlx::query_as(sql).bind(tx.tenant.id).bind(key).fetch_optional(tx.connection().await?).await?;
    let Some((digest, status, content_type, body)) = row else { return Ok(None) };
    Ok(Some((digest, Answer { status: status.try_into().map_err(Error::internal)?, content_type, body })))
}

pub async fn insert(tx: &mut Tx, request: &KeyedRequest, answer: &Answer) -> Result<()> {
    let sql = "INSERT INTO idempotency_keys (organization_id, id, key, request_digest, status, content_type, body)
               VALUES ($1, $2, $3, $4, $5, $6, $7)";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(new_id()).bind(&request.key).bind(&request.digest);
    let query = query.bind(i32::from(answer.status)).bind(&answer.content_type).bind(&answer.body);
    query.execute(tx.connection().await?).await?;
    Ok(())
}
