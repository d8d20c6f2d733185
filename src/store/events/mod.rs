//! Events, and everything that is derived from them. No other module reads the `events` table.

pub mod advance;
mod checkpoints;
mod conditions;
mod fold;
mod insert;
pub mod invoiced;
mod queue;
mod stream;
pub mod targets;

use sqlx::{FromRow, Postgres, QueryBuilder};

use self::conditions::with_code;
pub use self::fold::{Fold, fold_all, fold_before};
pub use self::insert::{Submission, taken};
pub(super) use self::queue::Queues;
pub use self::queue::{Outcome, submit};
use super::Tx;
use super::record::from_json;
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::domain::event::{Event, EventFilter, Notice};
use crate::domain::job::Job;
use crate::domain::money::PreciseCents;
use crate::domain::page::{Page, Paging};
use crate::domain::time::Instant;
use crate::domain::usage::{Arrival, Properties};

const COLUMNS: &str = "id, transaction_id, external_subscription_id, code, occurred_at, properties::text, \
                       precise_total_amount_cents, created_at, withdrawn_at, arrival";

#[derive(FromRow)]
struct Row {
    id: Id,
    transaction_id: String,
    external_subscription_id: Option<String>,
    code: String,
    occurred_at: Instant,
    properties: String,
    precise_total_amount_cents: Option<PreciseCents>,
    created_at: Instant,
    withdrawn_at: Option<Instant>,
    arrival: Arrival,
}

impl From<Row> for Event {
    fn from(row: Row) -> Self {
        Self {
            id: row.id,
            transaction_id: row.transaction_id,
            external_subscription_id: row.external_subscription_id,
            code: row.code,
            timestamp: row.occurred_at,
            properties: parse_properties(&row.properties),
            precise_total_amount_cents: row.precise_total_amount_cents,
            created_at: row.created_at,
            withdrawn_at: row.withdrawn_at,
            arrival: row.arrival,
        }
    }
}

/// Properties that cannot be read count as none, so that no stored event can make a read fail.
fn parse_properties(json: &str) -> Properties {
    from_json(json).unwrap_or_default()
}

/// The tenant's visible events, for more conditions to be added.
fn select(tx: &Tx, columns: &str) -> QueryBuilder<Postgres> {
    let mut query =
        QueryBuilder::new(format!("SELECT {columns} FROM events WHERE NOT is_hidden AND organization_id = "));
    query.push_bind(tx.tenant.id);
    query
}

async fn fetch(tx: &mut Tx, mut query: QueryBuilder<Postgres>) -> Result<Vec<Event>> {
    let rows: Vec<Row> = query.build_query_as().fetch_all(tx.connection().await?).await?;
    Ok(rows.into_iter().map(Event::from).collect())
}

/// The first two events with this transaction id: enough to tell whether it names just one.
pub async fn named(tx: &mut Tx, transaction_id: &str, external_subscription_id: Option<&str>) -> Result<Vec<Event>> {
    let mut query = select(tx, COLUMNS);
    query.push(" AND transaction_id = ").push_bind(transaction_id);
    if let Some(external_id) = external_subscription_id {
        query.push(" AND external_subscription_id = ").push_bind(external_id);
    }
    query.push(" ORDER BY arrival LIMIT 2");
    fetch(tx, query).await
}

pub async fn require(tx: &mut Tx, transaction_id: &str, external_subscription_id: Option<&str>) -> Result<Event> {
    named(tx, transaction_id, external_subscription_id).await?.into_iter().next().ok_or(Error::NotFound("event"))
}

pub async fn page(tx: &mut Tx, filter: &EventFilter<'_>, paging: Paging) -> Result<Page<Event>> {
    let (mut count, mut rows) = (filtered(select(tx, "count(*)"), filter), filtered(select(tx, COLUMNS), filter));
    rows.push(" ORDER BY occurred_at DESC, transaction_id, arrival LIMIT ").push_bind(paging.size);
    rows.push(" OFFSET ").push_bind(paging.offset());
    let total = count.build_query_scalar().fetch_one(tx.connection().await?).await?;
    Ok(Page { items: fetch(tx, rows).await?, meta: paging.meta(total) })
}

