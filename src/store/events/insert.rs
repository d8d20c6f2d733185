//! Writes the events of several requests, and the notice of them, with one statement.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use sqlx::pool::PoolConnection;
use sqlx::{Connection, PgConnection, Postgres};

use super::Outcome;
use crate::domain::error::{Error, Result};
use crate::domain::event::{Notice, PackedEvent, month_of};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};
use crate::store::record::{column, to_json};
use crate::store::{Db, Tx};

/// Subscriptions share this many locks, which bounds the room that they take in Postgres's lock table.
const LOCKS: u32 = 1024;
/// After a duplicate, this many commits look for duplicates first, since a client that retries rarely does so once.
const WARY_COMMITS: u32 = 100;

/// Taken in ascending order. Whoever holds a subscription's lock is the only one to write its events.
macro_rules! lock_subscriptions {
    () => {
        "SELECT count(pg_advisory_xact_lock(hashtext('events'), key)) FROM unnest($1::int[]) key"
    };
}

/// The step of the sequence of arrivals. One statement numbers its events within one step.
pub(super) const ARRIVALS_PER_STATEMENT: usize = 16_384;

/// The block of arrivals is drawn once the locks are held, and only if the catalog is as the events were read with.
const INSERT: &str = concat!(
    "WITH block AS MATERIALIZED (
         SELECT nextval('events_arrival_seq') AS first
         WHERE (SELECT catalog_version FROM tenants WHERE organization_id = $2) = $3 AND (",
    lock_subscriptions!(),
    ") >= 0),
     stored AS (
         INSERT INTO events (organization_id, arrival, id, transaction_id, external_subscription_id, code, occurred_at,
                             month, properties, precise_total_amount_cents, created_at, is_suspect)
         OVERRIDING SYSTEM VALUE
         SELECT $2, generate_series(first, first + $17), unnest($7::uuid[]), unnest($8::text[]), unnest($9::text[]),
                unnest($10::text[]), unnest($11::timestamptz[]), unnest($12::int[]), unnest($13::text[])::json,
                unnest($14::numeric[]), unnest($15::timestamptz[]), unnest($16::boolean[])
         FROM block)
     INSERT INTO jobs (organization_id, id, due_at, job)
     SELECT $2, $4, $5,
            jsonb_build_object('events_arrived', $6::jsonb || jsonb_build_object('first', first, 'last', first + $17))
     FROM block"
);

/// The events of one request.
pub struct Submission {
    pub events: Arc<Vec<PackedEvent>>,
    /// For each event, whether the hourly report should look at it.
    pub suspects: Vec<bool>,
    /// The version of the catalog that the events were read with.
    pub catalog_version: Id,
    /// When the workers should take notice.
    pub notice_at: Instant,
}

impl Submission {
    pub(super) fn len(&self) -> usize {
        self.events.len()
    }
}

pub(super) struct Writer {
    tenant_id: Id,
    wary_commits: u32,
    /// Kept from one commit to the next, since the pool tests every connection that comes back.
    connection: Option<PoolConnection<Postgres>>,
}

impl Writer {
    pub fn new(tenant_id: Id) -> Self {
        Self { tenant_id, wary_commits: 0, connection: None }
    }

    pub fn release_connection(&mut self) {
        self.connection = None;
    }

    /// The outcome of each submission. All must have the same catalog version.
    pub async fn write(&mut self, db: &Db, submissions: &[Submission]) -> Result<Vec<Outcome>> {
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => db.pool.acquire().await?,
        };
        let outcomes = self.commit(&mut connection, submissions).await?;
        self.connection = Some(connection);
        Ok(outcomes)
    }

    async fn commit(&mut self, connection: &mut PgConnection, submissions: &[Submission]) -> Result<Vec<Outcome>> {
        if self.wary_commits == 0 {
            match self.insert(connection, &submissions.iter().collect::<Vec<_>>()).await {
                Err(Error::Conflict(_)) => {}
                outcome => return Ok(vec![outcome?; submissions.len()]),
            }
        }
        let mut transaction = connection.begin().await?;
        let duplicates = self.duplicates(&mut transaction, submissions).await?;
        let fresh = submissions.iter().zip(&duplicates).filter(|(_, taken)| taken.is_empty());
        let fresh: Vec<_> = fresh.map(|(submission, _)| submission).collect();
        let outcome = self.insert(&mut transaction, &fresh).await?;
        transaction.commit().await?;

        let was_needed = fresh.len() < submissions.len();
        self.wary_commits = if was_needed { WARY_COMMITS } else { self.wary_commits.saturating_sub(1) };
        let outcome_of =
            |taken: Vec<usize>| if taken.is_empty() { outcome.clone() } else { Outcome::Duplicates(taken) };
        Ok(duplicates.into_iter().map(outcome_of).collect())
    }

    pub async fn write_within(&self, tx: &mut Tx, submission: Submission) -> Result<Outcome> {
        let connection = tx.connection().await?;
        match self.duplicates(connection, std::slice::from_ref(&submission)).await?.pop() {
            Some(taken) if !taken.is_empty() => Ok(Outcome::Duplicates(taken)),
            _ => self.insert(connection, &[&submission]).await,
        }
    }

    async fn insert(&self, connection: &mut PgConnection, submissions: &[&Submission]) -> Result<Outcome> {
        let Some(last) = submissions.last() else { return Ok(Outcome::Stored) };
        let events: Vec<&PackedEvent> = submissions.iter().flat_map(|submission| submission.events.iter()).collect();
        let suspects: Vec<bool> = submissions.iter().flat_map(|submission| &submission.suspects).copied().collect();
        let mut notice = Notice::default();
        events.iter().zip(&suspects).for_each(|(event, is_suspect)| notice.note(event, *is_suspect));

        let query = sqlx::query(INSERT)
            .bind(self.locks(notice.subscriptions.keys()))
            .bind(self.tenant_id)
            .bind(last.catalog_version)
            .bind(new_id())
            .bind(last.notice_at)
            .bind(to_json(&notice)?)
            .bind(column(&events, |event| event.id))
            .bind(column(&events, |event| event.transaction_id.as_str()))
            .bind(column(&events, |event| event.external_subscription_id.as_deref()))
            .bind(column(&events, |event| event.code.as_str()))
            .bind(column(&events, |event| event.timestamp))
            .bind(column(&events, |event| month_of(event.timestamp)))
            .bind(column(&events, |event| event.properties.as_str()))
            .bind(column(&events, |event| event.precise_total_amount_cents))
            .bind(column(&events, |event| event.created_at))
            .bind(suspects)
            .bind(i64::try_from(events.len()).map_err(Error::internal)? - 1);
        let notices = query.execute(connection).await?.rows_affected();
        Ok(if notices > 0 { Outcome::Stored } else { Outcome::StaleCatalog })
    }

    /// For each submission, the positions of the events that repeat a stored one, or one of a submission before it.
    async fn duplicates(&self, connection: &mut PgConnection, submissions: &[Submission]) -> Result<Vec<Vec<usize>>> {
        let events: Vec<&PackedEvent> = submissions.iter().flat_map(|submission| submission.events.iter()).collect();
        let locks = self.locks(events.iter().filter_map(|event| event.external_subscription_id.as_ref()));
        sqlx::query(lock_subscriptions!()).bind(locks).execute(&mut *connection).await?;

        let mut taken = stored_keys(connection, self.tenant_id, &events).await?;
        let mut duplicates = Vec::new();
        for submission in submissions {
            let positions = positions_among(&submission.events, &taken);
            taken.extend(submission.events.iter().filter_map(unique_key).filter(|_| positions.is_empty()));
            duplicates.push(positions);
        }
        Ok(duplicates)
    }

    /// Every process must arrive at the same numbers, so the hash is spelled out: FNV-1a.
    fn locks<'a>(&self, external_ids: impl Iterator<Item = &'a String>) -> Vec<i32> {
        let lock = |external_id: &String| {
            let bytes = self.tenant_id.as_bytes().iter().chain(external_id.as_bytes());
            let hash = bytes.fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193));
            (hash % LOCKS).cast_signed()
        };
        external_ids.map(lock).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

