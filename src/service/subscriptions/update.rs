//! `PUT /subscriptions/{external_id}`.

use super::{lock_chosen, save, start};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::subscription::{Contract, Status, Subscription, SubscriptionInput, TerminationOptions};
use crate::domain::time::{Instant, TICK};
use crate::service::{agenda, billing, customers, overrides, payment_methods};
use crate::store::{self, Tx};

pub async fn update(
    tx: &mut Tx,
    external_id: &str,
    status: Option<&str>,
    input: SubscriptionInput,
) -> Result<(Customer, Contract)> {
    let choose = |chain: &[Subscription]| match (chain, status) {
        ([only], _) => only.status,
        (_, Some("pending")) => Status::Pending,
        (_, Some("incomplete")) => Status::Incomplete,
        _ => Status::Active,
    };
    let (customer, mut contract) = lock_chosen(tx, external_id, choose).await?;
    if contract.subscription.status == Status::Incomplete {
        return Err(Error::NotAllowed("subscription_incomplete"));
    }
    let means = payment_methods::means(tx, Some(&customer), input.payment_method.get()).await?;
    let dates = input.validate(Some(&contract.subscription), means, tx.now)?;
    input.check_thresholds()?;
    let options =
        TerminationOptions::parse(input.on_termination_invoice.clone(), input.on_termination_credit_note.clone())?;

    options.store_in(&mut contract);
    input.name.clone().apply(&mut contract.subscription.name);
    contract.subscription.configure(&input, dates, tx.now);
    contract.subscription.configure_invoices(&input, &*tx.catalog().await?, tx.now)?;
    if !input.usage_thresholds.is_absent() {
        overrides::drop_thresholds(tx, &mut contract).await?;
    }
    if let Some(plan_overrides) = input.plan_overrides.sent() {
        overrides::update(tx, &customer, &mut contract, plan_overrides).await?;
    }

    let waits_for_date = contract.subscription.is_current() && !contract.subscription.is_active();
    match dates.subscription_at.filter(|_| waits_for_date) {
        Some(start) => move_start(tx, &customer, &mut contract, start).await?,
        None => {
            tx.announce(Topic::SubscriptionUpdated, contract.subscription.id);
            save(tx, &customer, &mut contract).await?;
        }
    }
    Ok((customer, contract))
}

/// As in Lago, no webhook tells of this.
async fn move_start(tx: &mut Tx, customer: &Customer, contract: &mut Contract, start: Instant) -> Result<()> {
    contract.subscription.subscription_at = start;
    let is_today = start.date_naive() == tx.now.date_naive();
    if start > tx.now {
        return save(tx, customer, contract).await;
    }
    if is_today && contract.subscription.is_gated() {
        // The schedule starts it in a moment, and applies its rule.
        save(tx, customer, contract).await?;
        contract.subscription.due_at = Some(tx.now + TICK);
        store::update(tx, &contract.subscription).await?;
        return agenda::wake(tx, customer, contract.subscription.due_at).await;
    }
    contract.subscription.activation_rule = None;
    // Boundaries that passed while it was pending are not billed.
    let cycle = contract.invoicing_cycle(customers::timezone(tx, customer).await?);
    contract.subscription.billing.last_boundary = Some(cycle.at(tx.now).first_day);
    start::activate(tx, customer, contract, start).await?;
    if is_today { billing::start(tx, customer, contract).await } else { Ok(()) }
}
