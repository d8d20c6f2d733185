//! The one path from stored events to priced usage. Current usage, estimates and invoices all take it.

mod current;
mod estimates;

pub use self::current::{checkpoint, current, current_of};
pub use self::estimates::{Estimate, estimate, estimate_instantly, estimate_one_instantly};
use futures_util::FutureExt;

use crate::domain::catalog::Catalog;
use crate::domain::error::{Error, Result};
use crate::domain::event::Invoiced;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::usage::{
    EventCharge, MarkedCell, Meter, Presences, PricedCell, PricedCharge, Purpose, Reading, Selection, Window,
};
use crate::store::events::Fold;
use crate::store::{self, Tx};

/// Whose usage is priced, and when it took place.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub subscription: &'a Subscription,
    pub plan: &'a Plan,
    pub window: Window,
}

impl Scope<'_> {
    fn meter<'a>(&self, charge: &'a Charge, catalog: &'a Catalog, purpose: Purpose) -> Result<Meter<'a>> {
        let metric = catalog.metrics.get_even_deleted(charge.metric_id)?;
        Ok(Meter::new(self.subscription, self.plan, (charge, metric), self.window, purpose))
    }
}

/// Prices charges of the plan, giving a result for each in the same order.
pub async fn price(tx: &mut Tx, scope: Scope<'_>, charges: &[&Charge], purpose: Purpose) -> Result<Vec<PricedCharge>> {
    price_selection(tx, scope, charges, purpose, &Selection::default()).boxed().await
}

async fn price_selection(
    tx: &mut Tx,
    scope: Scope<'_>,
    charges: &[&Charge],
    purpose: Purpose,
    selection: &Selection,
) -> Result<Vec<PricedCharge>> {
    let catalog = tx.catalog().await?;
    let meter = |charge| Ok(scope.meter(charge, &catalog, purpose)?.select(selection));
    let meters: Vec<Meter> = charges.iter().copied().map(meter).collect::<Result<_>>()?;
    // Read before the events, so that no mark knows of an event that the folds lack.
    let marks = match purpose == Purpose::CurrentUsage && charges.iter().any(|charge| charge.pay_in_advance) {
        true => store::events::advance::marks(tx, scope.subscription.id, scope.window).await?,
        false => Vec::new(),
    };
    let folds = store::events::fold_all(tx, &scope.subscription.external_id, &meters).await?;
    let priced = |(meter, fold): (&Meter, Fold)| PricedCharge {
        charge_id: meter.charge.id,
        cells: meter.price(&fold.tally, &marks),
        through: fold.through,
    };
    Ok(meters.iter().zip(folds).map(priced).collect())
}

/// Whether an invoice is the last word on its window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Closing {
    Final,
    /// Progressive billing, or a renewal in advance: events that come later are still billed.
    Interim,
}

/// Records which events a finalized invoice has billed, from what [`price`] gave for it. Those can no longer be
/// withdrawn, and any other in the window is explained as too late. The caller holds the customer's lock.
pub async fn close(tx: &mut Tx, scope: Scope<'_>, priced: &[PricedCharge], closing: Closing) -> Result<()> {
    let catalog = tx.catalog().await?;
    let mut invoiced = Vec::new();
    for priced in priced {
        let charge = scope.plan.charges.iter().find(|charge| charge.id == priced.charge_id);
        let charge = charge.ok_or(Error::NotFound("charge"))?;
        invoiced.push(Invoiced {
            subscription_id: scope.subscription.id,
            charge_origin_id: charge.origin_id(),
            metric_id: charge.metric_id,
            since: scope.meter(charge, &catalog, Purpose::Arrears)?.since,
            to: scope.window.to,
            through: priced.through,
            is_final: closing == Closing::Final,
        });
    }
    if invoiced.is_empty() {
        return Ok(());
    }
    store::events::invoiced::insert(tx, &scope.subscription.external_id, invoiced).await
}

/// Prices one event for a pay-in-advance charge, and gives the mark that billing it would leave.
/// Nothing if the event has no usable value.
pub(super) async fn price_event(
    tx: &mut Tx,
    scope: Scope<'_>,
    charge: &Charge,
    event: &Reading,
) -> Result<Option<(PricedCell, MarkedCell)>> {
    let (catalog, external_id) = (tx.catalog().await?, &scope.subscription.external_id);
    let meter = scope.meter(charge, &catalog, Purpose::Event)?;
    let Some(billing) = EventCharge::new(&meter, event) else { return Ok(None) };
    let history = match billing.needs_history() {
        true => store::events::fold_before(tx, external_id, &meter, event.position, event).await?,
        false => Fold::default(),
    };
    let activity = match billing.activity_meter() {
        Some((meter, before)) => store::events::fold_before(tx, external_id, &meter, before, event).await?.presences,
        None => Presences::new(),
    };
    let mut mark =
        store::events::advance::mark(tx, scope.subscription.id, scope.window, billing.unmarked_cell()).await?;
    let cell = billing.price((history.tally, history.presences), &activity, &mut mark).map_err(Error::internal)?;
    Ok(Some((cell, mark)))
}
