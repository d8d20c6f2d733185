//! What the rest of billing does when usage happens.

use std::collections::BTreeSet;

use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::job::Job;
use crate::domain::subscription::Subscription;
use crate::store::holdings::Watchers;
use crate::store::{self, Tx};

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
