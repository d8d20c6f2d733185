//! The two ends of an invoice that is hidden until it is paid.

use super::issue::conclude;
use super::save;
use crate::domain::Id;
use crate::domain::credit_note::CreditNote;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{CreditKind, Invoice, InvoiceStatus};
use crate::service::{collection, coupons, wallets};
use crate::store::{self, Tx};

/// Finalizes it, dated today.
pub async fn reveal(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    invoice.end_grace(&customer.terms(&*tx.catalog().await?)?, tx.now);
    conclude(tx, customer, invoice).await?;
    save(tx, customer, invoice).await
}

/// Hides it for good. The customer never saw it, so it gets back all that was deducted.
pub async fn close(tx: &mut Tx, customer: &Customer, id: Id) -> Result<()> {
    let mut statement = store::invoices::statement(tx, id).await?;
    statement.invoice.status = InvoiceStatus::Closed;
    save(tx, customer, &mut statement.invoice).await?;
    for credit in statement.credits.iter().filter(|credit| credit.kind == CreditKind::CreditNote) {
        let mut note: CreditNote = store::get(tx, credit.source_id).await?;
        note.restore(credit.amount_cents);
        store::update(tx, &CreditNote { updated_at: tx.now, ..note }).await?;
    }
    coupons::give_back(tx, &statement.invoice).await?;
    wallets::give_back(tx, &statement.invoice).await?;
    store::invoices::delete_lines(tx, id).await?;
    collection::amount_changed(tx, &statement.invoice).await
}
