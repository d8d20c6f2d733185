//! What a change to a customer does to everything that it has.

use super::{agenda, coupons, invoices, subscriptions, wallets};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::store::{self, Tx};

/// Moves the dates of a customer's work after a change of timezone or terms. With no customer, of all that have any.
pub async fn apply_terms(tx: &mut Tx, customer_id: Option<Id>) -> Result<()> {
    let Some(customer_id) = customer_id else {
        let all = store::work::scheduled_customers(tx).await?;
        return store::work::enqueue_all(
            tx,
            all.into_iter().map(|id| Job::ApplyTerms { customer_id: Some(id) }).collect(),
        )
        .await;
    };
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    subscriptions::reschedule(tx, &customer).await?;
    wallets::reschedule(tx, &customer).await?;
    invoices::redate_all(tx, &customer).await
}

/// Ends what a deleted customer had.
pub async fn close(tx: &mut Tx, customer_id: Id) -> Result<()> {
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    coupons::remove_all_of(tx, &customer).await?;
    wallets::terminate_all_of(tx, &customer).await?;
    subscriptions::end_all_of(tx, &customer, |_| true).await?;
    invoices::finalize_all(tx, &customer, |_| true).await
}
