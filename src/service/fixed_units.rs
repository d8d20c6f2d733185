//! Carries a change of a fixed charge's units to running subscriptions.

use futures_util::FutureExt;

use super::{agenda, billing, customers, subscriptions};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::subscription::{Contract, Status, Subscription, UnitsEdit};
use crate::domain::time::TICK;
use crate::store::{self, Tx};

/// Dates the new units of the locked customer's subscription, saves it, and invoices what is due at once.
pub async fn apply(tx: &mut Tx, customer: &Customer, contract: &mut Contract, edits: &[UnitsEdit]) -> Result<()> {
    let timezone = customers::timezone(tx, customer).await?;
    let (cycle, start) = (contract.fixed_charges_cycle(timezone), contract.subscription.start());
    // The units that the period opened with stay on record, for an opening invoice that is still a draft.
    let now = tx.now.max(start.max(cycle.at(tx.now).start) + TICK);
    let next_period = cycle.at(now).next_start();
    let Contract { subscription, plan } = &mut *contract;
    let mut immediate = Vec::new();
    // A pending subscription takes its units when it starts.
    for edit in edits.iter().filter(|_| matches!(subscription.status, Status::Active | Status::Incomplete)) {
        let Some(charge) = plan.fixed_charges.iter().find(|charge| charge.origin_id() == edit.fixed_charge_id) else {
            continue;
        };
        let is_immediate = edit.immediately && subscription.status == Status::Active;
        subscription.fixed_units.record(charge, if is_immediate { now } else { next_period });
        immediate.extend(is_immediate.then_some(edit.fixed_charge_id));
    }
    subscriptions::save(tx, customer, contract).await?;
    billing::units_changed(tx, customer, contract, &immediate).boxed().await
}

/// Gives each running subscription on the plan a job of its own.
pub async fn apply_to_plan(tx: &mut Tx, plan_id: Id, edits: Vec<UnitsEdit>) -> Result<()> {
    let job = |Subscription { id, customer_id, .. }| Job::ApplyOwnFixedUnits {
        customer_id,
        subscription_id: id,
        edits: edits.clone(),
    };
    let open = store::subscriptions::open_on(tx, plan_id).await?;
    store::work::enqueue_all(tx, open.into_iter().map(job).collect()).await
}

/// A plan's change passes over a subscription that has units of its own.
pub async fn apply_from_plan(
    tx: &mut Tx,
    customer_id: Id,
    subscription_id: Id,
    mut edits: Vec<UnitsEdit>,
) -> Result<()> {
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let mut contract = subscriptions::load(tx, subscription_id).await?;
    edits.retain(|edit| !contract.subscription.fixed_units.own.contains_key(&edit.fixed_charge_id));
    apply(tx, &customer, &mut contract, &edits).await
}
