//! Purchases of credits, which follow their invoices. The caller holds the customer's lock.

use futures_util::FutureExt;

use super::{ledger, refresh_soon};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::credit_note::{CreditItem, CreditNote, Parts};
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, InvoiceStatus, PaymentStatus};
use crate::domain::job::Job;
use crate::domain::wallet::{TransactionKind, TransactionStatus, Wallet, WalletTransaction};
use crate::service::{customers, invoices};
use crate::store::{self, Tx};

/// Stores a pending purchase with its invoice.
pub(super) async fn sell(
    tx: &mut Tx,
    customer: &Customer,
    wallet: &Wallet,
    purchase: &WalletTransaction,
) -> Result<()> {
    let mut statement = purchase.statement(wallet, customer, &*tx.catalog().await?)?;
    store::insert(tx, &WalletTransaction { invoice_id: Some(statement.invoice.id), ..purchase.clone() }).await?;
    invoices::issue(tx, customer, &mut statement).boxed().await
}

/// Settles or fails the purchase of an invoice whose payment status has just changed. What has settled stays so.
pub async fn follow_payment(tx: &mut Tx, invoice: &Invoice) -> Result<()> {
    let mut purchase = store::wallets::purchase(tx, invoice.id).await?;
    // An invoice that was offset has succeeded without being paid.
    let is_paid = invoice.payment_status == PaymentStatus::Succeeded && invoice.offset_amount_cents.is_zero();
    match purchase.status {
        TransactionStatus::Pending | TransactionStatus::Failed if is_paid => settle(tx, invoice, &mut purchase).await?,
        TransactionStatus::Pending if invoice.payment_status != PaymentStatus::Pending => purchase.fail(tx.now),
        _ => return Ok(()),
    }
    tx.announce(Topic::WalletTransactionUpdated, purchase.id);
    store::update(tx, &purchase).await
}

async fn settle(tx: &mut Tx, invoice: &Invoice, purchase: &mut WalletTransaction) -> Result<()> {
    let mut wallet = store::get(tx, purchase.wallet_id).await?;
    ledger::settle(tx, &mut wallet, purchase).await?;
    if invoice.status == InvoiceStatus::Open {
        store::work::enqueue(tx, Job::RevealPurchase { invoice_id: invoice.id }).await?;
    }
    refresh_soon(tx, invoice.customer_id).await
}

/// Finalizes a purchase invoice that was hidden until it was paid. It is dated, and due, today.
pub async fn reveal(tx: &mut Tx, invoice_id: Id) -> Result<()> {
    let (customer, mut invoice) = invoices::lock_any(tx, invoice_id).await?;
    if invoice.status != InvoiceStatus::Open {
        return Ok(());
    }
    let today = customers::timezone(tx, &customer).await?.date(tx.now);
    (invoice.issuing_date, invoice.payment_due_date) = (today, today);
    invoices::conclude(tx, &customer, &mut invoice).await?;
    invoices::save(tx, &customer, &mut invoice).await
}

/// Refuses what a credit note may not do to a purchase invoice. An estimate has no parts.
pub async fn check_note(tx: &mut Tx, invoice: &Invoice, items: &[CreditItem], parts: Option<Parts>) -> Result<()> {
    let purchase = store::wallets::purchase(tx, invoice.id).await?;
    purchase.check_note(&store::get(tx, purchase.wallet_id).await?, invoice, items, parts)
}

/// Takes the credits that a stored note refunds out of their purchase.
pub async fn refund(tx: &mut Tx, note: &CreditNote) -> Result<()> {
    let purchase = store::wallets::purchase(tx, note.invoice_id).await?;
    let amount = note.refund_amount_cents.min(purchase.remaining_cents.unwrap_or_default());
    if !amount.is_positive() {
        return Ok(());
    }
    let mut wallet = store::get(tx, purchase.wallet_id).await?;
    let mut void = WalletTransaction::new(&wallet, TransactionKind::Voided, amount, tx.now);
    void.credit_note_id = Some(note.id);
    ledger::withdraw(tx, &mut wallet, &mut void, vec![purchase]).await?;
    refresh_soon(tx, note.customer_id).await
}
