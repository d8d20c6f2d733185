//! The answers that are kept for requests with an idempotency key, and the locks that let one such request run at a time.
//!
//! A key has two locks. A request's transaction holds the first. Where a request commits before it is done, as it does
//! to call Stripe, an empty transaction on the side holds the second until the request ends.

use sqlx::{Postgres, Transaction};

use super::Tx;
use crate::domain::error::{Error, Result};
use crate::domain::idempotency::{Answer, KeyedRequest};
use crate::domain::new_id;

/// A transaction's hold on an idempotency key.
#[derive(Default)]
pub(super) enum KeyHold {
    #[default]
    None,
    /// Its own lock, which a commit would release.
    Own(String),
    /// Released by being dropped.
    Aside { _holder: Transaction<'static, Postgres> },
}

/// Holds the key until the answer is committed or the `Tx` is dropped, unless another request holds it.
pub async fn try_lock(tx: &mut Tx, key: &str) -> Result<bool> {
    // Only the holder of the first lock tries the second, and it lets go at once.
    let sql = "SELECT CASE WHEN NOT pg_try_advisory_xact_lock(hashtextextended(key, 0)) THEN false
                           WHEN NOT pg_try_advisory_lock(hashtextextended(key, 1)) THEN false
                           ELSE pg_advisory_unlock(hashtextextended(key, 1)) END
               FROM concat($1::uuid, $2::text) key";
    let is_held = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(key).fetch_one(tx.connection().await?).await?;
    if is_held {
        tx.key = KeyHold::Own(key.to_owned());
    }
    Ok(is_held)
}

/// Before a commit: if the transaction holds a key and has no answer for it yet, keeps the key held afterwards.
pub(super) async fn outlast_commit(tx: &mut Tx) -> Result<()> {
    if let KeyHold::Own(key) = &tx.key {
        let mut holder = tx.db.pool.begin().await?;
        let query = sqlx::query("SELECT pg_advisory_xact_lock(hashtextextended(concat($1::uuid, $2::text), 1))");
        query.bind(tx.tenant.id).bind(key).execute(&mut *holder).await?;
        tx.key = KeyHold::Aside { _holder: holder };
    }
    Ok(())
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
    if let KeyHold::Own(_) = tx.key {
        tx.key = KeyHold::None;
    }
    Ok(())
}
