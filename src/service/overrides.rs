//! A subscription's own terms: `plan_overrides`, and edits of its charges, filters and fixed charges.

use super::{fixed_units, subscriptions};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::job::Job;
use crate::domain::plan::{FixedCharge, FixedChargeOverride, Plan, PlanEditor, PlanOverrides, Revision};
use crate::domain::subscription::{Contract, Status, Subscription};
use crate::store::{self, Tx};

/// Gives a subscription that is not saved yet its terms on a catalog plan, which the caller holds.
pub async fn contract_on(
    tx: &mut Tx,
    plan: Plan,
    mut subscription: Subscription,
    overrides: Option<PlanOverrides>,
    is_plan_change: bool,
) -> Result<Contract> {
    let Some(overrides) = overrides else { return Ok(Contract { subscription, plan }) };
    if overrides.are_units_only() && !is_plan_change {
        overrides.set_own_units(&plan, &mut subscription.fixed_units.own)?;
        return Ok(Contract { subscription, plan });
    }
    let catalog = tx.catalog().await?;
    let mut editor = PlanEditor::private(plan, &catalog, tx.now);
    // On an upgrade or a downgrade, Lago says no more than that there is no plan.
    let no_plan = |_| Error::invalid("plan", code::MISSING_RELATION);
    editor.override_first(overrides, if subscription.previous_id.is_some() { no_plan } else { |error| error })?;
    let plan = editor.finish().after;
    store::insert(tx, &plan).await?;
    Ok(Contract { subscription, plan })
}

/// Applies the overrides in the update of a subscription, and saves it.
pub async fn update(tx: &mut Tx, customer: &Customer, contract: &mut Contract, overrides: PlanOverrides) -> Result<()> {
    if let Some(parent) = store::plans::parent_of(tx, &contract.plan).await? {
        let (revision, ()) = revise(tx, contract, |plan| plan.override_again(overrides, &parent)).await?;
        let settle = revision.changes_amount().then_some(Job::SettleDowngrades { plan_id: contract.plan.id });
        let refresh = Job::RefreshDrafts { customer_id: Some(customer.id) };
        store::work::enqueue_all(tx, settle.into_iter().chain([refresh]).collect()).await?;
        tx.announce(Topic::PlanUpdated, contract.plan.id);
        adopt(tx, customer, contract, revision).await
    } else if overrides.are_units_only() {
        let edits = overrides.set_own_units(&contract.plan, &mut contract.subscription.fixed_units.own)?;
        fixed_units::apply(tx, customer, contract, &edits).await
    } else {
        let (revision, ()) = revise(tx, contract, |plan| plan.override_first(overrides, |error| error)).await?;
        let keeps_currency = revision.after.amount_currency == revision.before.amount_currency;
        ensure(keeps_currency, "currency", code::CURRENCY_MISMATCH)?;
        adopt(tx, customer, contract, revision).await
    }
}

/// Changes a charge or a filter of a subscription, and returns what the edit returns.
pub async fn edit_part<T>(
    tx: &mut Tx,
    external_id: &str,
    status: Option<&str>,
    edit: impl FnOnce(&mut PlanEditor) -> Result<T>,
) -> Result<T> {
    let (customer, mut contract) = subscriptions::lock_addressed(tx, external_id, status).await?;
    let (revision, outcome) = revise(tx, &contract, edit).await?;
    adopt(tx, &customer, &mut contract, revision).await.map(|()| outcome)
}

pub async fn edit_fixed_charge(
    tx: &mut Tx,
    external_id: &str,
    status: Option<&str>,
    code: &str,
    input: Result<FixedChargeOverride>,
) -> Result<FixedCharge> {
    let (customer, mut contract) = subscriptions::lock_addressed(tx, external_id, status).await?;
    let (charge, input) = (contract.plan.fixed_charge(code)?.clone(), input?);
    ensure(contract.subscription.status != Status::Incomplete, "base", "subscription_incomplete")?;
    if input.is_units_only() && contract.plan.parent_id.is_none() {
        let edit = input.set_own_units(&charge, &mut contract.subscription.fixed_units.own)?;
        fixed_units::apply(tx, &customer, &mut contract, &[edit]).await?;
        return Ok(FixedCharge { units: contract.subscription.fixed_units.configured(&charge), ..charge });
    }
    let (revision, charge) = revise(tx, &contract, |plan| plan.override_fixed_charge(code, input)).await?;
    adopt(tx, &customer, &mut contract, revision).await.map(|()| charge)
}

/// A subscription's own thresholds take the place of those that its overrides set.
pub async fn drop_thresholds(tx: &mut Tx, contract: &mut Contract) -> Result<()> {
    if contract.plan.parent_id.is_some() && !contract.plan.usage_thresholds.is_empty() {
        let plan = store::plans::hold(tx, &contract.plan).await?;
        contract.plan = Plan { usage_thresholds: Vec::new(), ..plan };
        store::update(tx, &contract.plan).await?;
    }
    Ok(())
}

/// Edits the subscription's child plan, or a new one into which its own units move.
async fn revise<T>(
    tx: &mut Tx,
    contract: &Contract,
    edit: impl FnOnce(&mut PlanEditor) -> Result<T>,
) -> Result<(Revision, T)> {
    let plan = store::plans::hold(tx, &contract.plan).await?;
    let catalog = tx.catalog().await?;
    let mut editor = PlanEditor::private(plan.with_units(&contract.subscription.fixed_units.own), &catalog, tx.now);
    let outcome = edit(&mut editor)?;
    Ok((editor.finish(), outcome))
}

/// Saves the revised plan, and the subscription on it.
async fn adopt(tx: &mut Tx, customer: &Customer, contract: &mut Contract, revision: Revision) -> Result<()> {
    match revision.before.parent_id {
        Some(_) => store::update(tx, &revision.after).await?,
        None => store::insert(tx, &revision.after).await?,
    }
    let edits = contract.move_to(revision);
    fixed_units::apply(tx, customer, contract, &edits).await
}
