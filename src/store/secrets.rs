//! Secrets of the whole installation. Each is made at first need and never changes, so replicas agree on it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use super::Db;
use crate::domain::error::{Error, Result};
use crate::domain::link::Signer;
use crate::lock::locked;

#[derive(Default)]
pub(super) struct SecretCache(Mutex<HashMap<&'static str, Arc<[u8]>>>);

impl SecretCache {
    fn lock(&self) -> MutexGuard<'_, HashMap<&'static str, Arc<[u8]>>> {
        locked(&self.0)
    }
}

/// 32 random bytes, for signing.
pub fn random_key() -> Result<Vec<u8>> {
    let mut key = vec![0; 32];
    aws_lc_rs::rand::fill(&mut key).map_err(Error::internal)?;
    Ok(key)
}

/// The secret of this name. If there is none, `make` makes it.
///
/// The first call takes a connection of its own, so make it at start-up or while holding none.
pub async fn get_or_create(db: &Db, name: &'static str, make: fn() -> Result<Vec<u8>>) -> Result<Arc<[u8]>> {
    if let Some(secret) = db.secrets.lock().get(name) {
        return Ok(secret.clone());
    }
    let read = sqlx::query_scalar("SELECT value FROM secrets WHERE name = $1").bind(name);
    let secret: Vec<u8> = match read.fetch_optional(&db.pool).await? {
        Some(secret) => secret,
        None => {
            let made = tokio::task::spawn_blocking(make).await.map_err(Error::internal)??;
            let sql = "INSERT INTO secrets (name, value) VALUES ($1, $2) \
                       ON CONFLICT (name) DO UPDATE SET value = secrets.value RETURNING value";
            sqlx::query_scalar(sql).bind(name).bind(made).fetch_one(&db.pool).await?
        }
    };
    Ok(db.secrets.lock().entry(name).or_insert(secret.into()).clone())
}

pub async fn link_signer(db: &Db) -> Result<Signer> {
    Ok(Signer::new(&get_or_create(db, "links", random_key).await?))
}