fn filtered(mut query: QueryBuilder<Postgres>, filter: &EventFilter) -> QueryBuilder<Postgres> {
    if let Some(external_id) = filter.external_subscription_id {
        query.push(" AND hashtextextended(external_subscription_id, 0) = hashtextextended(").push_bind(external_id);
        query.push(", 0) AND external_subscription_id = ").push_bind(external_id);
    }
    if let Some(code) = filter.code {
        query.push(" AND hashtext(code) = hashtext(").push_bind(code).push(") AND code = ").push_bind(code);
    }
    for (operator, bound) in [(">=", filter.from), ("<=", filter.to)] {
        if let Some(bound) = bound {
            query.push(format_args!(" AND month {operator} ")).push_bind(crate::domain::event::month_of(bound));
            query.push(format_args!(" AND occurred_at {operator} ")).push_bind(bound);
        }
    }
    query
}

/// The first of the events that looked faulty when they were received, from one instant until another.
pub async fn suspects(tx: &mut Tx, from: Instant, until: Instant, limit: i64) -> Result<Vec<Event>> {
    let mut query = select(tx, COLUMNS);
    query.push(" AND is_suspect AND withdrawn_at IS NULL AND created_at >= ").push_bind(from);
    query.push(" AND created_at < ").push_bind(until).push(" ORDER BY created_at, arrival LIMIT ").push_bind(limit);
    fetch(tx, query).await
}

/// Takes an event out of usage, as of now.
pub async fn withdraw(tx: &mut Tx, event: &mut Event) -> Result<()> {
    if let Some(external_id) = &event.external_subscription_id {
        checkpoints::discard(tx, external_id, &event.code).await?;
    }
    event.withdrawn_at = Some(tx.now);
    let sql = "UPDATE events SET withdrawn_at = $4 WHERE organization_id = $1 AND transaction_id = $2 AND id = $3";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(&event.transaction_id).bind(event.id).bind(tx.now);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

/// Hides these subscriptions' events of a deleted metric. Its checkpoints need no care: no other metric has its id.
pub async fn hide(tx: &mut Tx, code: &str, external_subscription_ids: &[String]) -> Result<()> {
    let sql = concat!(
        "UPDATE events SET is_hidden = true WHERE organization_id = $1 AND NOT is_hidden
         AND hashtextextended(external_subscription_id, 0) = ANY(ARRAY(SELECT hashtextextended(unnest($2::text[]), 0)))
         AND external_subscription_id = ANY($2)",
        with_code!("$3")
    );
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(external_subscription_ids).bind(code);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

/// The oldest notices that are due by an instant, which are then off the job queue. One that another worker holds is
/// read all the same, so that no worker acts on an event without knowing of those before it.
pub async fn take_notices(tx: &mut Tx, due_by: Instant) -> Result<Vec<Notice>> {
    let sql = "WITH notices AS (SELECT id, job FROM jobs WHERE organization_id = $1 AND due_at <= $2
                                AND job ? 'events_arrived' ORDER BY due_at, id LIMIT 2000),
                    taken AS (DELETE FROM jobs WHERE organization_id = $1 AND id = ANY(ARRAY(
                        SELECT id FROM jobs WHERE organization_id = $1 AND id = ANY(ARRAY(SELECT id FROM notices))
                        FOR UPDATE SKIP LOCKED)))
               SELECT job::text FROM notices";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(due_by);
    let jobs: Vec<String> = query.fetch_all(tx.connection().await?).await?;
    let notice = |job| if let Job::EventsArrived(notice) = job { Some(notice) } else { None };
    jobs.iter().filter_map(|job| from_json(job).map(notice).transpose()).collect()
}
