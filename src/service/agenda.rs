//! A customer's lock, and the work that falls due under it.
//!
//! Everything that moves a customer's money takes the lock first, through this module. Taking it also does
//! whatever is overdue, so a request finds the same state whether or not the worker has kept up.

use futures_util::FutureExt;

use super::{invoices, subscriptions, wallets};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::subscription::Contract;
use crate::domain::time::Instant;
use crate::store::{self, Tx};

pub async fn lock(tx: &mut Tx, external_id: &str) -> Result<Option<Customer>> {
    match store::customers::lock(tx, external_id).await? {
        Some(customer) => catch_up(tx, customer).await.map(Some),
        None => Ok(None),
    }
}

/// As [`lock`], with a 404 for an unknown customer.
pub async fn require(tx: &mut Tx, external_id: &str) -> Result<Customer> {
    lock(tx, external_id).await?.ok_or(Error::NotFound("customer"))
}

/// Read an object again after locking its customer: it may have changed in the meantime.
pub async fn lock_by_id(tx: &mut Tx, id: Id) -> Result<Customer> {
    let customer = store::customers::lock_by_id(tx, id).await?;
    catch_up(tx, customer).await
}

/// For a job that reads the running period's usage. If it is late, it must not look at a period that has been
/// invoiced since, so the transaction's time moves up to the customer's last invoice.
pub async fn lock_after_billing(tx: &mut Tx, id: Id) -> Result<Customer> {
    let customer = lock_by_id(tx, id).await?;
    tx.now = store::invoices::last_made_at(tx, id).await?.map_or(tx.now, |last| last.max(tx.now));
    Ok(customer)
}

async fn catch_up(tx: &mut Tx, mut customer: Customer) -> Result<Customer> {
    while customer.due_at.is_some_and(|due_at| due_at <= tx.now) {
        let open = subscriptions::open_of(tx, &customer).await?;
        attend(tx, &mut customer, open).boxed().await?;
    }
    Ok(customer)
}

/// Attends to claimed customers once each. Their subscriptions and plans are loaded together.
pub async fn attend_all(tx: &mut Tx, customers: Vec<Customer>) -> Result<()> {
    let ids: Vec<Id> = customers.iter().map(|customer| customer.id).collect();
    let subscriptions = store::subscriptions::open_of_all(tx, &ids).await?;
    let mut contracts = store::subscriptions::with_plans(tx, subscriptions).await?;
    for mut customer in customers {
        let open = contracts.extract_if(.., |contract| contract.subscription.customer_id == customer.id).collect();
        tx.now = customer.due_at.unwrap_or(tx.now);
        attend(tx, &mut customer, open).boxed().await?;
    }
    Ok(())
}

/// Does what falls due at the locked customer's `due_at`, as of that instant, and moves `due_at` on.
async fn attend(tx: &mut Tx, customer: &mut Customer, open: Vec<Contract>) -> Result<()> {
    let Some(due_at) = customer.due_at else { return Ok(()) };
    let now = std::mem::replace(&mut tx.now, due_at);
    let running = subscriptions::attend(tx, customer, open).await?;
    invoices::attend(tx, customer).await?;
    subscriptions::end_trials(tx, customer, running).await?;
    customer.due_at = store::work::reschedule(tx, customer.id).await?;
    // Wallets come last, so only they can still be due. A customer without any thus costs no query.
    if customer.due_at.is_some_and(|next| next <= due_at) {
        wallets::attend(tx, customer).boxed().await?;
        customer.due_at = store::work::reschedule(tx, customer.id).await?;
    }
    tx.now = now;
    if customer.due_at.is_some_and(|next| next <= due_at) {
        return Err(Error::internal(format!("customer {} is still due at {due_at}", customer.id)));
    }
    Ok(())
}

/// Makes sure that the locked customer gets attention at this instant.
pub async fn wake(tx: &mut Tx, customer: &Customer, due_at: Option<Instant>) -> Result<()> {
    // A customer that is due by then is looked at in time, and then rescheduled for all that it has.
    let is_covered = customer.due_at.is_some_and(|known| Some(known) <= due_at);
    if is_covered { Ok(()) } else { store::work::wake(tx, customer.id, due_at).await }
}
