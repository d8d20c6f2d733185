//! Tenants and their API keys: the few queries that look across tenants.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard};
use std::time::{self, Duration};

use futures_util::FutureExt;

use super::record::from_json;
use super::{Db, Select, Tx, record};
use crate::domain::error::{Error, Result};
use crate::domain::organization::Organization;
use crate::domain::tenant::{ApiKey, Tenant};
use crate::domain::time::Instant;
use crate::domain::{Id, digest};
use crate::lock::locked;

record!(ApiKey, "api_keys", "api_key");

/// How long a key that was revoked through another process may still be accepted here.
const KEY_LIFETIME: Duration = Duration::from_secs(1);
const CACHED_KEYS: usize = 4096;

/// The tenants of keys that were checked a moment ago, by digest. Sandboxes are left out, since their clock moves.
#[derive(Default)]
pub(super) struct KeyCache(Mutex<HashMap<String, (Tenant, time::Instant)>>);

impl KeyCache {
    fn lock(&self) -> MutexGuard<'_, HashMap<String, (Tenant, time::Instant)>> {
        locked(&self.0)
    }
}

fn tenant((id, test_clock_at): (Id, Option<Instant>)) -> Tenant {
    Tenant { id, test_clock_at }
}

pub async fn by_key(db: &Db, secret: &str) -> Result<Option<Tenant>> {
    let digest = digest(secret);
    if let Some(&(tenant, _)) = db.keys.lock().get(&digest).filter(|(_, checked)| checked.elapsed() < KEY_LIFETIME) {
        return Ok(Some(tenant));
    }
    let checked = time::Instant::now();
    let sql = "SELECT organization_id, test_clock_at FROM api_keys JOIN tenants USING (organization_id) \
               WHERE digest = $1 AND revoked_at IS NULL";
    let found = sqlx::query_as(sql).bind(&digest).fetch_optional(&db.pool).boxed().await?.map(tenant);
    if let Some(tenant) = found.filter(|tenant| !tenant.is_sandbox()) {
        let mut cache = db.keys.lock();
        if cache.len() >= CACHED_KEYS {
            cache.clear();
        }
        cache.insert(digest, (tenant, checked));
    }
    Ok(found)
}

pub fn forget_key(db: &Db, key: &ApiKey) {
    db.keys.lock().remove(&key.digest);
}

pub async fn by_id(db: &Db, id: Id) -> Result<Tenant> {
    let query = sqlx::query_as("SELECT organization_id, test_clock_at FROM tenants WHERE organization_id = $1");
    query.bind(id).fetch_optional(&db.pool).await?.map(tenant).ok_or(Error::NotFound("organization"))
}

/// Oldest first.
pub async fn organizations(db: &Db) -> Result<Vec<Organization>> {
    let query = sqlx::query_scalar("SELECT row_to_json(t)::text FROM organizations t ORDER BY id");
    query.fetch_all(&db.pool).await?.iter().map(|row: &String| from_json(row)).collect()
}

/// Whether another organization has this slug.
pub async fn is_slug_taken(tx: &mut Tx, slug: &str) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM organizations WHERE organization_id <> $1 AND slug = $2)";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(slug).fetch_one(tx.connection().await?).await?)
}

pub async fn insert(tx: &mut Tx) -> Result<()> {
    let query = sqlx::query("INSERT INTO tenants (organization_id, test_clock_at) VALUES ($1, $2)");
    query.bind(tx.tenant.id).bind(tx.tenant.test_clock_at).execute(tx.connection().await?).await?;
    Ok(())
}

/// Whether the database has no tenant. Of replicas that start together, one is told so and the others wait for it.
pub async fn is_first(tx: &mut Tx) -> Result<bool> {
    let connection = tx.connection().await?;
    sqlx::query("SELECT pg_advisory_xact_lock(hashtextextended('first tenant', 0))").execute(&mut *connection).await?;
    Ok(sqlx::query_scalar("SELECT NOT EXISTS (SELECT FROM tenants)").fetch_one(connection).await?)
}

/// Moves a sandbox's clock, unless it is past that instant already.
pub async fn advance_clock(tx: &mut Tx, to: Instant) -> Result<bool> {
    let query = sqlx::query("UPDATE tenants SET test_clock_at = $2 WHERE organization_id = $1 AND test_clock_at <= $2");
    Ok(query.bind(tx.tenant.id).bind(to).execute(tx.connection().await?).await?.rows_affected() == 1)
}

pub async fn keys(tx: &mut Tx) -> Result<Vec<ApiKey>> {
    Select::new(tx).all(tx).await
}
