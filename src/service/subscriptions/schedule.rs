//! What happens to subscriptions by themselves, at the instant `tx.now`.

use super::{change, end, load, open_of, save, start};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::place::Timezone;
use crate::domain::subscription::{Contract, Ending};
use crate::service::{billing, customers};
use crate::store::Tx;

/// Starts, ends, switches and bills those that are due, in that order. Returns the due ones that run on,
/// for [`end_trials`] to finish and save.
pub async fn attend(tx: &mut Tx, customer: &Customer, mut due: Vec<Contract>) -> Result<Vec<Contract>> {
    let (timezone, now) = (customers::timezone(tx, customer).await?, tx.now);
    let has_come = |instant: Option<_>| instant.is_some_and(|instant| instant <= now);
    due.retain(|contract| has_come(contract.subscription.due_at));

    for contract in due.iter_mut().filter(|contract| has_come(contract.planned_start(timezone))) {
        start::activate(tx, customer, contract, now).await?;
        start::announce_and_bill(tx, customer, contract).await?;
    }
    for contract in due.iter_mut().filter(|contract| contract.subscription.is_active()) {
        if has_come(contract.planned_end(timezone)) {
            end::end(tx, customer, contract).await?;
        } else if contract.termination_alerts().any(|alert| alert == now) {
            tx.announce(Topic::SubscriptionTerminationAlert, contract.subscription.id);
        }
    }
    let is_at_boundary =
        |contract: &Contract| contract.subscription.is_active() && contract.next_invoiced_period(timezone).start <= now;
    for contract in due.iter_mut().filter(|contract| is_at_boundary(contract)) {
        downgrade_if_due(tx, customer, contract, timezone).await?;
    }
    billing::boundary(tx, customer, due.iter_mut().filter(|contract| is_at_boundary(contract)).collect()).await?;
    due.retain(|contract| contract.subscription.is_current());
    Ok(due)
}

/// A downgrade waits for the end of the plan's period, even if charges are billed monthly.
async fn downgrade_if_due(tx: &mut Tx, customer: &Customer, old: &mut Contract, timezone: Timezone) -> Result<()> {
    let boundary = old.next_invoiced_period(timezone).first_day;
    match old.subscription.next_id.filter(|_| old.plan_cycle(timezone).on(boundary).first_day == boundary) {
        Some(next_id) => {
            let mut new = load(tx, next_id).await?;
            change::switch(tx, customer, old, &mut new, Ending::Downgrade).await
        }
        None => Ok(()),
    }
}

pub async fn end_trials(tx: &mut Tx, customer: &Customer, due: Vec<Contract>) -> Result<()> {
    for mut contract in due {
        if let Some(end) = contract.open_trial_end().filter(|end| *end <= tx.now) {
            contract.subscription.trial_ended_at = Some(end);
            tx.announce(Topic::SubscriptionTrialEnded, contract.subscription.id);
            billing::trial_end(tx, customer, &mut contract).await?;
        }
        save(tx, customer, &mut contract).await?;
    }
    Ok(())
}

/// Works out again when the locked customer's subscriptions are due, after a change of timezone.
pub async fn reschedule(tx: &mut Tx, customer: &Customer) -> Result<()> {
    for mut contract in open_of(tx, customer).await? {
        save(tx, customer, &mut contract).await?;
    }
    Ok(())
}
