//! Work that is due: jobs, and customers whose `due_at` has come.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sqlx::AssertSqlSafe;

use super::{Db, Record, Select, Tx, record};
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Serialize, Deserialize)]
pub struct QueuedJob {
    pub id: Id,
    pub job: Job,
    pub due_at: Instant,
}

record!(QueuedJob, "jobs", "job");

pub async fn enqueue(tx: &mut Tx, job: Job) -> Result<()> {
    enqueue_at(tx, job, tx.now).await
}

pub async fn enqueue_at(tx: &mut Tx, job: Job, due_at: Instant) -> Result<()> {
    super::insert(tx, &QueuedJob { id: new_id(), job, due_at }).await
}

/// Does nothing while a job with this id is waiting.
pub async fn enqueue_once(tx: &mut Tx, id: Id, job: Job, due_at: Instant) -> Result<()> {
    // Looking first keeps the insert from waiting for a worker that is running the job.
    let sql = "INSERT INTO jobs (organization_id, id, job, due_at) SELECT $1, $2, $3::jsonb, $4
               WHERE NOT EXISTS (SELECT FROM jobs WHERE organization_id = $1 AND id = $2) ON CONFLICT DO NOTHING";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(id).bind(super::record::to_json(&job)?).bind(due_at);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn enqueue_all(tx: &mut Tx, jobs: Vec<Job>) -> Result<()> {
    let jobs: Vec<_> = jobs.into_iter().map(|job| QueuedJob { id: new_id(), job, due_at: tx.now }).collect();
    super::insert_all(tx, &jobs).await
}

/// Makes sure that the customer, whose lock the caller holds, gets attention at this instant.
pub async fn wake(tx: &mut Tx, customer_id: Id, due_at: Option<Instant>) -> Result<()> {
    let Some(due_at) = due_at else { return Ok(()) };
    let sql = "UPDATE customers SET due_at = $3 WHERE organization_id = $1 AND id = $2 AND (due_at > $3) IS NOT FALSE";
    sqlx::query(sql).bind(tx.tenant.id).bind(customer_id).bind(due_at).execute(tx.connection().await?).await?;
    Ok(())
}

/// Sets each customer's `due_at` to the earliest of everything it has.
pub async fn reschedule(tx: &mut Tx, customers: &mut [Customer]) -> Result<()> {
    let sql = "UPDATE customers c SET failures = 0, retry_at = NULL, due_at = least(
                   (SELECT min(due_at) FROM subscriptions WHERE organization_id = $1 AND customer_id = c.id),
                   (SELECT min(due_at) FROM wallets WHERE organization_id = $1 AND customer_id = c.id),
                   (SELECT min(due_at) FROM invoices WHERE organization_id = $1 AND customer_id = c.id))
               WHERE organization_id = $1 AND id = ANY($2) RETURNING id, due_at";
    let ids: Vec<Id> = customers.iter().map(|customer| customer.id).collect();
    let rows = sqlx::query_as(sql).bind(tx.tenant.id).bind(ids).fetch_all(tx.connection().await?).await?;
    let due_times: HashMap<Id, Option<Instant>> = rows.into_iter().collect();
    customers.iter_mut().for_each(|customer| customer.due_at = due_times.get(&customer.id).copied().flatten());
    Ok(())
}

/// The two clocks that decide whether work is ready.
#[derive(Debug, Clone, Copy)]
pub struct Horizon {
    /// Jobs due by this instant of the tenant's clock are ready.
    pub jobs: Instant,
    /// Likewise for customers.
    pub customers: Instant,
    /// Work that has failed waits until its time on the real clock.
    pub real: Instant,
}

