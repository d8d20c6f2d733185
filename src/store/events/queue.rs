//! Shared commits. Requests queue their events by tenant, and while one commit is under way the next gathers.

use std::collections::{HashMap, VecDeque};
use std::sync::Mutex;

use futures_util::FutureExt;
use tokio::sync::{Semaphore, oneshot};

use super::insert::{self, Submission};
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::domain::input::limits::MAX_ITEMS;
use crate::lock::locked;
use crate::store::{Db, Tx};

/// A commit takes no more requests once it has this many events.
const EVENTS_PER_COMMIT: usize = 1000;
const _: () = assert!(EVENTS_PER_COMMIT + MAX_ITEMS <= insert::ARRIVALS_PER_STATEMENT);
/// Another writer only helps a tenant that has this many events waiting.
const BACKLOG_FOR_ANOTHER_WRITER: usize = 300;
const WRITERS_PER_TENANT: usize = 3;
/// Beyond this, requests get a 503.
const MAX_WAITING_EVENTS: usize = 50_000;
/// How many connections all tenants' writers use at once.
const CONNECTIONS: usize = 4;

/// What became of a request's events.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    /// All are durable.
    Stored,
    /// None is stored, because the transaction ids at these positions are taken.
    Duplicates(Vec<usize>),
    /// None is stored, because they were read with a catalog that has since changed.
    StaleCatalog,
}

pub(in crate::store) struct Queues {
    by_tenant: Mutex<HashMap<Id, Queue>>,
    connections: Semaphore,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<(Submission, Reply)>,
    events: usize,
    writers: usize,
}

type Reply = oneshot::Sender<Result<Outcome>>;

impl Default for Queues {
    fn default() -> Self {
        Self { by_tenant: Mutex::default(), connections: Semaphore::new(CONNECTIONS) }
    }
}

impl Queues {
    /// Says whether the queue needs another writer.
    fn push(&self, tenant_id: Id, submission: Submission, reply: Reply) -> Result<bool> {
        let mut by_tenant = locked(&self.by_tenant);
        let queue = by_tenant.entry(tenant_id).or_default();
        if queue.events > MAX_WAITING_EVENTS {
            return Err(Error::Unavailable("too many events are waiting to be stored".into()));
        }
        queue.events += submission.len();
        queue.waiting.push_back((submission, reply));
        let needs_writer =
            queue.writers == 0 || (queue.writers < WRITERS_PER_TENANT && queue.events >= BACKLOG_FOR_ANOTHER_WRITER);
        queue.writers += usize::from(needs_writer);
        Ok(needs_writer)
    }

    /// The requests of the next commit. With none left, the writer that asks is dismissed.
    fn take(&self, tenant_id: Id) -> Option<(Vec<Submission>, Vec<Reply>)> {
        let mut by_tenant = locked(&self.by_tenant);
        let queue = by_tenant.get_mut(&tenant_id)?;
        let Some(version) = queue.waiting.front().map(|(first, _)| first.catalog_version) else {
            queue.writers -= 1;
            if queue.writers == 0 {
                by_tenant.remove(&tenant_id);
            }
            return None;
        };
        let mut events = 0;
        let fitting = queue.waiting.iter().take_while(|(next, _)| {
            let fits = events < EVENTS_PER_COMMIT && next.catalog_version == version;
            events += if fits { next.len() } else { 0 };
            fits
        });
        let count = fitting.count();
        queue.events -= events;
        Some(queue.waiting.drain(..count).unzip())
    }
}

/// Stores all of a request's events or none, and returns once that is durable.
/// A transaction that has begun, as it has for an idempotency key, takes the events itself and commits them later.
pub async fn submit(tx: &mut Tx, submission: Submission) -> Result<Outcome> {
    if tx.has_begun() {
        return insert::Writer::new(tx.tenant.id).write_within(tx, submission).boxed().await;
    }
    let (db, tenant_id) = (&tx.db, tx.tenant.id);
    let (reply, outcome) = oneshot::channel();
    if db.events.push(tenant_id, submission, reply)? {
        tokio::spawn(write_until_idle(db.clone(), tenant_id));
    }
    outcome.await.map_err(Error::internal)?
}

async fn write_until_idle(db: Db, tenant_id: Id) {
    let mut writer = insert::Writer::new(tenant_id);
    while let Ok(_connection) = db.events.connections.acquire().await
        && let Some((submissions, replies)) = db.events.take(tenant_id)
    {
        let outcomes = writer.write(&db, &submissions).await;
        if db.events.connections.available_permits() == 0 {
            writer.release_connection();
        }
        // Leaves each request as the only owner of its events, so that it need not copy them.
        drop(submissions);
        for (index, reply) in replies.into_iter().enumerate() {
            let outcome = match &outcomes {
                Ok(outcomes) => outcomes.get(index).cloned().ok_or_else(|| Error::internal("a request has no outcome")),
                Err(Error::Unavailable(why) | Error::TimedOut(why)) => Err(Error::Unavailable(why.clone())),
                Err(Error::Conflict(why)) => Err(Error::Conflict(why.clone())),
                Err(error) => Err(Error::internal(error)),
            };
            // The client may have gone away.
            drop(reply.send(outcome));
        }
    }
}
