//! Terminating a running subscription, and canceling one that has not started.

use futures_util::FutureExt;

use super::{change, gate, load, lock_chosen, open_of, save};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::input::Text;
use crate::domain::subscription::{Contract, Ending, Status, TerminationOptions, UnusedTime};
use crate::service::{agenda, billing, test_clock};
use crate::store::Tx;

/// `DELETE /subscriptions/{external_id}`.
pub async fn terminate(
    tx: &mut Tx,
    external_id: &str,
    status: Option<&str>,
    on_termination_invoice: Text,
    on_termination_credit_note: Text,
) -> Result<(Customer, Contract)> {
    let status = if status == Some("pending") { Status::Pending } else { Status::Active };
    let (customer, mut contract) = lock_chosen(tx, external_id, |_| status).await?;
    if let Some(next_id) = contract.subscription.next_id {
        let next = load(tx, next_id).await?.subscription;
        ensure(next.status != Status::Incomplete, "base", "next_subscription_incomplete")?;
    }
    if contract.subscription.is_active() {
        let unused_time = if contract.plan.pay_in_advance { on_termination_credit_note } else { Text::Absent };
        TerminationOptions::parse(on_termination_invoice, unused_time)?.store_in(&mut contract);
    }
    end(tx, &customer, &mut contract).await?;
    Ok((customer, contract))
}

/// The call of 2022, which names only the customer. Of several subscriptions, it means the one with the customer's id.
pub async fn terminate_only_one_of(tx: &mut Tx, external_customer_id: &str) -> Result<(Customer, Contract)> {
    let customer = agenda::require(tx, external_customer_id).await?;
    let mut active = open_of(tx, &customer).await?;
    active.retain(|contract| contract.subscription.is_active());
    let is_ambiguous = active.len() > 1;
    let found =
        active.into_iter().find(|contract| !is_ambiguous || contract.subscription.external_id == external_customer_id);
    let mut contract = found.ok_or(match is_ambiguous {
        true => {
            Error::invalid("customer_id", "has several subscriptions: end one with DELETE /subscriptions/{external_id}")
        }
        false => super::NOT_FOUND,
    })?;
    end(tx, &customer, &mut contract).await?;
    Ok((customer, contract))
}

/// Ends those of the locked customer's subscriptions that `is_affected` picks.
pub async fn end_all_of(tx: &mut Tx, customer: &Customer, is_affected: impl Fn(&Contract) -> bool) -> Result<()> {
    // Ending one can cancel another, so the list is read afresh each time.
    while let Some(mut contract) = open_of(tx, customer).await?.into_iter().find(&is_affected) {
        end(tx, customer, &mut contract).await?;
    }
    Ok(())
}

/// Terminates with the stored options, or cancels.
pub async fn end(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    // Lago announces a cancellation under this name too.
    tx.announce(Topic::SubscriptionTerminated, contract.subscription.id);
    if !contract.subscription.is_active() {
        return cancel(tx, customer, contract).await;
    }
    change::cancel_successor(tx, customer, contract).await?;
    if contract.plan.pay_in_advance {
        contract.subscription.on_termination_credit_note.get_or_insert(UnusedTime::Credit);
    }
    contract.subscription.terminate(Ending::Final, tx.now);
    save(tx, customer, contract).await?;
    tx.announce(Topic::SubscriptionUpdated, contract.subscription.id);
    test_clock::step_past_end(tx).await?;
    billing::termination(tx, customer, contract).boxed().await
}

async fn cancel(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    gate::cancel(tx, customer, contract).await?;
    save(tx, customer, contract).await?;
    let Some(previous_id) = contract.subscription.previous_id else { return Ok(()) };
    let mut previous = load(tx, previous_id).await?;
    previous.subscription.forget_successor();
    tx.announce(Topic::SubscriptionUpdated, previous_id);
    save(tx, customer, &mut previous).await
}
