//! Carries what Stripe says of an intent to the payment and to what it pays. Answers and events both end here,
//! in any order and any number of times: success is final, and each change has its effect once.

use serde_json::json;

use super::{cancel_if_waiting, is_under_way, refunds};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, InvoiceStatus, PaymentStatus};
use crate::domain::payable::Payable;
use crate::domain::payment::{Payment, PaymentState};
use crate::domain::payment_method::PaymentMethod;
use crate::domain::payment_request::PaymentRequest;
use crate::domain::provider_call::{Call, Chore};
use crate::service::{calls, invoices, payments, subscriptions};
use crate::store::{self, Tx};
use crate::stripe::Intent;
use crate::view::payment_method::PaymentMethodView;

/// How far the failure of a request's payment goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Stripe refused the call: only the request fails.
    Payable,
    /// The intent failed: so do the request's invoices.
    Invoices,
}

/// Saves a payment of the locked customer with the intent's state.
pub async fn apply(tx: &mut Tx, customer: &Customer, mut payment: Payment, intent: &Intent) -> Result<()> {
    let has_moved = payment.note_intent(&intent.id, intent.state(), &intent.status, intent.next_action.clone());
    store::update(tx, &payment).await?;
    if !has_moved {
        return Ok(());
    }
    let payable = store::payments::payable(tx, payment.payable()).await?;
    match payment.state {
        PaymentState::Succeeded => succeed(tx, customer, &payment, payable).await,
        PaymentState::Failed => fail(tx, customer, payable, Reach::Invoices).await,
        _ if payable.is_overpaid_by(payment.amount_cents) => cancel_if_waiting(tx, &payment).await,
        _ => {
            if intent.status == "requires_action" {
                tx.announce(Topic::PaymentRequiresAction, payment.id);
            }
            mark_unpaid(tx, customer, payable.invoices(), PaymentStatus::Pending).await
        }
    }
}

async fn succeed(tx: &mut Tx, customer: &Customer, payment: &Payment, payable: Payable) -> Result<()> {
    announce_success(tx, customer, payment).await?;
    match payable {
        Payable::Invoice(invoice) if matches!(invoice.status, InvoiceStatus::Closed | InvoiceStatus::Voided) => {
            return refunds::give_back(tx, payment, &invoice).await;
        }
        Payable::Invoice(invoice) => pay_invoice(tx, customer, payment, *invoice).await?,
        Payable::Request(request, invoices) => {
            mark_request(tx, request, PaymentStatus::Succeeded, true).await?;
            for mut invoice in invoices.into_iter().filter(Invoice::awaits_payment) {
                invoice.paid_amount_cents += invoice.amount_due();
                mark(tx, customer, &mut invoice, PaymentStatus::Succeeded).await?;
            }
        }
    }
    payments::issue_receipt(tx, customer, payment).await
}

async fn announce_success(tx: &mut Tx, customer: &Customer, payment: &Payment) -> Result<()> {
    let method_id = payment.charge.as_ref().and_then(|charge| charge.method_id);
    let (catalog, methods) = (tx.catalog().await?, store::get_all::<PaymentMethod>(tx, method_id).await?);
    let view = methods.values().next().map(|method| PaymentMethodView::new(method, customer, &catalog)).transpose()?;
    tx.announce_with(
        Topic::PaymentSucceeded,
        payment.id,
        view.map_or(json!({}), |view| json!({"payment_method": view})),
    );
    Ok(())
}

/// The money counts even if the invoice was paid in the meantime, so that it shows and can be refunded.
async fn pay_invoice(tx: &mut Tx, customer: &Customer, payment: &Payment, mut invoice: Invoice) -> Result<()> {
    let was_gate = invoice.gates_subscription();
    invoice.paid_amount_cents += payment.amount_cents;
    invoices::settle_if_paid(tx, customer, &mut invoice).await?;
    subscriptions::follow_payment(tx, customer, &mut invoice).await?;
    let Some((provider_id, id)) = payment.intent().filter(|_| was_gate) else { return Ok(()) };
    let chore = Chore::DescribeIntent { id: id.to_owned(), description: invoice.number };
    calls::enqueue(tx, customer.id, Call::Tidy { provider_id, chore }).await
}

/// After a payment has failed. While another may still succeed, nothing else does.
pub async fn fail(tx: &mut Tx, customer: &Customer, payable: Payable, reach: Reach) -> Result<()> {
    if payable.payment_status() == PaymentStatus::Succeeded || is_under_way(tx, &payable).await? {
        return Ok(());
    }
    if let Payable::Request(request, _) = &payable {
        mark_request(tx, request.clone(), PaymentStatus::Failed, reach == Reach::Invoices).await?;
        if reach == Reach::Payable {
            return Ok(());
        }
    }
    mark_unpaid(tx, customer, payable.invoices(), PaymentStatus::Failed).await
}

async fn mark_unpaid(tx: &mut Tx, customer: &Customer, invoices: &[Invoice], status: PaymentStatus) -> Result<()> {
    for invoice in invoices.iter().filter(|invoice| invoice.awaits_payment() && invoice.payment_status != status) {
        mark(tx, customer, &mut invoice.clone(), status).await?;
    }
    Ok(())
}

pub async fn mark(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice, status: PaymentStatus) -> Result<()> {
    invoices::set_payment_status(tx, customer, invoice, status).await?;
    subscriptions::follow_payment(tx, customer, invoice).await
}

async fn mark_request(tx: &mut Tx, request: PaymentRequest, status: PaymentStatus, announces: bool) -> Result<()> {
    if announces && request.payment_status != status {
        tx.announce(Topic::PaymentRequestStatusUpdated, request.id);
    }
    store::update(tx, &PaymentRequest { payment_status: status, ..request }).await
}
