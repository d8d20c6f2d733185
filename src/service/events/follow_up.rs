//! The background work that new events cause.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chrono::TimeDelta;
use serde_json::json;

use super::ingestion::NOTICE_DELAY;
use super::lock_chain;
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::event::{Event, FaultReport, Notice};
use crate::domain::job::Job;
use crate::domain::plan::Plan;
use crate::domain::subscription::Subscription;
use crate::domain::time::Instant;
use crate::domain::usage::Window;
use crate::service::billing::{self, AdvanceUsage};
use crate::service::usage::{Scope, price_event};
use crate::service::usage_effects;
use crate::store::{self, Tx};

/// A subscription's checkpoints are moved up about once in this many of its events. It is a prime, since arrivals
/// come in strides.
const EVENTS_PER_CHECKPOINT: i64 = 20_011;
const CHECKPOINT_DELAY: TimeDelta = TimeDelta::seconds(10);
/// How many events are billed in one transaction.
const BILLED_AT_ONCE: i64 = 50;
/// An hour's faults are reported at five past the next.
const REPORT_DELAY: TimeDelta = TimeDelta::minutes(65);
const MAX_REPORTED_EVENTS: i64 = 10_000;

/// Acts on a notice and on all that have gathered behind it. Whatever could fail for one customer gets its own job.
pub async fn act_on_notices(tx: &mut Tx, notice: Notice) -> Result<()> {
    let due_by = if tx.tenant.is_sandbox() { tx.now } else { tx.now + NOTICE_DELAY };
    let notice = store::events::take_notices(tx, due_by).await?.into_iter().fold(notice, Notice::merge);
    for &hour in &notice.faulty_hours {
        let id = Id::from_u64_pair(0, hour.timestamp().cast_unsigned());
        store::work::enqueue_once(tx, id, Job::ReportEventErrors { hour }, hour + REPORT_DELAY).await?;
    }

    let mut subscriptions =
        store::subscriptions::started(tx, notice.subscriptions.keys().map(String::as_str).collect()).await?;
    let billed_first = line_up_for_fees(tx, &subscriptions, &notice).await?;
    subscriptions.retain(Subscription::is_active);
    crate::service::wallets::report_unknown_targets(tx, &subscriptions, &notice).await?;
    for subscription in &subscriptions {
        // The last arrival serves as a die, so that nobody has to count each subscription's events.
        if notice.subscriptions.get(&subscription.external_id) > Some(&(notice.last % EVENTS_PER_CHECKPOINT)) {
            let job = Job::CheckpointUsage { subscription_id: subscription.id };
            store::work::enqueue_once(tx, subscription.id, job, tx.now + CHECKPOINT_DELAY).await?;
        }
    }
    subscriptions.retain(|subscription| !billed_first.contains(&subscription.external_id));
    usage_effects::usage_changed(tx, &subscriptions).await
}

/// Queues the events that pay-in-advance charges may bill, and gives the external ids that got any.
async fn line_up_for_fees(tx: &mut Tx, subscriptions: &[Subscription], notice: &Notice) -> Result<BTreeSet<String>> {
    let plans = store::plans::billing_in_advance(tx, subscriptions.iter().map(|link| link.plan_id).collect()).await?;
    let (catalog, plans) = (tx.catalog().await?, HashMap::<Id, _>::from_iter(plans.iter().map(|plan| (plan.id, plan))));
    let mut codes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (subscription, plan) in subscriptions.iter().filter_map(|link| Some((link, plans.get(&link.plan_id)?))) {
        let charges = plan.charges.iter().filter(|charge| charge.pay_in_advance);
        let metrics = charges.filter_map(|charge| catalog.metrics.get(charge.metric_id));
        codes.entry(&subscription.external_id).or_default().extend(metrics.map(|metric| metric.code.as_str()));
    }
    let mut lined_up = BTreeSet::new();
    for (external_id, codes) in codes {
        if store::events::advance::line_up(tx, external_id, &codes, notice).await? {
            lined_up.insert(external_id.to_owned());
        }
    }
    let jobs = lined_up.iter().cloned().map(|external_subscription_id| Job::BillEvents { external_subscription_id });
    store::work::enqueue_all(tx, jobs.collect()).await?;
    Ok(lined_up)
}

/// Bills a subscription's waiting events, in order of arrival.
pub async fn bill_waiting(tx: &mut Tx, external_subscription_id: String) -> Result<()> {
    let (customers, mut chain) = lock_chain(tx, &external_subscription_id).await?;
    let (events, is_unfinished) =
        store::events::advance::take_waiting(tx, &external_subscription_id, BILLED_AT_ONCE).await?;
    let plans = store::get_all::<Plan>(tx, chain.iter().map(|link| link.plan_id)).await?;
    for event in events.iter().filter(|event| !event.is_beyond_billing()) {
        if let Some(subscription) = event.owner(&chain) {
            let customer = customers.iter().find(|customer| customer.id == subscription.customer_id);
            let (customer, plan) = customer.zip(plans.get(&subscription.plan_id)).ok_or(Error::NotFound("plan"))?;
            bill(tx, event, customer, subscription, plan).await?;
        }
    }
    if is_unfinished {
        return store::work::enqueue(tx, Job::BillEvents { external_subscription_id }).await;
    }
    chain.retain(Subscription::is_active);
    usage_effects::usage_changed(tx, &chain).await
}

async fn bill(tx: &mut Tx, event: &Event, customer: &Customer, subscription: &Subscription, plan: &Plan) -> Result<()> {
    let catalog = tx.catalog().await?;
    let Some(metric) = catalog.metrics.find(&event.code) else { return Ok(()) };
    let window = Window::at(subscription, plan, customer.applicable_timezone(&catalog)?, event.timestamp);
    let (reading, mut has_fee) = (event.reading(), false);
    for charge in plan.charges_in_advance(metric.id) {
        if let Some((cell, mark)) = price_event(tx, Scope { subscription, plan, window }, charge, &reading).await? {
            store::events::advance::save_mark(tx, subscription.id, window, &mark).await?;
            let usage = AdvanceUsage { customer, subscription, plan, charge, event, window, cell };
            billing::event(tx, usage).await?;
            has_fee = true;
        }
    }
    if has_fee { store::events::advance::note_fee(tx, event).await } else { Ok(()) }
}

/// Announces the events of an hour that were faulty when they came and still are.
pub async fn report_errors(tx: &mut Tx, hour: Instant) -> Result<()> {
    let suspects = store::events::suspects(tx, hour, hour + TimeDelta::hours(1), MAX_REPORTED_EVENTS).await?;
    let report = FaultReport::new(&suspects, &tx.catalog().await?.metrics);
    if !report.is_empty() {
        tx.announce_with(Topic::EventsErrors, tx.tenant.id, json!(report));
    }
    Ok(())
}
