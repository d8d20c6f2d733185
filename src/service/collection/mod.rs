//! Collecting money through Stripe.
//!
//! No call runs inside a transaction. What is to be done is committed first, then Stripe is called, and the outcome
//! is recorded in a new transaction under the customer's lock. This module has the points at which billing calls in.

pub mod accounts;
pub mod attempt;
pub mod bank_details;
pub mod charge;
pub mod events;
pub mod holds;
pub mod links;
pub mod notices;
mod outcome;
pub mod refunds;

use chrono::TimeDelta;

use super::calls;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, InvoiceType};
use crate::domain::payable::{Payable, PayableId};
use crate::domain::payment::Payment;
use crate::domain::payment_method::PaymentChoice;
use crate::domain::provider_call::{Call, Chore};
use crate::domain::wallet::TransactionSource;
use crate::store::{self, Tx};
use crate::stripe::forms::Payer;

/// Time for a customer to pay through a link, or for news of a charge to arrive, before the next charge.
const HEAD_START: TimeDelta = TimeDelta::minutes(10);

/// The customer as Stripe knows it, if it has an account there.
async fn payer(tx: &mut Tx, customer: &Customer) -> Result<Option<Payer>> {
    let catalog = tx.catalog().await?;
    let Some((link, provider)) = customer.connection(&catalog) else { return Ok(None) };
    let Some(account_id) = link.customer_id.clone() else { return Ok(None) };
    Ok(Some(Payer {
        organization_id: tx.tenant.id,
        organization_name: catalog.organization.name.clone(),
        entity: customer.entity(&catalog)?.clone(),
        provider: provider.clone(),
        customer: customer.clone(),
        account_id,
        method_types: link.method_types.clone(),
    }))
}

/// Has a newly issued invoice of the locked customer collected.
pub async fn start(tx: &mut Tx, customer: &Customer, invoice: &Invoice) -> Result<()> {
    let payable = PayableId::Invoice(invoice.id);
    if customer.provider.is_none() || invoice.skips_provider || invoice.amount_to_collect().is_zero() {
        // The attempt finds nothing to charge, and so ends the wait of the subscription.
        let is_awaited = invoice.gates_subscription() && invoice.awaits_payment();
        let attempt = Call::Collect { payable, choice: None };
        return if is_awaited { calls::enqueue(tx, customer.id, attempt).await } else { Ok(()) };
    }
    bank_details::order_if_lacking(tx, customer).await?;
    let waits = store::payments::uses_links(tx).await? && !is_urgent(tx, invoice).await?;
    let delay = if waits { HEAD_START } else { TimeDelta::zero() };
    collect_after(tx, customer, payable, None, delay).await
}

/// Nobody is about to pay these through a link: a subscription or an automatic top-up waits for them.
async fn is_urgent(tx: &mut Tx, invoice: &Invoice) -> Result<bool> {
    match invoice.invoice_type {
        InvoiceType::Credit => Ok(store::wallets::purchase(tx, invoice.id).await?.source != TransactionSource::Manual),
        _ => Ok(invoice.gates_subscription()),
    }
}

/// Has what is due collected, with this method in place of the usual one.
pub async fn collect(
    tx: &mut Tx,
    customer: &Customer,
    payable: PayableId,
    choice: Option<PaymentChoice>,
) -> Result<()> {
    collect_after(tx, customer, payable, choice, TimeDelta::zero()).await
}

async fn collect_after(
    tx: &mut Tx,
    customer: &Customer,
    payable: PayableId,
    choice: Option<PaymentChoice>,
    delay: TimeDelta,
) -> Result<()> {
    if customer.provider.is_none() {
        return Ok(());
    }
    calls::enqueue_after(tx, customer.id, Call::Collect { payable, choice }, delay).await
}

/// Whether a charge that would pay any of it may still succeed.
pub async fn is_under_way(tx: &mut Tx, payable: &Payable) -> Result<bool> {
    Ok(store::payments::touching(tx, payable).await?.iter().any(Payment::is_under_way))
}

/// After what is due on an invoice of the locked customer may have fallen: takes back the ways to pay the old amount.
pub async fn amount_changed(tx: &mut Tx, invoice: &Invoice) -> Result<()> {
    if tx.catalog().await?.payment_providers.with_deleted().is_empty() {
        return Ok(());
    }
    links::withdraw_stale(tx, invoice).await?;
    for payment in store::payments::of_invoices(tx, vec![invoice.id]).await? {
        if payment.is_under_way() {
            let mut payable = store::payments::payable(tx, payment.payable()).await?;
            payable.take_over(invoice);
            if payable.is_overpaid_by(payment.amount_cents) {
                cancel_if_waiting(tx, &payment).await?;
            }
        }
    }
    Ok(())
}

/// Cancels a charge that is still open at Stripe. One that can no longer be canceled is recorded when it ends.
async fn cancel_if_waiting(tx: &mut Tx, payment: &Payment) -> Result<()> {
    let Some(charge) = payment.charge.as_ref().filter(|_| payment.is_under_way()) else { return Ok(()) };
    let Some(id) = charge.intent_id.clone() else { return Ok(()) };
    calls::enqueue(
        tx,
        payment.customer_id,
        Call::Tidy { provider_id: charge.provider_id, chore: Chore::CancelIntent { id } },
    )
    .await
}
