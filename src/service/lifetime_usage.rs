//! The lifetime usage of an external subscription id, and the part of it that was used elsewhere.

use super::{agenda, billing, subscriptions};
use crate::domain::error::{Error, Result};
use crate::domain::input::{Edit, Integer};
use crate::domain::invoice::Invoice;
use crate::domain::subscription::{Contract, Subscription};
use crate::store::{self, Tx};
use crate::view::lifetime_usage::LifetimeUsageView;

pub async fn read(tx: &mut Tx, external_id: &str) -> Result<LifetimeUsageView> {
    let contract = started(tx, external_id).await?;
    let (customer, parent) =
        (store::get(tx, contract.subscription.customer_id).await?, store::plans::parent_of(tx, &contract.plan).await?);
    let (usage, chain) = billing::lifetime_usage(tx, &customer, &contract).await?;
    let progressive: Vec<Invoice> = store::invoices::progressive(
        tx,
        &chain,
        contract.subscription.subscription_at.min(contract.subscription.created_at),
    )
    .await?;
    Ok(LifetimeUsageView::new(
        &contract.subscription,
        usage,
        contract.thresholds(parent.as_ref()),
        &progressive,
        tx.now,
    ))
}

pub async fn set_historical(tx: &mut Tx, external_id: &str, amount: Integer) -> Result<()> {
    let customer_id = started(tx, external_id).await?.subscription.customer_id;
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let (mut contract, mut edit) = (started(tx, external_id).await?, Edit::creating());
    edit.cents("historical_usage_amount_cents", amount, 0, &mut contract.subscription.billing.historical_usage);
    edit.finish()?;
    subscriptions::save(tx, &customer, &mut contract).await
}

/// The active subscription, or else the last to have started.
async fn started(tx: &mut Tx, external_id: &str) -> Result<Contract> {
    let chain = store::subscriptions::chain(tx, external_id).await?;
    let rank = |link: &Subscription| (link.is_active(), link.started_at);
    let found = chain.into_iter().filter(|link| link.started_at.is_some()).max_by_key(rank);
    subscriptions::with_plan(tx, found.ok_or(Error::NotFound("lifetime_usage"))?).await
}
