//! Does a tenant's due work, one transaction at a time. The worker and the test clock both call this.

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use chrono::TimeDelta;
use futures_util::FutureExt;
use futures_util::future::join_all;

use super::{App, agenda, calls, jobs};
use crate::clock;
use crate::domain::Id;
use crate::domain::billing_entity::BillingEntity;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::tenant::Tenant;
use crate::domain::time::{Instant, TICK};
use crate::store::work::{Horizon, QueuedJob};
use crate::store::{self, Record, Tx};

/// How many customers share a commit.
const BATCH: usize = 50;
/// In a large billing run: how many batches are under way at once, and how many each lane does before other
/// work gets its turn.
const LANES: usize = 3;
const BATCHES_PER_LANE: usize = 4;

/// A period is closed this long after its end, so that events sent in its last moment are in time.
const SETTLING_TIME: TimeDelta = TimeDelta::seconds(5);

const CALL_POLL_INTERVAL: Duration = Duration::from_millis(20);

pub async fn busy_tenants(app: &App) -> Result<Vec<Tenant>> {
    store::work::busy_tenants(&app.db, horizon(None)).await
}

fn horizon(test_clock_at: Option<Instant>) -> Horizon {
    let real = clock::now();
    Horizon { jobs: test_clock_at.unwrap_or(real), customers: test_clock_at.unwrap_or(real - SETTLING_TIME), real }
}

/// Does the work that has been due the longest. Says whether there was any.
pub async fn step(app: &App, tenant: Tenant) -> Result<bool> {
    Ok(!matches!(advance(app, tenant).await?, Outcome::Idle | Outcome::AwaitsCall))
}

/// Does all of a sandbox's due work, and the first attempt of each call to a payment provider.
pub async fn finish(app: &App, tenant: Tenant) -> Result<()> {
    loop {
        match advance(app, tenant).await? {
            Outcome::Idle => return Ok(()),
            Outcome::AwaitsCall if !calls::step(app, tenant).await? => tokio::time::sleep(CALL_POLL_INTERVAL).await,
            _ => {}
        }
    }
}

async fn advance(app: &App, tenant: Tenant) -> Result<Outcome> {
    let outcome = attempt(app, tenant, BATCH).await?;
    match outcome {
        Outcome::FullBatch(due_at) => attend_in_parallel(app, tenant, due_at).boxed().await?,
        // One at a time, the customer at fault is found and put off.
        Outcome::BatchFailed => {
            for _ in 0..BATCH {
                attempt(app, tenant, 1).await?;
            }
        }
        _ => {}
    }
    Ok(outcome)
}

enum Outcome {
    Idle,
    /// A sandbox's work is done in order, and a call is next.
    AwaitsCall,
    Handled,
    /// A whole batch of customers was due at this instant, so more may be.
    FullBatch(Instant),
    BatchFailed,
}

async fn attempt(app: &App, tenant: Tenant, batch: usize) -> Result<Outcome> {
    let (mut tx, mut horizon) = (app.writing(tenant), horizon(tenant.test_clock_at));
    let mut idle = Outcome::Idle;
    if tenant.is_sandbox() {
        store::work::take_turn(&mut tx).await?;
        if let Some(due_at) = store::calls::oldest_untried(&mut tx).await? {
            (horizon.jobs, horizon.customers, idle) = (due_at, due_at, Outcome::AwaitsCall);
        }
    }
    let job = store::work::claim_job(&mut tx, horizon).await?;
    if let Some(job) = &job {
        horizon.customers = horizon.customers.min(job.due_at - TICK);
    }
    let mut customers = store::work::claim_customers(&mut tx, horizon, batch).await?;
    let earliest = customers.first().and_then(|customer| customer.due_at);
    customers.retain(|customer| customer.due_at == earliest);

    match (customers.first().map(|customer| customer.id), job) {
        (Some(_), _) if customers.len() > 1 => {
            let done = earliest.filter(|_| customers.len() == BATCH).map_or(Outcome::Handled, Outcome::FullBatch);
            Ok(attend_all(tx, customers).await.map_or(Outcome::BatchFailed, |()| done))
        }
        (Some(id), _) => settle::<Customer>(app, tenant, id, attend_all(tx, customers).await).await,
        (None, Some(job)) => settle::<QueuedJob>(app, tenant, job.id, run_job(tx, job).await).await,
        (None, None) => Ok(idle),
    }
}

/// The customers are all due at one instant.
async fn attend_all(mut tx: Tx, mut customers: Vec<Customer>) -> Result<()> {
    tx.now = customers.first().and_then(|customer| customer.due_at).unwrap_or(tx.now);
    contained(agenda::attend(&mut tx, &mut customers).boxed()).await?;
    super::commit(&mut tx).await
}

/// Where many customers are due at one instant, works on several batches at once, so that Postgres and this
/// process need not wait for each other. What fails here is left to [`attempt`].
async fn attend_in_parallel(app: &App, tenant: Tenant, due_at: Instant) -> Result<()> {
    // Invoices that are numbered by billing entity wait for each other anyway.
    if app.reading(tenant).catalog().await?.billing_entities.iter().any(BillingEntity::counts_its_invoices) {
        return Ok(());
    }
    let mut turn = app.writing(tenant);
    if tenant.is_sandbox() {
        store::work::take_turn(&mut turn).await?;
    }
    let lane = async || {
        for _ in 0..BATCHES_PER_LANE {
            let mut tx = app.writing(tenant);
            let customers = store::work::claim_free_customers(&mut tx, due_at, BATCH).await?;
            if customers.is_empty() {
                break;
            }
            attend_all(tx, customers).await?;
        }
        Ok::<_, Error>(())
    };
    join_all([(); LANES].map(|()| lane())).await;
    Ok(())
}

async fn run_job(mut tx: Tx, queued: QueuedJob) -> Result<()> {
    tx.now = queued.due_at;
    store::work::finish_job(&mut tx, queued.id).await?;
    contained(jobs::perform(&mut tx, queued.job).boxed()).await?;
    super::commit(&mut tx).await
}

/// Makes a failure of a panic, which would otherwise stop the tenant's work at the same place for ever.
pub(super) async fn contained(work: impl Future<Output = Result<()>>) -> Result<()> {
    AssertUnwindSafe(work).catch_unwind().await.unwrap_or_else(|_| Err(Error::internal("the work panicked")))
}

/// Puts off work that failed, so that it holds up nothing else.
async fn settle<T: Record>(app: &App, tenant: Tenant, id: Id, result: Result<()>) -> Result<Outcome> {
    match result {
        Ok(()) => {}
        Err(error @ Error::Unavailable(_)) => return Err(error),
        Err(error) => {
            tracing::error!(tenant = %tenant.id, kind = T::KIND, %id, %error, "background work failed and will be retried");
            let mut tx = app.writing(tenant);
            store::work::back_off::<T>(&mut tx, id, clock::now()).await?;
            super::commit(&mut tx).await?;
        }
    }
    Ok(Outcome::Handled)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_background_work_is_a_failure_like_any_other() {
        let outcome = contained(async { panic!("a fault in a rule") }).await;
        assert!(matches!(outcome, Err(Error::Internal(why)) if why.contains("panicked")));
    }
}
