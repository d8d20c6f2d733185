//! What the rest of billing does when usage happens.

use std::collections::BTreeSet;

use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::event::Event;
use crate::domain::job::Job;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::usage::{PricedCell, Window};
use crate::service::billing;
use crate::store::holdings::Watchers;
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
    let ids: Vec<Id> = subscriptions.iter().map(|subscription| subscription.id).collect();
    let (watchers, mut jobs) = (store::holdings::watchers(tx, &ids).await?, Vec::new());
    for Subscription { id, customer_id, .. } in store::subscriptions::with_thresholds(tx, ids).await? {
        jobs.push(Job::CheckThresholds { customer_id, subscription_id: id });
    }
    for &Watchers { customer_id, subscription_id, .. } in watchers.iter().filter(|watchers| watchers.alerts) {
        jobs.push(Job::CheckAlerts { customer_id, subscription_id });
    }
    let with_wallets: BTreeSet<Id> = watchers.iter().filter(|of| of.wallets).map(|of| of.customer_id).collect();
    jobs.extend(with_wallets.into_iter().map(|customer_id| Job::RefreshWallets { customer_id }));
    store::work::enqueue_all(tx, jobs).await
}
