//! Turns bills into fees. First invoices, drafts, progressive invoices and previews all come through here.

use crate::domain::billing::{Bill, Reason, Span};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::fee::{self, Fee, FeeMaker};
use crate::domain::invoice::Statement;
use crate::domain::money::{Cents, PreciseCents};
use crate::domain::plan::Charge;
use crate::domain::subscription::{Contract, Subscription};
use crate::domain::usage::{Purpose, Window};
use crate::service::usage::{self, Closing, Scope};
use crate::store::{self, Tx};

/// Computes the fees of a statement that has none stored. Unless it is a draft, the events that it bills are closed.
pub async fn fill(tx: &mut Tx, customer: &Customer, statement: &mut Statement, contracts: &[&Contract]) -> Result<()> {
    let (catalog, mut fees) = (tx.catalog().await?, Vec::new());
    for bill in &statement.bills {
        let contract = contracts.iter().find(|contract| contract.subscription.id == bill.subscription_id);
        let contract = contract.ok_or(Error::NotFound("subscription"))?;
        let maker = FeeMaker { catalog: &catalog, customer, contract, now: statement.invoice.created_at };
        let mut own: Vec<Fee> =
            bill.dues.plan_fee.map(|part| maker.plan_fee(part, bill.subscription_range)).into_iter().collect();
        own.extend(usage_fees(tx, maker, bill, statement.invoice.is_draft()).await?);
        own.extend(renewal_fees(tx, maker, bill, statement.invoice.is_draft(), |charge| charge.invoiceable).await?);
        own.extend(fixed_fees(tx, maker, bill).await?);
        own.extend(commitment_fee(tx, maker, bill, &own).await?);
        fees.extend(own);
    }
    statement.set_fees(fees);
    Ok(())
}

fn scope<'a>(Contract { subscription, plan }: &'a Contract, bill: &Bill, span: Span) -> Scope<'a> {
    let window = Window::new(subscription, span.period, span.range, bill.dues.timezone);
    // The subscription may have ended since a draft was made.
    Scope { subscription, plan, window: Window { ends_in_upgrade: bill.dues.ends_in_upgrade, ..window } }
}

async fn usage_fees(tx: &mut Tx, maker: FeeMaker<'_>, bill: &Bill, is_draft: bool) -> Result<Vec<Fee>> {
    let is_carried = |charge: &Charge| {
        bill.dues.carried_metric_ids.contains(&charge.metric_id) && !charge.prorated && maker.is_recurring(charge)
    };
    let charges: Vec<&Charge> =
        maker.contract.plan.charges.iter().filter(|charge| !charge.pay_in_advance && !is_carried(charge)).collect();
    let Some(span) = bill.dues.usage.filter(|_| !charges.is_empty()) else { return Ok(Vec::new()) };

    let (scope, is_progressive) = (scope(maker.contract, bill, span), bill.reason == Reason::Progressive);
    let priced = usage::price(tx, scope, &charges, Purpose::Arrears).await?;
    if !is_draft {
        usage::close(tx, scope, &priced, if is_progressive { Closing::Interim } else { Closing::Final }).await?;
    }
    let mut fees = Vec::new();
    for (charge, priced) in charges.into_iter().zip(priced) {
        fees.extend(maker.usage_fees(charge, priced, span.range, (!is_progressive).then_some(scope.window))?);
    }
    Ok(fees)
}

/// The fees for the period that begins, of the recurring charges in advance that `is_wanted` picks.
pub async fn renewal_fees(
    tx: &mut Tx,
    maker: FeeMaker<'_>,
    bill: &Bill,
    is_draft: bool,
    is_wanted: fn(&Charge) -> bool,
) -> Result<Vec<Fee>> {
    let renews = |charge: &&Charge| charge.pay_in_advance && is_wanted(charge) && maker.is_recurring(charge);
    let charges: Vec<&Charge> = maker.contract.plan.charges.iter().filter(renews).collect();
    let Some((span, range)) = bill.dues.usage.zip(bill.dues.renewal).filter(|_| !charges.is_empty()) else {
        return Ok(Vec::new());
    };

    let scope = scope(maker.contract, bill, span);
    let priced = usage::price(tx, scope, &charges, Purpose::Renewal).await?;
    if !is_draft {
        usage::close(tx, scope, &priced, Closing::Interim).await?;
    }
    let mut fees = Vec::new();
    for (charge, priced) in charges.into_iter().zip(priced) {
        for cell in priced.cells.into_iter().filter(|cell| !(cell.is_empty() && charge.invoiceable)) {
            fees.push(Fee {
                is_renewal: true,
                pay_in_advance: !charge.invoiceable,
                ..maker.charge_fee(charge, cell, range)?
            });
        }
    }
    Ok(fees)
}

async fn fixed_fees(tx: &mut Tx, maker: FeeMaker<'_>, bill: &Bill) -> Result<Vec<Fee>> {
    let (Contract { subscription, plan }, timezone) = (maker.contract, bill.dues.timezone);
    let mut fees = Vec::new();
    for charge in &plan.fixed_charges {
        let history = subscription.fixed_units.history(charge);
        let priced = match charge.pay_in_advance {
            true => bill.dues.fixed_in_advance.map(|span| (span, fee::in_advance(charge, history, span, timezone))),
            false => bill.dues.fixed_in_arrears.map(|span| (span, fee::in_arrears(charge, history, span, timezone))),
        };
        let Some((span, price)) = priced else { continue };
        let mut fee = maker.fixed_charge_fee(charge, price, span.range)?;
        if let Some(previous_id) = subscription
            .previous_id
            .filter(|_| charge.pay_in_advance && charge.prorated && bill.reason == Reason::Starting)
        {
            let previous: Subscription = store::get(tx, previous_id).await?;
            fee.deduct_unused(&store::fees::fixed_in_advance_at(tx, &previous, span.range.from).await?, timezone);
        }
        fees.extend((!fee.units.is_zero() || !fee.amount_cents.is_zero()).then_some(fee));
    }
    Ok(fees)
}

/// `unsaved` are the subscription's other fees on this invoice.
async fn commitment_fee(tx: &mut Tx, maker: FeeMaker<'_>, bill: &Bill, unsaved: &[Fee]) -> Result<Option<Fee>> {
    let Some((commitment, span)) = maker.contract.plan.minimum_commitment.as_ref().zip(bill.dues.commitment) else {
        return Ok(None);
    };
    let period = span.period.range();
    let stored = store::fees::sum_for_period(tx, &maker.contract.subscription, period).await?;
    let in_period = unsaved.iter().filter(|fee| fee.covers().is_some_and(|covered| period.contains(covered.middle())));
    let add = |(rounded, precise): (Cents, PreciseCents), fee: &Fee| {
        (rounded + fee.amount_cents, precise + fee.precise_amount_cents)
    };
    Ok(maker.commitment_fee(commitment, span, bill.dues.timezone, in_period.fold(stored, add)))
}
