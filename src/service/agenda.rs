//! A customer's lock, and the work that falls due under it.
//!
//! Everything that moves a customer's money takes the lock first, through this module. Taking it also does
//! whatever is overdue, so a request finds the same state whether or not the worker has kept up.

use futures_util::FutureExt;

use super::{invoices, subscriptions, wallets};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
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

/// For a customer that the caller has just locked.
pub async fn catch_up(tx: &mut Tx, mut customer: Customer) -> Result<Customer> {
    while let Some(due_at) = customer.due_at.filter(|due_at| *due_at <= tx.now) {
        let now = std::mem::replace(&mut tx.now, due_at);
        attend(tx, std::slice::from_mut(&mut customer)).boxed().await?;
        tx.now = now;
    }
    Ok(customer)
}

/// Does what falls due for locked customers whose `due_at` is `tx.now`, and moves that on. Each stage is done for all
/// of them before the next, so that they share its statements.
pub async fn attend(tx: &mut Tx, customers: &mut [Customer]) -> Result<()> {
    let ids: Vec<Id> = customers.iter().map(|customer| customer.id).collect();
    let open = store::subscriptions::open_of_all(tx, &ids).await?;
    let (mut open, mut running) = (store::subscriptions::with_plans(tx, open).await?, Vec::new());
    for customer in &*customers {
        let own = open.extract_if(.., |contract| contract.subscription.customer_id == customer.id).collect();
        running.push((customer, subscriptions::attend(tx, customer, own).await?));
    }
    invoices::attend(tx, customers).await?;
    subscriptions::end_trials(tx, running).await?;
    store::work::reschedule(tx, customers).await?;

    // Wallets come last, so only they can still be due. A customer without any thus costs no query.
    let now = tx.now;
    let is_due = move |customer: &Customer| customer.due_at.is_some_and(|next| next <= now);
    for customer in customers {
        if is_due(customer) {
            wallets::attend(tx, customer).boxed().await?;
            store::work::reschedule(tx, std::slice::from_mut(customer)).await?;
        }
        if is_due(customer) {
            return Err(Error::internal(format!("customer {} is still due at {now}", customer.id)));
        }
    }
    Ok(())
}

/// Makes sure that the locked customer gets attention at this instant.
pub async fn wake(tx: &mut Tx, customer: &Customer, due_at: Option<Instant>) -> Result<()> {
    // A customer that is due by then is looked at in time, and then rescheduled for all that it has.
    let is_covered = customer.due_at.is_some_and(|known| Some(known) <= due_at);
    if is_covered { Ok(()) } else { store::work::wake(tx, customer.id, due_at).await }
}
