//! What a running server shares between its requests and workers.

use std::sync::Arc;

use tokio::sync::Semaphore;

use super::subscriptions::Crowds;
use super::{Settings, api_logs};
use crate::clock;
use crate::domain::tenant::Tenant;
use crate::store::{Db, Tx};

/// One pointer, since each middleware copies it for every request.
#[derive(Clone)]
pub struct App(Arc<Shared>);

impl std::ops::Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

pub struct Shared {
    pub db: Db,
    pub settings: Arc<Settings>,
    pub api_logs: Arc<api_logs::Queue>,
    pub(super) crowds: Crowds,
    /// A request with an idempotency key holds a connection from its start, and a few routes then take a second one.
    /// Such requests therefore get only half the pool.
    pub(super) keyed_requests: Arc<Semaphore>,
}

impl App {
    pub fn new(db: Db, settings: Settings) -> Self {
        let keyed_requests = Arc::new(Semaphore::new(db.max_connections() / 2));
        let (api_logs, crowds) = Default::default();
        Self(Arc::new(Shared { db, settings: Arc::new(settings), api_logs, crowds, keyed_requests }))
    }

    /// Opens a transaction at the tenant's present time.
    pub fn writing(&self, tenant: Tenant) -> Tx {
        Tx::writing(&self.db, tenant, tenant.now(clock::now()))
    }

    pub fn reading(&self, tenant: Tenant) -> Tx {
        Tx::reading(&self.db, tenant, tenant.now(clock::now()))
    }
}
