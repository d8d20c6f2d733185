//! Payments that were made by hand, and the receipts of all payments.

use super::{invoices, subscriptions};
use crate::domain::announcement::Topic;
use crate::domain::customer::{AccountType, Customer};
use crate::domain::error::{Result, ensure};
use crate::domain::payment::{Payment, PaymentInput, PaymentState};
use crate::domain::payment_receipt::PaymentReceipt;
use crate::store::{self, Tx};

pub async fn record(tx: &mut Tx, input: PaymentInput) -> Result<Payment> {
    let (invoice_id, amount) = input.target()?;
    let (customer, mut invoice) = invoices::lock_any(tx, invoice_id).await?;
    let payment = input.payment(&invoice, amount, tx.now)?;
    let earlier = store::payments::of_invoices(tx, vec![invoice_id]).await?;
    let is_requested = earlier.iter().any(|other| other.request_id.is_some() && other.state == PaymentState::Succeeded);
    ensure(!is_requested, "base", "payment_request_is_already_succeeded")?;

    store::insert(tx, &payment).await?;
    tx.announce(Topic::PaymentRecorded, payment.id);
    issue_receipt(tx, &customer, &payment).await?;
    invoice.paid_amount_cents += amount;
    invoices::settle_if_paid(tx, &customer, &mut invoice).await?;
    subscriptions::follow_payment(tx, &customer, &mut invoice).await.map(|()| payment)
}

/// For a payment of the locked customer that has just succeeded. Partners get none.
pub async fn issue_receipt(tx: &mut Tx, customer: &Customer, payment: &Payment) -> Result<()> {
    if customer.account_type == AccountType::Partner {
        return Ok(());
    }
    let earlier = store::payments::count_receipts(tx, customer.id).await?;
    let receipt = PaymentReceipt::new(customer, payment.id, earlier + 1, tx.now);
    tx.announce(Topic::PaymentReceiptCreated, receipt.id);
    store::insert(tx, &receipt).await
}
