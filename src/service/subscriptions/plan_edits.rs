//! What a plan's deletion or new price does to its subscriptions. Each customer gets a job of its own.

use super::{change, end_all_of, load, save};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::subscription::{Change, Contract, Origin, Status, Subscription};
use crate::service::{agenda, invoices};
use crate::store::{self, Tx};

/// Nothing can subscribe to a plan that is marked for deletion, so it can go before its subscriptions have ended.
pub async fn delete_plan(tx: &mut Tx, plan_id: Id) -> Result<()> {
    let customers = store::subscriptions::customers_on(tx, plan_id).await?;
    let jobs = customers.into_iter().map(|customer_id| Job::EndOnPlan { customer_id, plan_id });
    store::work::enqueue_all(tx, jobs.collect()).await?;
    store::plans::delete_family(tx, plan_id).await
}

pub async fn end_on_plan(tx: &mut Tx, customer_id: Id, plan_id: Id) -> Result<()> {
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let is_on_plan = |contract: &Contract| contract.plan.origin_id() == plan_id;
    end_all_of(tx, &customer, is_on_plan).await?;
    invoices::finalize_all(tx, &customer, is_on_plan).await
}

pub async fn settle_downgrades(tx: &mut Tx, plan_id: Id) -> Result<()> {
    let job = |pending: Subscription| Job::SettleDowngrade {
        customer_id: pending.customer_id,
        pending_id: pending.id,
        plan_id,
    };
    let pending = store::subscriptions::downgrades_touching(tx, plan_id).await?;
    store::work::enqueue_all(tx, pending.into_iter().map(job).collect()).await
}

/// A downgrade that is no longer one runs at once if its target got dearer, and is dropped if its source got cheaper.
pub async fn settle_downgrade(tx: &mut Tx, customer_id: Id, pending_id: Id, repriced_plan_id: Id) -> Result<()> {
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let pending = load(tx, pending_id).await?;
    let Some(current_id) = pending.subscription.previous_id.filter(|_| pending.subscription.status == Status::Pending)
    else {
        return Ok(());
    };
    let mut current = load(tx, current_id).await?;
    if pending.plan.id == repriced_plan_id && Change::decide(&current, &pending.plan) == Change::Upgrade {
        let fresh = current.subscription.successor(Origin::Upgrade, tx.now);
        let subscription = Subscription { id: fresh.id, created_at: fresh.created_at, ..pending.subscription };
        change::upgrade(tx, &customer, &mut current, &mut Contract { subscription, plan: pending.plan }).await
    } else if current.plan.yearly_amount() < pending.plan.yearly_amount() {
        change::cancel_successor(tx, &customer, &mut current).await?;
        tx.announce(Topic::SubscriptionUpdated, current_id);
        save(tx, &customer, &mut current).await
    } else {
        Ok(())
    }
}
