//! Invoices: finding and saving one. The submodules hold the use cases.

mod drafts;
mod hidden;
mod issue;
mod settlement;
mod void;

pub use self::drafts::{delete, finalize, finalize_all, redate_all, refresh, refresh_all, refresh_on, refresh_using};
pub use self::hidden::{close, reveal};
pub use self::issue::{add_up, conclude, create_one_off, issue};
pub use self::settlement::{InvoiceUpdate, lose_dispute, retry_payment, set_payment_status, settle_if_paid, update};
pub use self::void::{VoidInput, void};
use super::{agenda, customers};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Invoice;
use crate::store::{self, Tx};

/// An invoice in any status, with its customer locked.
pub async fn lock_any(tx: &mut Tx, id: Id) -> Result<(Customer, Invoice)> {
    let unlocked: Invoice = store::get(tx, id).await?;
    Ok((agenda::lock_by_id(tx, unlocked.customer_id).await?, store::get(tx, id).await?))
}

/// An invoice that the API shows, with its customer locked.
pub async fn lock(tx: &mut Tx, id: Id) -> Result<(Customer, Invoice)> {
    Some(lock_any(tx, id).await?).filter(|(_, invoice)| invoice.is_visible()).ok_or(Error::NotFound("invoice"))
}

/// Saves a changed invoice of the locked customer, and books its next attention.
pub async fn save(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    touch(tx, customer, invoice).await?;
    store::update(tx, invoice).await
}

async fn touch(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    invoice.touch(customers::timezone(tx, customer).await?, tx.now);
    agenda::wake(tx, customer, invoice.due_at).await
}

/// Finalizes the drafts whose grace period is over, and marks what is overdue.
pub async fn attend(tx: &mut Tx, customers: &[Customer]) -> Result<()> {
    let is_due = |invoice: &Invoice, tx: &Tx| invoice.deadline().is_some_and(|deadline| deadline <= tx.now);
    let ids = customers.iter().map(|customer| customer.id).collect();
    for mut invoice in store::invoices::past_deadline(tx, ids).await? {
        let customer = customers.iter().find(|customer| customer.id == invoice.customer_id);
        let customer = customer.ok_or(Error::NotFound("customer"))?;
        if invoice.is_draft() && is_due(&invoice, tx) {
            invoice = drafts::finalize_locked(tx, customer, invoice).await?.invoice;
        }
        if is_due(&invoice, tx) {
            // Finalizing another invoice may have changed this one, through a credit note.
            let mut invoice = Invoice { payment_overdue: true, ..store::get(tx, invoice.id).await? };
            tx.announce(Topic::InvoiceOverdue, invoice.id);
            save(tx, customer, &mut invoice).await?;
        }
    }
    Ok(())
}
