//! What happens to subscriptions by themselves, at the instant `tx.now`.

use chrono::TimeDelta;

use super::{change, end, gate, load, open_of, prepare, save, start};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::subscription::{Contract, Ending, Status, Subscription};
use crate::service::{billing, customers};
use crate::store::{self, Tx};

/// Starts, ends, switches and bills those that are due, in that order. Returns the due ones that run on,
/// for [`end_trials`] to finish and save.
pub async fn attend(tx: &mut Tx, customer: &Customer, open: Vec<Contract>) -> Result<Vec<Contract>> {
    let mut due = gate::expire(tx, customer, open).await?;
    let (timezone, now) = (customers::timezone(tx, customer).await?, tx.now);
    let has_come = |instant: Option<_>| instant.is_some_and(|instant| instant <= now);
    due.retain(|contract| has_come(contract.subscription.due_at));

    for contract in due.iter_mut().filter(|contract| has_come(contract.planned_start(timezone))) {
        // While another customer runs a subscription with its external id, it stays pending.
        let chain = store::subscriptions::chain(tx, &contract.subscription.external_id).await?;
        if !chain.iter().any(Subscription::holds_external_id) {
            start::activate(tx, customer, contract, now).await?;
            start::announce_and_bill(tx, customer, contract).await?;
        }
    }
    for contract in due.iter_mut().filter(|contract| contract.subscription.is_active()) {
        if has_come(contract.planned_end(timezone)) {
            end::end(tx, customer, contract).await?;
        } else if contract.termination_alerts().any(|alert| alert == now) {
            tx.announce(Topic::SubscriptionTerminationAlert, contract.subscription.id);
        }
    }
    let is_at_boundary = |contract: &Contract| has_come(contract.next_boundary(timezone));
    for contract in due.iter_mut().filter(|contract| is_at_boundary(contract)) {
        if let Some(next_id) = contract.downgrade_at_next_boundary(timezone) {
            let mut next = load(tx, next_id).await?;
            let is_upgrade = next.subscription.status == Status::Incomplete;
            if !is_upgrade && !gate::apply_rule_to_change(tx, customer, contract, &mut next).await? {
                change::switch(tx, customer, contract, &mut next, Ending::Downgrade).await?;
            }
        }
    }
    billing::boundary(tx, customer, due.iter_mut().filter(|contract| is_at_boundary(contract)).collect()).await?;
    due.retain(|contract| contract.subscription.is_current());
    Ok(due)
}

/// Takes what [`attend`] returned for each customer, and saves it all.
pub async fn end_trials(tx: &mut Tx, running: Vec<(&Customer, Vec<Contract>)>) -> Result<()> {
    let mut subscriptions = Vec::new();
    for (customer, contracts) in running {
        for mut contract in contracts {
            end_trial(tx, customer, &mut contract).await?;
            prepare(tx, customer, &mut contract).await?;
            subscriptions.push(contract.subscription);
        }
    }
    store::update_all(tx, &subscriptions).await
}

async fn end_trial(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    let Some(end) = contract.open_trial_end().filter(|end| *end <= tx.now) else { return Ok(()) };
    contract.subscription.trial_ended_at = Some(end);
    tx.announce(Topic::SubscriptionTrialEnded, contract.subscription.id);
    // As in Lago, the invoice and the credits that it uses bear the first second after the trial.
    let timezone = customers::timezone(tx, customer).await?;
    let after = (end + TimeDelta::seconds(1)).min(timezone.end_of(timezone.date(end))).max(tx.now);
    let now = std::mem::replace(&mut tx.now, after);
    billing::trial_end(tx, customer, contract).await?;
    tx.now = now;
    Ok(())
}

/// Works out again when the locked customer's subscriptions are due, after a change of timezone.
pub async fn reschedule(tx: &mut Tx, customer: &Customer) -> Result<()> {
    for mut contract in open_of(tx, customer).await? {
        save(tx, customer, &mut contract).await?;
    }
    Ok(())
}
