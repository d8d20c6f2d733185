//! What an event would cost if it were sent now. Nothing is stored.

use rust_decimal::Decimal;

use super::{Scope, price_event};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::event::{Event, EventInput};
use crate::domain::input::Text;
use crate::domain::metric::{Aggregation, Metric};
use crate::domain::plan::{Charge, Plan};
use crate::domain::pricing::ChargeModel;
use crate::domain::subscription::{Contract, Status};
use crate::domain::usage::{PricedCell, Purpose, Unusable, Window};
use crate::store::{self, Tx};

const NO_CHARGE: &str = "does_not_match_an_instant_charge";

/// The fees that one subscription would get.
pub struct Estimate {
    pub customer: Customer,
    pub contract: Contract,
    pub window: Window,
    /// Each with its charge and the transaction id of its event.
    pub cells: Vec<(Charge, String, PricedCell)>,
}

impl Estimate {
    async fn open(tx: &mut Tx, external_id: &Text) -> Result<Self> {
        let subscription = store::subscriptions::find(tx, external_id.as_str().unwrap_or_default(), Status::Active);
        let subscription = subscription.await?.ok_or(Error::NotFound("subscription"))?;
        let customer: Customer = store::get(tx, subscription.customer_id).await?;
        let plan: Plan = store::get(tx, subscription.plan_id).await?;
        let timezone = customer.applicable_timezone(&*tx.catalog().await?)?;
        let window = Window::at(&subscription, &plan, timezone, tx.now);
        Ok(Self { customer, contract: Contract { subscription, plan }, window, cells: Vec::new() })
    }

    fn scope(&self) -> Scope<'_> {
        Scope { subscription: &self.contract.subscription, plan: &self.contract.plan, window: self.window }
    }
}

/// Prices an event on top of the usage so far.
pub async fn estimate(tx: &mut Tx, input: &EventInput) -> Result<Estimate> {
    let (mut estimate, catalog) = (Estimate::open(tx, &input.external_subscription_id).await?, tx.catalog().await?);
    let mut event = Event { timestamp: tx.now, ..Event::read(input.clone(), tx.now)? };
    let metric = catalog.metrics.require(&event.code)?;
    ensure_number(metric, &event)?;
    event.apply_expression(metric)?;
    ensure_number(metric, &event)?;
    let charges: Vec<Charge> = estimate.contract.plan.charges_in_advance(metric.id).cloned().collect();
    ensure(!charges.is_empty(), "code", NO_CHARGE)?;

    if metric.aggregation == Aggregation::Sum && event.properties.text(metric.field()).is_none() {
        event.properties.0.insert(metric.field().to_owned(), 0.into());
    }
    let (reading, transaction_id) = (event.reading(), Id::new_v4().to_string());
    for charge in charges {
        let priced = price_event(tx, estimate.scope(), &charge, &reading).await?;
        let cell = priced.map_or_else(|| PricedCell { events_count: 1, ..PricedCell::default() }, |(cell, _)| cell);
        estimate.cells.push((
            charge,
            transaction_id.clone(),
            PricedCell { amount_details: Default::default(), ..cell },
        ));
    }
    Ok(estimate)
}

/// As [`estimate_instantly`], but an event that matches no charge is an error.
pub async fn estimate_one_instantly(tx: &mut Tx, input: EventInput) -> Result<Vec<Estimate>> {
    let estimates = estimate_instantly(tx, &[input]).await?;
    ensure(estimates.iter().any(|estimate| !estimate.cells.is_empty()), "code", NO_CHARGE)?;
    Ok(estimates)
}

/// Prices events by their own values alone. The estimates come by subscription, in order of first appearance.
pub async fn estimate_instantly(tx: &mut Tx, inputs: &[EventInput]) -> Result<Vec<Estimate>> {
    let catalog = tx.catalog().await?;
    let is_instant = |charge: &&Charge| {
        charge.pay_in_advance && matches!(charge.pricing.model(), ChargeModel::Standard | ChargeModel::Percentage)
    };
    let mut estimates: Vec<Estimate> = Vec::new();
    for input in inputs {
        let is_own =
            |known: &Estimate| input.external_subscription_id.get() == Some(&known.contract.subscription.external_id);
        if !estimates.iter().any(is_own) {
            let estimate = Estimate::open(tx, &input.external_subscription_id).await?;
            ensure(estimate.contract.plan.charges.iter().any(|charge| is_instant(&charge)), "code", NO_CHARGE)?;
            estimates.push(estimate);
        }
        let mut event = Event::read(EventInput { timestamp: Text::Absent, ..input.clone() }, tx.now)?;
        let own = estimates.iter_mut().find(|known| is_own(known));
        let Some((estimate, metric)) = own.zip(catalog.metrics.find(&event.code)) else { continue };
        // Here, an expression that fails leaves the event as it was sent.
        event.apply_expression(metric).ok();
        let transaction_id = input.transaction_id.filled().map_or_else(|| Id::new_v4().to_string(), str::to_owned);
        for charge in estimate.contract.plan.charges_in_advance(metric.id).filter(is_instant) {
            let units = metric.round(instant_units(metric, &event)?);
            let (filter, _) = estimate.scope().meter(charge, &catalog, Purpose::Event)?.place(&event.properties);
            let price = filter.map_or(&charge.pricing, |filter| &filter.pricing).price_alone(units).unwrap_or_default();
            let cell = PricedCell::new(price, estimate.contract.plan.amount_currency, None);
            let cell = PricedCell { filter_id: filter.map(|filter| filter.id), units, ..cell };
            estimate.cells.push((charge.clone(), transaction_id.clone(), cell));
        }
    }
    Ok(estimates)
}

fn instant_units(metric: &Metric, event: &Event) -> Result<Decimal> {
    match metric.aggregation {
        Aggregation::Count => Ok(Decimal::ONE),
        _ => number(metric, event),
    }
}

fn ensure_number(metric: &Metric, event: &Event) -> Result<()> {
    match metric.aggregation {
        Aggregation::Sum | Aggregation::Max | Aggregation::Latest => number(metric, event).map(drop),
        _ => Ok(()),
    }
}

/// The value of the metric's field, 0 if it is absent.
fn number(metric: &Metric, event: &Event) -> Result<Decimal> {
    match event.properties.number(metric.field()) {
        Ok(value) => Ok(value),
        Err(Unusable::MissingField) => Ok(Decimal::ZERO),
        Err(_) => Err(Error::invalid("properties", "value_is_not_valid_number")),
    }
}
