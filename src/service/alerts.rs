//! Alerts: editing them, and checking them against usage and balances. All under the customer's lock.

use rust_decimal::Decimal;
use serde_json::{Map, json};

use super::usage::{self, Scope};
use super::{agenda, billing, customers, subscriptions};
use crate::domain::Id;
use crate::domain::alert::{Alert, AlertInput, AlertType, Watched};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::job::Job;
use crate::domain::plan::Charge;
use crate::domain::subscription::Contract;
use crate::domain::usage::{Purpose, Window};
use crate::domain::wallet::Wallet;
use crate::store::{self, Tx};
use crate::view::alert::{Crossing, TriggeredAlertView};

pub async fn find(tx: &mut Tx, watched: &Watched, code: &str) -> Result<Alert> {
    store::alerts::on(tx, watched).await?.into_iter().find(|alert| alert.code == code).ok_or(Error::NotFound("alert"))
}

pub async fn create(tx: &mut Tx, watched: &Watched, input: AlertInput) -> Result<Alert> {
    let (catalog, others) = (tx.catalog().await?, store::alerts::on(tx, watched).await?);
    let alert = Alert::create(input, watched, &others, &catalog, tx.now)?;
    store::insert(tx, &alert).await?;
    check_soon(tx, watched).await.map(|()| alert)
}

/// All or none. The faults are reported by position.
pub async fn create_all(tx: &mut Tx, watched: &Watched, inputs: Vec<AlertInput>) -> Result<Vec<Alert>> {
    ensure(!inputs.is_empty(), "alerts", "no_alerts")?;
    let (catalog, mut alerts) = (tx.catalog().await?, store::alerts::on(tx, watched).await?);
    let (existing, mut faults) = (alerts.len(), Map::new());
    for (position, input) in inputs.into_iter().enumerate() {
        match Alert::create(input, watched, &alerts, &catalog, tx.now) {
            Ok(alert) => alerts.push(alert),
            Err(Error::Invalid(violations)) => drop(faults.insert(position.to_string(), json!(violations))),
            Err(error) => return Err(error),
        }
    }
    if !faults.is_empty() {
        return Err(Error::invalid_with(faults));
    }
    let created = alerts.split_off(existing);
    store::insert_all(tx, &created).await?;
    check_soon(tx, watched).await.map(|()| created)
}

pub async fn update(tx: &mut Tx, watched: &Watched, code: &str, input: AlertInput) -> Result<Alert> {
    let (catalog, others) = (tx.catalog().await?, store::alerts::on(tx, watched).await?);
    let alert = find(tx, watched, code).await?.updated(input, &others, &catalog)?;
    store::update(tx, &alert).await?;
    check_soon(tx, watched).await.map(|()| alert)
}

/// Returns the alert without its thresholds, as Lago does.
pub async fn delete(tx: &mut Tx, watched: &Watched, code: &str) -> Result<Alert> {
    let alert = find(tx, watched, code).await?;
    store::alerts::delete(tx, vec![alert.id]).await.map(|()| Alert { thresholds: Vec::new(), ..alert })
}

pub async fn delete_all(tx: &mut Tx, watched: &Watched) -> Result<()> {
    let ids = store::alerts::on(tx, watched).await?.iter().map(|alert| alert.id).collect();
    store::alerts::delete(tx, ids).await
}

/// A wallet's alert starts from the present value, so it has nothing to catch up with.
async fn check_soon(tx: &mut Tx, watched: &Watched) -> Result<()> {
    let Watched::Subscription { id, customer_id, .. } = *watched else { return Ok(()) };
    store::work::enqueue(tx, Job::CheckAlerts { customer_id, subscription_id: id }).await
}

pub async fn check_usage(tx: &mut Tx, customer_id: Id, subscription_id: Id) -> Result<()> {
    let customer = agenda::lock_after_billing(tx, customer_id).await?;
    let contract = subscriptions::load(tx, subscription_id).await?;
    if contract.subscription.is_active() {
        for alert in store::alerts::on_subscription(tx, &contract.subscription.external_id).await? {
            let value = measure(tx, &customer, &contract, &alert).await?;
            observe(tx, alert, value, customer_id, Some(subscription_id)).await?;
        }
    }
    Ok(())
}

/// Checks those of the wallet's alerts whose value is up to date.
pub async fn check_wallet(tx: &mut Tx, wallet: &Wallet, is_known: fn(AlertType) -> bool) -> Result<()> {
    for alert in store::alerts::on_wallet(tx, wallet.id).await? {
        if let Some(value) = alert.alert_type.read(wallet).filter(|_| is_known(alert.alert_type)) {
            observe(tx, alert, value, wallet.customer_id, None).await?;
        }
    }
    Ok(())
}

/// An alert on a metric watches the sum of all its fees.
async fn measure(tx: &mut Tx, customer: &Customer, contract: &Contract, alert: &Alert) -> Result<Decimal> {
    if alert.alert_type == AlertType::LifetimeAmount {
        let (usage, _) = billing::lifetime_usage(tx, customer, contract).await?;
        return Ok((usage.historical + usage.invoiced + usage.current).precise());
    }
    let Contract { subscription, plan } = contract;
    let mut window = Window::at(subscription, plan, customers::timezone(tx, customer).await?, tx.now);
    if alert.alert_type == AlertType::MetricLifetimeUnits {
        window.from = Window::opening(subscription);
    }
    let is_watched = |charge: &&Charge| alert.metric_id.is_none_or(|id| id == charge.metric_id);
    let charges: Vec<&Charge> = plan.charges.iter().filter(is_watched).collect();
    let priced = usage::price(tx, Scope { subscription, plan, window }, &charges, Purpose::CurrentUsage).await?;
    let counts_units = matches!(alert.alert_type, AlertType::MetricUnits | AlertType::MetricLifetimeUnits);
    let cells = priced.iter().flat_map(|priced| &priced.cells);
    let values = cells.map(|cell| if counts_units { cell.units } else { cell.amount_cents.precise() });
    Ok(values.fold(Decimal::ZERO, Decimal::saturating_add))
}

async fn observe(
    tx: &mut Tx,
    mut alert: Alert,
    value: Decimal,
    customer_id: Id,
    subscription_id: Option<Id>,
) -> Result<()> {
    let (from, levels) = (alert.previous_value, alert.observe(value, tx.now));
    if !levels.is_empty() {
        let (catalog, customer) = (tx.catalog().await?, store::get(tx, customer_id).await?);
        let crossing = Crossing { from, levels, subscription_id, at: tx.now };
        let details = json!(TriggeredAlertView::new(&alert, crossing, &customer, &catalog));
        tx.announce_with(Topic::AlertTriggered, alert.id, details);
    }
    store::update(tx, &alert).await
}
