//! Subscriptions: finding the one that a request addresses, and saving it. The submodules hold the use cases.

mod assign;
mod change;
mod end;
pub mod entitlements;
mod gate;
mod plan_edits;
mod schedule;
mod sign_ups;
mod start;
mod update;

pub use end::{end_all_of, terminate, terminate_only_one_of};
pub use gate::follow_payment;
pub use plan_edits::{delete_plan, end_on_plan, settle_downgrade, settle_downgrades};
pub use schedule::{attend, end_trials, reschedule};
pub use sign_ups::{Crowds, subscribe};
pub use update::update;

use super::{agenda, customers};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::named::Named;
use crate::domain::subscription::{Contract, Status, Subscription};
use crate::store::{self, Tx};
use crate::view::subject;
use crate::view::subscription::SubscriptionView;

const NOT_FOUND: Error = Error::NotFound("subscription");

/// The subscription with this external id in the status that a request names, by default the active one.
pub async fn addressed(tx: &mut Tx, external_id: &str, status: Option<&str>) -> Result<Contract> {
    let status = status.map_or(Some(Status::Active), Status::parse).ok_or(NOT_FOUND)?;
    let subscription = store::subscriptions::find(tx, external_id, status).await?.ok_or(NOT_FOUND)?;
    with_plan(tx, subscription).await
}

/// As [`addressed`], for a change: the customer is locked.
pub async fn lock_addressed(tx: &mut Tx, external_id: &str, status: Option<&str>) -> Result<(Customer, Contract)> {
    let status = status.map_or(Some(Status::Active), Status::parse).ok_or(NOT_FOUND)?;
    lock_chosen(tx, external_id, |_| status).await
}

/// Locks the customer of the subscription whose status `choose` picks, given all that have the external id.
async fn lock_chosen(
    tx: &mut Tx,
    external_id: &str,
    choose: impl Fn(&[Subscription]) -> Status,
) -> Result<(Customer, Contract)> {
    let pick = |chain: &[Subscription]| {
        let status = choose(chain);
        chain.iter().filter(|link| link.status == status).max_by_key(|link| link.terminated_at).cloned()
    };
    let chain = store::subscriptions::chain(tx, external_id).await?;
    // With no match yet, one may appear when overdue work is done under the lock.
    let likely = pick(&chain).or_else(|| chain.last().cloned()).ok_or(NOT_FOUND)?;
    let customer = agenda::lock_by_id(tx, likely.customer_id).await?;
    let subscription = pick(&store::subscriptions::chain(tx, external_id).await?).ok_or(NOT_FOUND)?;
    if subscription.customer_id != customer.id {
        return Err(Error::Conflict("the external id passed to another customer".to_owned()));
    }
    Ok((customer, with_plan(tx, subscription).await?))
}

pub async fn with_plan(tx: &mut Tx, subscription: Subscription) -> Result<Contract> {
    Ok(Contract { plan: store::get(tx, subscription.plan_id).await?, subscription })
}

pub async fn load(tx: &mut Tx, subscription_id: crate::domain::Id) -> Result<Contract> {
    let subscription = store::get(tx, subscription_id).await?;
    with_plan(tx, subscription).await
}

/// The customer's pending, incomplete and active subscriptions, oldest first.
pub async fn open_of(tx: &mut Tx, customer: &Customer) -> Result<Vec<Contract>> {
    let subscriptions = store::subscriptions::open_of(tx, customer.id).await?;
    store::subscriptions::with_plans(tx, subscriptions).await
}

/// The answer to a request. It serves the request's announcements too.
pub async fn show(tx: &mut Tx, (customer, contract): (Customer, Contract)) -> Result<SubscriptionView> {
    let (view, catalog) = (SubscriptionView::full(tx, &customer, &contract).await?, tx.catalog().await?);
    if tx.has_announced(contract.subscription.id) {
        tx.show_as(contract.subscription.id, subject::subscription(&view, &customer, &contract, &catalog)?);
    }
    Ok(view)
}

/// Saves a changed subscription of the locked customer, and books its next attention.
pub async fn save(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    prepare(tx, customer, contract).await?;
    store::update(tx, &contract.subscription).await
}

async fn insert(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    prepare(tx, customer, contract).await?;
    store::insert(tx, &contract.subscription).await
}

async fn prepare(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    contract.subscription.plan_id = contract.plan.id;
    let timezone = customers::timezone(tx, customer).await?;
    contract.pin_first_period(timezone);
    contract.subscription.due_at = contract.next_due(timezone, tx.now);
    super::agenda::wake(tx, customer, contract.subscription.due_at).await
}
