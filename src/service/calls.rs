//! Runs the jobs that call a payment provider: claim, commit, call, finish. Each is safe to run twice.

use std::convert::Infallible;
use std::time::Duration;

use chrono::TimeDelta;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::collection::{accounts, attempt, bank_details, charge, events, holds, refunds};
use super::{App, commit, payment_providers, work};
use crate::clock;
use crate::domain::error::{Error, Result};
use crate::domain::job::Job;
use crate::domain::provider_call::{Call, Chore};
use crate::domain::tenant::Tenant;
use crate::domain::{Id, new_id};
use crate::store::work::QueuedJob;
use crate::store::{self, Tx};
use crate::stripe::Failure;

/// How long after a worker's death its calls are taken up again.
const LEASE: TimeDelta = TimeDelta::seconds(10);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(3);

/// The calls of one owner, usually a customer, make their first attempts in order.
pub async fn enqueue(tx: &mut Tx, owner_id: Id, call: Call) -> Result<()> {
    enqueue_after(tx, owner_id, call, TimeDelta::zero()).await
}

pub async fn enqueue_after(tx: &mut Tx, owner_id: Id, call: Call, delay: TimeDelta) -> Result<()> {
    let due_at = tx.now + delay;
    store::work::enqueue_at(tx, Job::Call { owner_id, call }, due_at).await
}

/// Enqueues a call that the caller is about to see to itself. Workers take it up only if the caller dies.
pub async fn reserve(tx: &mut Tx, owner_id: Id, call: Call) -> Result<QueuedJob> {
    let queued = QueuedJob { id: new_id(), job: Job::Call { owner_id, call }, due_at: tx.now };
    store::insert(tx, &queued).await?;
    store::calls::lease(tx, queued.id, clock::now() + LEASE).await.map(|()| queued)
}

pub async fn busy_tenants(app: &App) -> Result<Vec<Tenant>> {
    store::calls::busy_tenants(&app.db, clock::now()).await
}

/// Makes the call that has been due the longest. Says whether there was any.
pub async fn step(app: &App, tenant: Tenant) -> Result<bool> {
    let (mut tx, now) = (app.writing(tenant), clock::now());
    let Some(claimed) = store::calls::claim(&mut tx, now, now + LEASE).await? else { return Ok(false) };
    commit(&mut tx).await?;
    // A sandbox's first attempt happens as of the instant at which it fell due, like all its other work.
    let test_clock_at = tenant.test_clock_at.map(|now| if claimed.failures == 0 { claimed.due_at } else { now });
    run(app, Tenant { test_clock_at, ..tenant }, claimed.id, claimed.call).await.map(|()| true)
}

/// Makes a call whose lease the caller has. If it fails, it is put off.
pub async fn run(app: &App, tenant: Tenant, id: Id, call: Call) -> Result<()> {
    let outcome = keeping_lease(app, tenant, id, work::contained(perform(app, tenant, id, call))).await;
    let mut tx = app.writing(tenant);
    match outcome {
        Ok(()) => store::work::finish_job(&mut tx, id).await?,
        Err(error) => {
            tracing::warn!(tenant = %tenant.id, job = %id, %error, "a call to the payment provider will be retried");
            store::work::back_off::<QueuedJob>(&mut tx, id, clock::now()).await?;
        }
    }
    commit(&mut tx).await
}

pub async fn keeping_lease<T>(app: &App, tenant: Tenant, id: Id, work: impl Future<Output = T>) -> T {
    tokio::select! {
        outcome = work => outcome,
        never = renew_for_ever(app, tenant, id) => match never {},
    }
}

async fn renew_for_ever(app: &App, tenant: Tenant, id: Id) -> Infallible {
    loop {
        tokio::time::sleep(RENEWAL_INTERVAL).await;
        let mut tx = app.writing(tenant);
        // A lease that lapses costs only a repeated call.
        if store::calls::lease(&mut tx, id, clock::now() + LEASE).await.is_ok() {
            commit(&mut tx).await.ok();
        }
    }
}

fn perform(app: &App, tenant: Tenant, id: Id, call: Call) -> BoxFuture<'_, Result<()>> {
    match call {
        Call::SyncCustomer { customer_id } => accounts::sync(app, tenant, customer_id).boxed(),
        Call::ImportMethod { customer_id } => accounts::import_method(app, tenant, customer_id).boxed(),
        Call::OfferCheckout { customer_id } => accounts::offer_checkout(app, tenant, customer_id).boxed(),
        Call::FetchBankDetails { customer_id } => bank_details::fetch(app, tenant, customer_id).boxed(),
        Call::Collect { payable, choice } => attempt::prepare(app, tenant, id, payable, choice).boxed(),
        Call::Charge { payment_id } => charge::send(app, tenant, payment_id).boxed(),
        Call::Recheck { payment_id } => charge::recheck(app, tenant, payment_id).boxed(),
        Call::Refund { refund_id } => refunds::send(app, tenant, refund_id).boxed(),
        Call::ReleaseHold { hold, intent_id } => holds::release(app, tenant, hold, intent_id).boxed(),
        Call::HandleEvent { provider_id, body } => events::handle(app, tenant, provider_id, body).boxed(),
        Call::RegisterWebhook { provider_id } => {
            payment_providers::register_webhook(app, tenant, id, provider_id).boxed()
        }
        Call::Tidy { provider_id, chore } => tidy(app, tenant, provider_id, chore).boxed(),
    }
}

pub async fn tidy(app: &App, tenant: Tenant, provider_id: Id, chore: Chore) -> Result<()> {
    let stripe = payment_providers::client_by_id(app, tenant, provider_id).await?;
    let answer = match &chore {
        Chore::CancelIntent { id } => stripe.cancel_intent(id).await,
        Chore::DescribeIntent { id, description } => stripe.describe_intent(id, description).await,
        Chore::ExpireSession { id } => stripe.expire_session(id).await,
        // A connection is often deleted because its key is dead.
        Chore::DeleteWebhook { id } => match stripe.delete_webhook(id).await {
            Err(Failure::Refused(_)) => Ok(()),
            answer => answer,
        },
    };
    match answer {
        Err(Failure::Refused(refusal)) if !refusal.is_about_key() => Ok(()),
        answer => answer.map_err(Error::from),
    }
}
