//! Carries a plan's revisions to its children in the background: one revision after another, a batch of children
//! to a transaction. Progress commits with the batch, so a job that runs twice only gets further.

use super::{follow_ups, save_all};
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::plan::{Cascade, Plan, Revision};
use crate::domain::subscription::Subscription;
use crate::store::{self, Tx};

pub(super) async fn start(tx: &mut Tx, revision: &Revision) -> Result<()> {
    let plan_id = revision.after.id;
    let Some(last_child_id) = store::plans::last_child_id(tx, plan_id).await? else { return Ok(()) };
    store::insert(tx, &Cascade::new(revision.clone(), last_child_id)).await?;
    store::work::enqueue(tx, Job::CascadePlan { plan_id }).await
}

/// Does the next batch. There is one job for each unfinished cascade, and any of them works on the oldest.
pub async fn advance(tx: &mut Tx, plan_id: Id) -> Result<()> {
    let catalog = store::catalog::lock(tx).await?;
    let Some(mut cascade) = store::plans::next_cascade(tx, plan_id).await? else { return Ok(()) };
    let children = store::plans::lock_children(tx, &cascade).await?;
    cascade.done_through = children.last().map_or(cascade.last_child_id, |child| child.id);
    revise_children(tx, &catalog, &cascade.revision, children).await?;
    if cascade.done_through < cascade.last_child_id {
        store::update(tx, &cascade).await?;
        store::work::enqueue(tx, Job::CascadePlan { plan_id }).await
    } else {
        store::plans::finish_cascade(tx, cascade.id).await
    }
}

async fn revise_children(tx: &mut Tx, catalog: &Catalog, revision: &Revision, children: Vec<Plan>) -> Result<()> {
    let subscriptions = store::subscriptions::current_on(tx, children.iter().map(|child| child.id).collect()).await?;
    let (mut changed, mut jobs) = (Vec::new(), Vec::new());
    for child in children {
        let subscription = subscriptions.iter().find(|subscription| subscription.plan_id == child.id);
        let revision = revision.cascaded(child, subscription.is_some(), catalog, tx.now);
        jobs.extend(follow_ups(&revision).into_iter().filter(|job| subscription.is_some_and(|it| concerns(job, it))));
        if revision.changes_prices() {
            changed.push(revision.after);
        }
    }
    save_all(tx, &changed).await?;
    store::work::enqueue_all(tx, jobs).await
}

/// Few children have a downgrade waiting, and the others need no job to find that out.
fn concerns(job: &Job, subscription: &Subscription) -> bool {
    let is_in_downgrade =
        if subscription.is_active() { subscription.next_id } else { subscription.previous_id }.is_some();
    is_in_downgrade || !matches!(job, Job::SettleDowngrades { .. })
}
