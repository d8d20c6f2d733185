//! `PUT /subscriptions/{external_id}`.

use super::{lock_chosen, save, start};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::subscription::{Contract, Status, Subscription, SubscriptionInput, TerminationOptions};
use crate::domain::time::Instant;
use crate::service::{billing, customers, overrides};
use crate::store::Tx;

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
    let dates = input.validate(Some(&contract.subscription), tx.now)?;
    input.check_thresholds()?;
    let options =
        TerminationOptions::parse(input.on_termination_invoice.clone(), input.on_termination_credit_note.clone())?;

    options.store_in(&mut contract);
    input.name.clone().apply(&mut contract.subscription.name);
    contract.subscription.configure(&input, dates);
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
    if start > tx.now {
        return save(tx, customer, contract).await;
    }
    // Boundaries that passed while it was pending are not billed.
    contract.subscription.billing.last_boundary = Some(customers::timezone(tx, customer).await?.date(tx.now));
    start::activate(tx, customer, contract, start).await?;
    if start.date_naive() == tx.now.date_naive() { billing::start(tx, customer, contract).await } else { Ok(()) }
}
