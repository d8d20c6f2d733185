//! The usage of the period that is running.

use rust_decimal::Decimal;

use super::{Scope, price_selection};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::money::{Cents, percent_of};
use crate::domain::plan::Plan;
use crate::domain::subscription::{Status, Subscription};
use crate::domain::usage::{Purpose, Usage, UsageQuery, Window};
use crate::store::{self, Tx};

pub async fn current(tx: &mut Tx, external_customer_id: &str, query: &UsageQuery) -> Result<Usage> {
    let customer = store::customers::find(tx, external_customer_id).await?.ok_or(Error::NotFound("resource"))?;
    let external_id = query.external_subscription_id.as_str().unwrap_or_default();
    let subscription = store::subscriptions::find(tx, external_id, Status::Active).await?;
    let subscription = subscription.filter(|subscription| subscription.customer_id == customer.id);
    let subscription = subscription.ok_or(Error::NotAllowed("no_active_subscription"))?;
    let plan: Plan = store::get(tx, subscription.plan_id).await?;
    current_of(tx, &customer, &subscription, &plan, query).await
}

/// With the default query: all charges, and their taxes.
pub async fn current_of(
    tx: &mut Tx,
    customer: &Customer,
    subscription: &Subscription,
    plan: &Plan,
    query: &UsageQuery,
) -> Result<Usage> {
    let catalog = tx.catalog().await?;
    let timezone = customer.applicable_timezone(&catalog)?;
    let (charges, selection) = (query.charges(plan, &catalog)?, query.selection());
    let mut window = Window::at(subscription, plan, timezone, tx.now);
    if query.wants_full_usage(&charges, &selection)? {
        window.from = Window::opening(subscription);
    }
    let scope = Scope { subscription, plan, window };
    let priced = price_selection(tx, scope, &charges, Purpose::CurrentUsage, &selection).await?;

    let mut taxes = Decimal::ZERO;
    for (charge, priced) in charges.iter().zip(&priced).filter(|_| query.apply_taxes.value() != Some(false)) {
        for tax in customer.taxes(&[&charge.tax_ids, &plan.tax_ids], &catalog) {
            taxes = taxes.saturating_add(percent_of(priced.amount_cents().precise(), tax.rate));
        }
    }
    let plan_period = subscription.cycle(plan.interval, timezone).at(tx.now.max(subscription.start()));
    Ok(Usage {
        window,
        issuing_date: plan_period.end.date_naive(),
        currency: plan.amount_currency,
        charges: charges.into_iter().cloned().zip(priced).collect(),
        taxes_amount_cents: Cents::round(taxes),
    })
}

/// Reading usage is what moves its checkpoints up.
pub async fn checkpoint(tx: &mut Tx, subscription_id: Id) -> Result<()> {
    let subscription: Subscription = store::get(tx, subscription_id).await?;
    let customer: Customer = store::get(tx, subscription.customer_id).await?;
    let plan: Plan = store::get(tx, subscription.plan_id).await?;
    if subscription.is_active() {
        current_of(tx, &customer, &subscription, &plan, &UsageQuery::default()).await?;
    }
    Ok(())
}