/// The positions of the events that repeat a stored one.
pub async fn taken(tx: &mut Tx, events: &[PackedEvent]) -> Result<Vec<usize>> {
    let tenant_id = tx.tenant.id;
    Ok(positions_among(events, &stored_keys(tx.connection().await?, tenant_id, &Vec::from_iter(events)).await?))
}

/// A transaction id and an external subscription id.
type UniqueKey = (String, String);

/// Events without a subscription never collide.
fn unique_key(event: &PackedEvent) -> Option<UniqueKey> {
    Some((event.transaction_id.clone(), event.external_subscription_id.clone()?))
}

fn positions_among(events: &[PackedEvent], taken: &HashSet<UniqueKey>) -> Vec<usize> {
    let is_taken = |event| unique_key(event).is_some_and(|key| taken.contains(&key));
    events.iter().enumerate().filter(|(_, event)| is_taken(event)).map(|(position, _)| position).collect()
}

async fn stored_keys(
    connection: &mut PgConnection,
    tenant_id: Id,
    events: &[&PackedEvent],
) -> Result<HashSet<UniqueKey>> {
    let sql = "SELECT sent.* FROM unnest($2::text[], $3::text[]) sent (id, subscription),
               LATERAL (SELECT FROM events WHERE transaction_id = sent.id AND organization_id = $1
                        AND external_subscription_id = sent.subscription LIMIT 1) stored";
    let query = sqlx::query_as(sql)
        .bind(tenant_id)
        .bind(column(events, |event| event.transaction_id.as_str()))
        .bind(column(events, |event| event.external_subscription_id.as_deref()));
    Ok(query.fetch_all(connection).await?.into_iter().collect())
}
