//! The moments at which a subscription is invoiced. Each takes the locked customer, and bills as of `tx.now`.

mod advance;
mod fees;
mod preview;
mod progressive;
mod regroup;

pub use self::advance::{AdvanceUsage, event, units_changed};
pub use self::fees::fill;
pub use self::preview::{PreviewInput, preview};
pub use self::progressive::{check_thresholds, lifetime_usage};
use futures_util::FutureExt;

use super::{credit_notes, customers, invoices, subscriptions};
use crate::domain::billing::{Bill, Occasion, Reason};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, InvoiceStatus, InvoiceType, Statement};
use crate::domain::place::Timezone;
use crate::domain::subscription::{Contract, Ending, FinalInvoice};
use crate::domain::time::Instant;
use crate::store::Tx;

/// A subscription, and what it is billed for on one invoice.
type Part<'a> = (&'a Contract, Bill);

/// A plan in arrears or in trial has no first invoice, but fixed charges in advance do not wait.
pub async fn start(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    if contract.subscription.is_start_billed(tx.now) {
        return Ok(());
    }
    if contract.plan.pay_in_advance && !contract.is_in_trial(tx.now) {
        return alone(tx, customer, contract, Occasion::Start).await;
    }
    let all: Vec<_> = contract.plan.fixed_charges.iter().map(|charge| charge.origin_id()).collect();
    units_changed(tx, customer, contract, &all).await
}

