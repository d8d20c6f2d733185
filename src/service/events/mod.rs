//! Events: taking them in, reading them, explaining them and withdrawing them.

mod follow_up;
mod ingestion;

pub use self::follow_up::{act_on_notices, bill_waiting, report_errors};
pub use self::ingestion::{check_batch_size, ingest, ingest_batch};
use super::{agenda, usage_effects};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::event::{Event, EventQuery, Explanation, Reason};
use crate::domain::metric::Metric;
use crate::domain::page::{Page, Paging};
use crate::domain::plan::Plan;
use crate::domain::subscription::Subscription;
use crate::store::{self, Tx};

pub async fn list(tx: &mut Tx, query: &EventQuery, paging: Paging) -> Result<Page<Event>> {
    let mut filter = query.filter()?;
    if let Some(external_id) = filter.external_subscription_id.filter(|_| query.is_from_start()) {
        let chain = store::subscriptions::chain(tx, external_id).await?;
        let newest = chain.iter().filter(|link| link.started_at.is_some()).max_by_key(|link| link.started_at);
        filter.from = newest.map(crate::domain::usage::Window::opening);
    }
    store::events::page(tx, &filter, paging).await
}

/// The one event that a transaction id names. Where subscriptions share the id, the request must say whose it means.
pub async fn identify(tx: &mut Tx, transaction_id: &str, external_subscription_id: Option<&str>) -> Result<Event> {
    let mut events = store::events::named(tx, transaction_id, external_subscription_id).await?;
    let is_ambiguous = events.len() > 1 && events.iter().any(|event| event.external_subscription_id.is_some());
    ensure(!is_ambiguous, "external_subscription_id", code::MANDATORY)?;
    events.pop().ok_or(Error::NotFound("event"))
}

pub async fn explain(tx: &mut Tx, event: &Event) -> Result<Explanation> {
    let catalog = tx.catalog().await?;
    let (metric, external_id) =
        match (event.withdrawn_at, catalog.metrics.find(&event.code), &event.external_subscription_id) {
            (Some(_), ..) => return Ok(Explanation::nowhere(Reason::Withdrawn)),
            (_, None, _) => return Ok(Explanation::nowhere(Reason::UnknownCode)),
            (.., None) => return Ok(Explanation::nowhere(Reason::NoSuchSubscription)),
            (None, Some(metric), Some(external_id)) => (metric, external_id),
        };
    let chain = store::subscriptions::chain(tx, external_id).await?;
    let subscription = match Explanation::subscription(event, metric, &chain) {
        Ok(subscription) => subscription,
        Err(reason) => return Ok(Explanation::nowhere(reason)),
    };
    let plan: Plan = store::get(tx, subscription.plan_id).await?;
    let timezone = store::get::<Customer>(tx, subscription.customer_id).await?.applicable_timezone(&catalog)?;
    let invoiced = store::events::invoiced::all(tx, external_id).await?;
    let has_fee = store::events::advance::has_fee(tx, event).await?;
    Ok(Explanation::new((event, metric), (subscription, &plan), timezone, &invoiced, has_fee))
}

/// Takes an event out of usage, unless it has been billed. Doing so again changes nothing.
pub async fn withdraw(tx: &mut Tx, mut event: Event) -> Result<Event> {
    if event.withdrawn_at.is_some() {
        return Ok(event);
    }
    let external_id = event.external_subscription_id.clone();
    let mut chain = Vec::new();
    if let Some(external_id) = &external_id {
        chain = lock_chain(tx, external_id).await?.1;
        ensure_unbilled(tx, &event, external_id).await?;
    }
    store::events::withdraw(tx, &mut event).await?;
    chain.retain(Subscription::is_active);
    usage_effects::usage_changed(tx, &chain).await?;
    Ok(event)
}

async fn ensure_unbilled(tx: &mut Tx, event: &Event, external_id: &str) -> Result<()> {
    if store::events::advance::has_fee(tx, event).await? {
        return Err(Error::NotAllowed("event_billed_in_advance"));
    }
    let (catalog, invoiced) = (tx.catalog().await?, store::events::invoiced::all(tx, external_id).await?);
    let metric = catalog.metrics.find(&event.code);
    if metric.is_some_and(|metric| invoiced.iter().any(|invoiced| invoiced.counted(event, metric))) {
        return Err(Error::NotAllowed("event_already_invoiced"));
    }
    Ok(())
}

/// Locks every customer that has had a subscription with this external id, and gives those subscriptions.
async fn lock_chain(tx: &mut Tx, external_id: &str) -> Result<(Vec<Customer>, Vec<Subscription>)> {
    let chain = store::subscriptions::chain(tx, external_id).await?;
    let mut customers = Vec::new();
    for id in chain.iter().map(|link| link.customer_id).collect::<std::collections::BTreeSet<Id>>() {
        customers.push(agenda::lock_by_id(tx, id).await?);
    }
    let chain = store::subscriptions::chain(tx, external_id).await?;
    if chain.iter().any(|link| customers.iter().all(|customer| customer.id != link.customer_id)) {
        return Err(Error::Conflict("another customer took the external subscription id".into()));
    }
    Ok((customers, chain))
}

/// Hides the events that plans were charging a metric for. Call it before the metric's charges are removed.
pub async fn hide_metric(tx: &mut Tx, metric: &Metric) -> Result<()> {
    let external_ids = store::subscriptions::charged_for(tx, metric.id).await?;
    store::events::hide(tx, &metric.code, &external_ids).await
}
