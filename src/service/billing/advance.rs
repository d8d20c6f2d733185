//! What is billed the moment it happens: an event on a charge in advance, and more units of a fixed charge.

use super::{blank, fees};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::billing::{Bill, Occasion, Span};
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::event::Event;
use crate::domain::fee::{Fee, FeeMaker, Increase};
use crate::domain::invoice::InvoiceType;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::{Contract, Subscription};
use crate::domain::time::Instant;
use crate::domain::usage::{PricedCell, Window};
use crate::service::{customers, invoices};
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
pub async fn event(tx: &mut Tx, usage: AdvanceUsage<'_>) -> Result<()> {
    let AdvanceUsage { customer, subscription, plan, charge, event, window, cell } = usage;
    let (catalog, contract) =
        (tx.catalog().await?, &Contract { subscription: subscription.clone(), plan: plan.clone() });
    let maker = FeeMaker { catalog: &catalog, customer, contract, now: tx.now };
    let fee = maker.event_fee(charge, event.transaction_id.clone(), cell, window)?;
    match charge.invoiceable {
        true => invoice_at_once(tx, customer, contract, vec![fee], event.timestamp).await,
        false => keep_uninvoiced(tx, &[fee]).await,
    }
}

/// Bills the units that these fixed charges have gained in the current period, if they are paid in advance.
pub async fn units_changed(tx: &mut Tx, customer: &Customer, contract: &Contract, origin_ids: &[Id]) -> Result<()> {
    let Contract { subscription, plan } = contract;
    let changed =
        plan.fixed_charges.iter().filter(|charge| charge.pay_in_advance && origin_ids.contains(&charge.origin_id()));
    let changed: Vec<_> = changed.collect();
    if changed.is_empty() {
        return Ok(());
    }
    let (catalog, now) = (tx.catalog().await?, tx.now.max(subscription.start()));
    let (maker, timezone) =
        (FeeMaker { catalog: &catalog, customer, contract, now: tx.now }, customer.applicable_timezone(&catalog)?);
    let period = subscription.running_period(contract.fixed_charges_cycle(timezone), now);
    let span = Span { range: subscription.coverage(period), period };
    let earlier = store::fees::fixed_in_advance_at(tx, subscription, now).await?;

    let mut fees = Vec::new();
    for charge in changed {
        // A fee of nothing has not paid the first tier's flat amount either.
        let own = earlier.iter().filter(|fee| fee.origin_charge_id == Some(charge.origin_id()));
        let billed = own.filter(|fee| !fee.units.is_zero() || !fee.amount_cents.is_zero()).map(|fee| fee.units);
        let increase = Increase {
            billed: billed.reduce(|sum, units| sum + units),
            units: subscription.fixed_units.configured(charge),
        };
        fees.push(maker.fixed_charge_fee(charge, increase.price(charge, span, timezone, now), span.range)?);
    }
    invoice_at_once(tx, customer, contract, fees, now).await
}

/// The renewal fees of recurring charges that are not invoiced.
pub async fn renew_uninvoiced(tx: &mut Tx, customer: &Customer, contract: &Contract, bill: &Bill) -> Result<()> {
    let catalog = tx.catalog().await?;
    let maker = FeeMaker { catalog: &catalog, customer, contract, now: tx.now };
    let fees = fees::renewal_fees(tx, maker, bill, false, |charge| !charge.invoiceable).await?;
    keep_uninvoiced(tx, &fees).await
}

async fn keep_uninvoiced(tx: &mut Tx, fees: &[Fee]) -> Result<()> {
    fees.iter().for_each(|fee| tx.announce(Topic::FeeCreated, fee.id));
    store::insert_all(tx, fees).await
}

/// An invoice with no grace period, dated on the local date of what it bills.
async fn invoice_at_once(
    tx: &mut Tx,
    customer: &Customer,
    contract: &Contract,
    fees: Vec<Fee>,
    at: Instant,
) -> Result<()> {
    let timezone = customers::timezone(tx, customer).await?;
    let bill = Bill::new(contract, Occasion::AdvanceCharge, timezone, at);
    let mut statement = blank(tx, customer, InvoiceType::Subscription, vec![(contract, bill)]).await?;
    statement.invoice.billed_on = timezone.date(at);
    statement.invoice.set_dates(timezone.date(at), statement.invoice.net_payment_term);
    fees.iter().for_each(|fee| tx.announce(Topic::FeeCreated, fee.id));
    statement.set_fees(fees);
    invoices::issue(tx, customer, &mut statement).await
}