/// The first invoice of a subscription that starts only if that is paid. The caller saves the subscription.
pub async fn start_hidden(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<Invoice> {
    // If the payment takes until a later period, a plan change has a second start in that one.
    let bill = Bill { once: None, ..contract.bill(Occasion::Start, customers::timezone(tx, customer).await?, tx.now) };
    let mut statement = with_fees(tx, customer, vec![(contract, bill)]).await?;
    statement.invoice.end_grace(&customer.terms(&*tx.catalog().await?)?, tx.now);
    statement.invoice.status = InvoiceStatus::Open;
    invoices::issue(tx, customer, &mut statement).await.map(|()| statement.invoice)
}

pub async fn trial_end(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    let bill = Bill::new(contract, Occasion::TrialEnd, customers::timezone(tx, customer).await?, tx.now);
    if bill.dues.plan_fee.is_some() { alone(tx, customer, contract, Occasion::TrialEnd).await } else { Ok(()) }
}

async fn alone(tx: &mut Tx, customer: &Customer, contract: &mut Contract, occasion: Occasion) -> Result<()> {
    let bill = contract.bill(occasion, customers::timezone(tx, customer).await?, tx.now);
    subscriptions::save(tx, customer, contract).await?;
    invoice(tx, customer, vec![(contract, bill)]).await
}

/// The subscriptions whose next period begins now share an invoice, as far as they can. The caller saves them.
pub async fn boundary(tx: &mut Tx, customer: &Customer, due: Vec<&mut Contract>) -> Result<()> {
    let timezone = customers::timezone(tx, customer).await?;
    let mut groups: Vec<Vec<Part>> = Vec::new();
    for contract in due {
        let bill = contract.bill(Occasion::Boundary, timezone, tx.now);
        let shares = |group: &&mut Vec<Part>| {
            group.iter().all(|(other, _)| {
                other.subscription.shares_invoice_with(&contract.subscription, customer.default_method_id())
            })
        };
        match groups.iter_mut().find(shares) {
            Some(group) => group.push((contract, bill)),
            None => groups.push(vec![(contract, bill)]),
        }
    }
    for group in groups {
        invoice(tx, customer, group.clone()).await?;
        settle_uninvoiced(tx, customer, &group).await?;
    }
    Ok(())
}

/// The credit note for unused time comes first, so that the final invoice can use it.
pub async fn termination(tx: &mut Tx, customer: &Customer, contract: &Contract) -> Result<()> {
    credit_notes::for_unused_time(tx, customer, contract).await?;
    let ending = [(contract, Bill::new(contract, Occasion::End, customers::timezone(tx, customer).await?, tx.now))];
    if contract.subscription.on_termination_invoice == FinalInvoice::Generate {
        invoice(tx, customer, ending.to_vec()).await?;
    }
    settle_uninvoiced(tx, customer, &ending).await
}

/// The old subscription is always invoiced, and the new one joins it if it has anything to pay in advance.
pub async fn plan_change(tx: &mut Tx, customer: &Customer, old: &Contract, new: &mut Contract) -> Result<()> {
    credit_notes::for_unused_time(tx, customer, old).await?;
    let (ending, starting) = handover(old, new, customers::timezone(tx, customer).await?, tx.now);
    let ending = [(old, ending)];
    let mut parts = ending.to_vec();
    if let Some(starting) = starting {
        subscriptions::save(tx, customer, new).await?;
        if old.subscription.purchase_order_number != new.subscription.purchase_order_number {
            invoice(tx, customer, std::mem::take(&mut parts)).await?;
        }
        parts.push((new, starting));
    }
    invoice(tx, customer, parts).await?;
    settle_uninvoiced(tx, customer, &ending).await
}

/// The bills of both sides of a plan change.
fn handover(old: &Contract, new: &mut Contract, timezone: Timezone, now: Instant) -> (Bill, Option<Bill>) {
    let (mut ending, is_upgrade) =
        (Bill::new(old, Occasion::End, timezone, now), old.subscription.ending == Some(Ending::Upgrade));
    if is_upgrade {
        ending.dues.carried_metric_ids = new.plan.charges.iter().map(|charge| charge.metric_id).collect();
    }
    let pays_plan = new.plan.pay_in_advance && !(is_upgrade && new.is_in_trial(now));
    let joins = pays_plan || new.plan.has_fixed_charge_in_advance();
    (ending, (joins && !new.subscription.is_start_billed(now)).then(|| new.bill(Occasion::Start, timezone, now)))
}

/// Fees that live outside invoices: new ones for the period that begins, and an invoice for those that were paid.
async fn settle_uninvoiced(tx: &mut Tx, customer: &Customer, parts: &[Part<'_>]) -> Result<()> {
    regroup::paid_fees(tx, customer, parts).await?;
    for (contract, bill) in parts {
        advance::renew_uninvoiced(tx, customer, contract, bill).await?;
    }
    Ok(())
}

/// Issues a subscription invoice, as a draft if the customer has a grace period.
async fn invoice(tx: &mut Tx, customer: &Customer, parts: Vec<Part<'_>>) -> Result<()> {
    let mut statement = with_fees(tx, customer, parts).boxed().await?;
    invoices::issue(tx, customer, &mut statement).await
}

async fn with_fees(tx: &mut Tx, customer: &Customer, parts: Vec<Part<'_>>) -> Result<Statement> {
    let contracts: Vec<&Contract> = parts.iter().map(|(contract, _)| *contract).collect();
    let mut statement = blank(tx, customer, InvoiceType::Subscription, parts).await?;
    statement.invoice.grant_grace(&customer.terms(&*tx.catalog().await?)?);
    fill(tx, customer, &mut statement, &contracts).await.map(|()| statement)
}

/// An invoice for these bills, with what it takes from their subscriptions, but no fees yet.
async fn blank(tx: &mut Tx, customer: &Customer, invoice_type: InvoiceType, parts: Vec<Part<'_>>) -> Result<Statement> {
    let catalog = tx.catalog().await?;
    let (Contract { subscription, plan }, bill) =
        parts.last().ok_or_else(|| Error::internal("an invoice of nothing"))?;
    let mut invoice = Invoice {
        is_periodic: bill.reason == Reason::Periodic,
        purchase_order_number: subscription.purchase_order_number.clone(),
        payment_method: subscription.payment_method,
        ..Invoice::new(invoice_type, customer, plan.amount_currency, &catalog, tx.now)?
    };
    if invoice_type == InvoiceType::Subscription {
        let choices: Vec<_> = parts.iter().map(|(contract, _)| &contract.subscription.custom_sections).collect();
        invoice.choose_sections(&choices, customer, &catalog);
    }
    Ok(Statement::new(invoice, parts.into_iter().map(|(_, bill)| bill).collect(), Vec::new()))
}
