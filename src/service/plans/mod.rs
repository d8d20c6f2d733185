//! Catalog plans.

pub mod cascade;
mod pruning;

pub use pruning::{remove_add_on, remove_metric, trim_filters};

use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::metadata::{Metadata, MetadataEdit};
use crate::domain::plan::{Plan, PlanEditor, PlanInput, Revision};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: PlanInput) -> Result<Plan> {
    let catalog = store::catalog::lock(tx).await?;
    let is_code_taken = store::plans::is_code_taken(tx, input.code.as_str(), None).await?;
    let plan = Plan::create(input, is_code_taken, &catalog, tx.now)?;
    store::insert(tx, &plan).await?;
    tx.announce(Topic::PlanCreated, plan.id);
    Ok(plan)
}

pub async fn update(tx: &mut Tx, code: &str, input: PlanInput) -> Result<Plan> {
    let is_code_taken = store::plans::is_code_taken(tx, input.code.as_str(), Some(code)).await?;
    let (plan, ()) = revise(tx, code, |plan| plan.update(input, is_code_taken)).await?;
    store::work::enqueue(tx, Job::RefreshDraftsOn { plan_ids: vec![plan.id] }).await?;
    tx.announce(Topic::PlanUpdated, plan.id);
    Ok(plan)
}

/// Changes a charge, a filter or a fixed charge, and returns what the edit returns.
pub async fn edit_part<T>(tx: &mut Tx, code: &str, edit: impl FnOnce(&mut PlanEditor) -> Result<T>) -> Result<T> {
    Ok(revise(tx, code, edit).await?.1)
}

pub async fn edit_metadata(tx: &mut Tx, code: &str, edit: MetadataEdit) -> Result<Option<Metadata>> {
    store::catalog::lock(tx).await?;
    let mut plan = store::plans::lock(tx, code).await?;
    if !matches!(edit, MetadataEdit::Remove(_)) {
        tx.announce(Topic::PlanUpdated, plan.id);
    }
    edit.apply(&mut plan.metadata)?;
    store::update(tx, &plan).await?;
    Ok(plan.metadata)
}

/// Marks the plan. It is gone once its subscriptions have been ended in the background.
pub async fn delete(tx: &mut Tx, code: &str) -> Result<Plan> {
    store::catalog::lock(tx).await?;
    let mut plan = store::plans::lock(tx, code).await?;
    if !plan.pending_deletion {
        plan.pending_deletion = true;
        store::update(tx, &plan).await?;
        store::work::enqueue(tx, Job::DeletePlan { plan_id: plan.id }).await?;
        tx.announce(Topic::PlanDeleted, plan.id);
    }
    Ok(plan)
}

async fn revise<T>(tx: &mut Tx, code: &str, edit: impl FnOnce(&mut PlanEditor) -> Result<T>) -> Result<(Plan, T)> {
    let catalog = store::catalog::lock(tx).await?;
    let plan = store::plans::lock(tx, code).await?;
    let is_subscribed = store::plans::is_subscribed(tx, plan.id).await?;
    let mut editor = PlanEditor::new(plan, is_subscribed, &catalog, tx.now);
    let outcome = edit(&mut editor)?;
    let revision = editor.finish();
    store::update(tx, &revision.after).await?;
    if is_subscribed {
        store::work::enqueue_all(tx, follow_ups(&revision)).await?;
    }
    if revision.cascades() {
        cascade::start(tx, &revision).await?;
    }
    Ok((revision.after, outcome))
}

/// Saves plans that another edit has changed, and has their drafts follow.
async fn save_all(tx: &mut Tx, plans: &[Plan]) -> Result<()> {
    if plans.is_empty() {
        return Ok(());
    }
    store::update_all(tx, plans).await?;
    store::work::enqueue(tx, Job::RefreshDraftsOn { plan_ids: plans.iter().map(|plan| plan.id).collect() }).await
}

/// What a revision means for the subscriptions on its plan.
fn follow_ups(revision: &Revision) -> Vec<Job> {
    let (plan_id, edits) = (revision.after.id, revision.units_edits());
    let units = (!edits.is_empty()).then_some(Job::ApplyFixedUnits { plan_id, edits });
    units.into_iter().chain(revision.changes_amount().then_some(Job::SettleDowngrades { plan_id })).collect()
}
