//! Lifetime usage, and the invoices that its thresholds cause.

use serde_json::json;

use super::{blank, fill};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::billing::Occasion;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{InvoiceType, LifetimeUsage};
use crate::domain::plan::Charge;
use crate::domain::subscription::{Contract, Status};
use crate::domain::usage::{PricedCharge, Purpose, Window};
use crate::service::usage::{self, Scope};
use crate::service::{agenda, customers, invoices, subscriptions};
use crate::store::{self, Tx};
use crate::view::threshold::UsageThresholdView;

/// Also gives the ids of the subscriptions that count: those that follow each other through plan changes.
pub async fn lifetime_usage(tx: &mut Tx, customer: &Customer, contract: &Contract) -> Result<(LifetimeUsage, Vec<Id>)> {
    let Contract { subscription, plan } = contract;
    let mut chain = store::subscriptions::chain(tx, &subscription.external_id).await?;
    chain.retain(|link| {
        (link.customer_id, link.subscription_at) == (customer.id, subscription.subscription_at)
            && link.status != Status::Canceled
    });
    let chain: Vec<Id> = chain.iter().map(|link| link.id).collect();

    let window = Window::at(subscription, plan, customers::timezone(tx, customer).await?, tx.now);
    let charges: Vec<&Charge> = plan.charges.iter().filter(|_| subscription.is_active()).collect();
    let current = usage::price(tx, Scope { subscription, plan, window }, &charges, Purpose::CurrentUsage).await?;
    let usage = LifetimeUsage {
        historical: subscription.billing.historical_usage,
        invoiced: store::fees::invoiced_usage(
            tx,
            &chain,
            subscription,
            subscription.is_active().then_some(window.from),
        )
        .await?,
        current: current.iter().map(PricedCharge::amount_cents).sum(),
    };
    Ok((usage, chain))
}

/// Invoices the period's usage so far if it has passed thresholds.
pub async fn check_thresholds(tx: &mut Tx, customer_id: Id, subscription_id: Id) -> Result<()> {
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let mut contract = subscriptions::load(tx, subscription_id).await?;
    let parent = store::plans::parent_of(tx, &contract.plan).await?;
    let timezone = customers::timezone(tx, &customer).await?;
    let window = Window::at(&contract.subscription, &contract.plan, timezone, tx.now);
    let (usage, _) = lifetime_usage(tx, &customer, &contract).await?;
    let earlier = store::invoices::progressive(tx, &[subscription_id], window.from).await?;
    let billed = earlier.first().map(|invoice| invoice.fees_amount_cents).unwrap_or_default();
    let passed = usage.newly_passed(contract.thresholds(parent.as_ref()), billed);
    if passed.is_empty() || !contract.subscription.is_active() {
        return Ok(());
    }

    // A job that runs late must not date the invoice before the period that it bills.
    tx.now = tx.now.max(window.from);
    let bill = contract.bill(Occasion::Progressive, timezone, tx.now);
    subscriptions::save(tx, &customer, &mut contract).await?;
    let mut statement = blank(tx, &customer, InvoiceType::Progressive, vec![(&contract, bill)]).await?;
    for reached in &passed {
        let details = json!({"usage_threshold": UsageThresholdView::new(&reached.threshold)});
        tx.announce_with(Topic::SubscriptionThresholdReached, subscription_id, details);
    }
    statement.invoice.thresholds = passed;
    fill(tx, &customer, &mut statement, &[&contract]).await?;
    invoices::issue(tx, &customer, &mut statement).await
}
