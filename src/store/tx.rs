//! One unit of work for one tenant: a request or a job.

use std::collections::HashMap;
use std::sync::Arc;

use futures_util::FutureExt;
use serde_json::{Map, Value};
use sqlx::pool::PoolConnection;
use sqlx::postgres::PgArguments;
use sqlx::{Arguments, PgConnection, Postgres, Transaction};

use super::Db;
use super::catalog::CatalogState;
use super::idempotency::{self, KeyHold};
use super::originals::Originals;
use super::pending::Pending;
use crate::domain::Id;
use crate::domain::announcement::{Announcement, Snapshot, Topic};
use crate::domain::catalog::Catalog;
use crate::domain::error::{Error, Result};
use crate::domain::link::Links;
use crate::domain::plan::Plan;
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;

/// Takes a connection only when it first needs one. Dropping it rolls back.
pub struct Tx {
    pub tenant: Tenant,
    /// The tenant's time, read once. Background work sets it to the instant at which that work fell due.
    pub now: Instant,
    /// It is the transaction of an API request, not of background work.
    pub is_request: bool,
    pub(super) db: Db,
    pub(super) catalog: CatalogState,
    pub(super) originals: Originals,
    /// The catalog plan that it subscribes to, which thus need not be read twice.
    pub(super) held_plan: Option<Plan>,
    /// The last number that it has given an invoice, by customer.
    pub(super) invoice_numbers: HashMap<Id, i64>,
    pub(super) pending: Pending,
    pub(super) key: KeyHold,
    writes: bool,
    connection: Option<Connection>,
    announcements: Vec<Announcement>,
}

enum Connection {
    Plain(PoolConnection<Postgres>),
    Transaction(Transaction<'static, Postgres>),
}

impl Tx {
    pub fn writing(db: &Db, tenant: Tenant, now: Instant) -> Self {
        Self { writes: true, ..Self::reading(db, tenant, now) }
    }

    /// For work that only reads, and so needs no `BEGIN`.
    pub fn reading(db: &Db, tenant: Tenant, now: Instant) -> Self {
        Self {
            tenant,
            now,
            is_request: false,
            db: db.clone(),
            catalog: CatalogState::default(),
            originals: Originals::default(),
            held_plan: None,
            invoice_numbers: HashMap::new(),
            pending: Pending::default(),
            key: KeyHold::None,
            writes: false,
            connection: None,
            announcements: Vec::new(),
        }
    }

    /// Whether there may be anything to commit.
    pub fn has_begun(&self) -> bool {
        self.connection.is_some() || !self.pending.is_empty() || !self.announcements.is_empty()
    }

    /// The tenant's catalog, with this transaction's own changes.
    pub async fn catalog(&mut self) -> Result<Arc<Catalog>> {
        match self.catalog.loaded.clone() {
            Some(catalog) => Ok(catalog),
            None => super::catalog::current(self).boxed().await,
        }
    }

    /// Makes links to the tenant's files, which do not expire.
    pub async fn links(&mut self) -> Result<Links> {
        let (signer, base) = (super::secrets::link_signer(&self.db).await?, self.db.public_url.clone());
        Ok(Links { signer, tenant_id: self.tenant.id, base, expires_at: None })
    }

    pub fn announce(&mut self, topic: Topic, subject_id: Id) {
        self.announce_with(topic, subject_id, Value::Null);
    }

    /// The webhook gets the keys of `details` beside the subject's own.
    pub fn announce_with(&mut self, topic: Topic, subject_id: Id, details: Value) {
        let details = if let Value::Object(keys) = details { keys } else { Map::new() };
        self.announcements.push(Announcement { topic, subject_id, details, at: self.now, snapshot: None });
    }

    pub fn has_announced(&self, subject_id: Id) -> bool {
        self.announcements.iter().any(|announcement| announcement.subject_id == subject_id)
    }

    /// Has what was announced of a subject so far show it like this, which saves loading it again.
    pub fn show_as(&mut self, subject_id: Id, snapshot: impl Into<Snapshot>) {
        let snapshot = snapshot.into();
        for announcement in self.announcements.iter_mut().filter(|announcement| announcement.subject_id == subject_id) {
            announcement.snapshot.get_or_insert_with(|| snapshot.clone());
        }
    }

    pub fn take_announcements(&mut self) -> Vec<Announcement> {
        std::mem::take(&mut self.announcements)
    }

    /// Commits the rows alone. `service::commit` also publishes the announcements.
    pub async fn commit_rows(&mut self) -> Result<()> {
        self.write_pending().await?;
        idempotency::outlast_commit(self).boxed().await?;
        if let Some(Connection::Transaction(transaction)) = self.connection.take() {
            transaction.commit().await?;
        }
        (self.catalog, self.originals, self.held_plan, self.invoice_numbers) = Default::default();
        Ok(())
    }

    /// For any statement. It sees all that the transaction has inserted.
    pub(super) async fn connection(&mut self) -> Result<&mut PgConnection> {
        self.write_pending().await?;
        self.bare_connection().await
    }

    /// For a statement that reads only the tables which this text names. New rows of other tables go on waiting.
    pub(super) async fn connection_for(&mut self, sql: &str) -> Result<&mut PgConnection> {
        if self.pending.is_named_in(sql) {
            self.write_pending().await?;
        }
        self.bare_connection().await
    }

    /// Runs a statement that reads no table, and writes the waiting rows with it. Its `$1` is the tenant.
    pub(super) async fn write_with_pending(&mut self, statement: &str, arguments: PgArguments) -> Result<()> {
        let pending = std::mem::take(&mut self.pending);
        pending.write_with(self.bare_connection().await?, statement, arguments).await
    }

    async fn write_pending(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let mut arguments = PgArguments::default();
        arguments.add(self.tenant.id).map_err(Error::internal)?;
        self.write_with_pending("SELECT", arguments).boxed().await
    }

    /// Leaves the waiting rows unwritten, so the caller must know that they make no difference.
    pub(super) async fn bare_connection(&mut self) -> Result<&mut PgConnection> {
        if self.connection.is_none() {
            self.connection = Some(match self.writes {
                true => Connection::Transaction(self.db.pool.begin().boxed().await?),
                false => Connection::Plain(self.db.pool.acquire().boxed().await?),
            });
        }
        match &mut self.connection {
            Some(Connection::Plain(connection)) => Ok(connection),
            Some(Connection::Transaction(transaction)) => Ok(transaction),
            None => Err(Error::internal("no connection")),
        }
    }
}
