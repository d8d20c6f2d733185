//! What the rest of billing does when usage happens.

use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::event::Event;
use crate::domain::job::Job;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::usage::{PricedCell, Window};
use crate::service::billing;
use crate::store::{self, Tx};

/// One event, priced by one pay-in-advance charge.
pub struct AdvanceUsage<'a> {
    pub customer: &'a Customer,
    pub subscription: &'a Subscription,
    pub plan: &'a Plan,
    pub charge: &'a Charge,
    pub event: &'a Event,
    /// What the subscription covers of the period that holds the event's timestamp.
    pub window: Window,
    pub cell: PricedCell,
}

/// Makes the fee of an event. Called once for each event and charge, in order of arrival, under the customer's lock.
pub async fn bill_in_advance(tx: &mut Tx, usage: AdvanceUsage<'_>) -> Result<()> {
    billing::event(tx, usage).await
}

/// These active subscriptions have gained or lost events. Their customers may not be locked, and there may be
/// thousands of them, so anything costly belongs in a job.
pub async fn usage_changed(tx: &mut Tx, subscriptions: &[Subscription]) -> Result<()> {
    let watched =
        store::subscriptions::with_thresholds(tx, subscriptions.iter().map(|subscription| subscription.id).collect())
            .await?;
    let check = |Subscription { id, customer_id, .. }| Job::CheckThresholds { customer_id, subscription_id: id };
    store::work::enqueue_all(tx, watched.into_iter().map(check).collect()).await
}