/// The tenants that have work ready. `horizon` is that of a tenant on real time.
pub async fn busy_tenants(db: &Db, horizon: Horizon) -> Result<Vec<Tenant>> {
    let sql = "SELECT organization_id, test_clock_at FROM tenants t
               LEFT JOIN LATERAL (SELECT due_at FROM jobs WHERE organization_id = t.organization_id AND owner_id IS NULL
                   AND due_at <= coalesce(t.test_clock_at, $1) AND (retry_at > $3) IS NOT TRUE
                   ORDER BY due_at LIMIT 1) job ON true
               LEFT JOIN LATERAL (SELECT due_at FROM customers WHERE organization_id = t.organization_id
                   AND due_at <= coalesce(t.test_clock_at, $2) AND (retry_at > $3) IS NOT TRUE
                   ORDER BY due_at LIMIT 1) customer ON true
               WHERE job.due_at IS NOT NULL OR customer.due_at IS NOT NULL";
    let query = sqlx::query_as(sql).bind(horizon.jobs).bind(horizon.customers).bind(horizon.real);
    Ok(query.fetch_all(&db.pool).await?.into_iter().map(|(id, test_clock_at)| Tenant { id, test_clock_at }).collect())
}

/// Waits until no other transaction is doing this tenant's background work.
pub async fn take_turn(tx: &mut Tx) -> Result<()> {
    let query = sqlx::query("SELECT pg_advisory_xact_lock(hashtextextended('work of ' || $1::text, 0))");
    query.bind(tx.tenant.id).execute(tx.connection().await?).await?;
    Ok(())
}

fn ready<T: Record>(tx: &Tx, due_by: Instant, real_now: Instant) -> Select<T> {
    let due = Select::new(tx).filter("due_at <= $?", due_by).filter("(retry_at > $?) IS NOT TRUE", real_now);
    // A sandbox's work is done in order, so it waits for a row that a request holds.
    let lock = if tx.tenant.is_sandbox() { "FOR NO KEY UPDATE" } else { "FOR NO KEY UPDATE SKIP LOCKED" };
    due.order_by("due_at, id").locking(lock)
}

pub async fn claim_job(tx: &mut Tx, horizon: Horizon) -> Result<Option<QueuedJob>> {
    ready(tx, horizon.jobs, horizon.real).only("owner_id IS NULL").first(tx).await
}

/// Claims, and thereby locks, up to `limit` of the customers that have been due the longest.
pub async fn claim_customers(tx: &mut Tx, horizon: Horizon, limit: usize) -> Result<Vec<Customer>> {
    ready(tx, horizon.customers, horizon.real).take(tx, limit).await
}

/// Claims customers that are due at just this instant, have not failed, and are not locked.
pub async fn claim_free_customers(tx: &mut Tx, due_at: Instant, limit: usize) -> Result<Vec<Customer>> {
    let due = Select::new(tx).filter("due_at = $?", due_at).only("failures = 0").order_by("due_at, id");
    due.locking("FOR NO KEY UPDATE SKIP LOCKED").take(tx, limit).await
}

pub async fn finish_job(tx: &mut Tx, id: Id) -> Result<()> {
    let query = sqlx::query("DELETE FROM jobs WHERE organization_id = $1 AND id = $2");
    query.bind(tx.tenant.id).bind(id).execute(tx.connection().await?).await?;
    Ok(())
}

/// Puts off a job or a customer whose work failed: for 2 seconds at first, then twice as long each time, up to an hour.
pub async fn back_off<T: Record>(tx: &mut Tx, id: Id, real_now: Instant) -> Result<()> {
    let sql = format!(
        "UPDATE {} SET failures = failures + 1, retry_at = $3 + least(2 ^ least(failures + 1, 12), 3600) * interval '1 second' \
         WHERE organization_id = $1 AND id = $2",
        T::TABLE
    );
    sqlx::query(AssertSqlSafe(sql)).bind(tx.tenant.id).bind(id).bind(real_now).execute(tx.connection().await?).await?;
    Ok(())
}

/// How many of the tenant's jobs and customers are waiting after a failure.
pub async fn failing(tx: &mut Tx) -> Result<i64> {
    let jobs = Select::<QueuedJob>::new(tx).filter("due_at <= $? AND failures > 0", tx.now).count(tx).await?;
    Ok(jobs + Select::<Customer>::new(tx).filter("due_at <= $? AND failures > 0", tx.now).count(tx).await?)
}

/// The customers that have anything due, now or later.
pub async fn scheduled_customers(tx: &mut Tx) -> Result<Vec<Id>> {
    let query =
        sqlx::query_scalar("SELECT id FROM customers WHERE organization_id = $1 AND due_at IS NOT NULL ORDER BY id");
    Ok(query.bind(tx.tenant.id).fetch_all(tx.connection().await?).await?)
}
