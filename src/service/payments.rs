//! Payments that were made by hand.

use super::invoices;
use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::payment::{Payment, PaymentInput};
use crate::store::{self, Tx};

pub async fn record(tx: &mut Tx, input: PaymentInput) -> Result<Payment> {
    let (invoice_id, amount) = input.target()?;
    let (customer, mut invoice) = invoices::lock_any(tx, invoice_id).await?;
    let payment = input.payment(&invoice, amount, tx.now)?;
    store::insert(tx, &payment).await?;
    tx.announce(Topic::PaymentRecorded, payment.id);
    invoice.paid_amount_cents += amount;
    invoices::settle_if_paid(tx, &customer, &mut invoice).await.map(|()| payment)
}
