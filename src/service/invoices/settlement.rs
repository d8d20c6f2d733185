//! How an invoice is paid: its payment status, disputes, and the labels that go with them.

use futures_util::FutureExt;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{lock, save};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::{Customer, CustomerMetadata, CustomerMetadataInput};
use crate::domain::error::{Error, Result, ensure};
use crate::domain::fee::FeeStatus;
use crate::domain::input::{Edit, List, Text};
use crate::domain::invoice::{Invoice, InvoiceType, PaymentStatus};
use crate::domain::payable::{Payable, PayableId};
use crate::domain::payment_method::{PaymentChoice, PaymentChoiceInput};
use crate::service::{collection, payment_methods, wallets};
use crate::store::{self, Tx};

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct InvoiceUpdate {
    /// Changes neither the amount paid nor the amount due.
    pub payment_status: Text,
    pub metadata: List<CustomerMetadataInput>,
}

pub async fn update(tx: &mut Tx, id: Id, input: InvoiceUpdate) -> Result<Invoice> {
    let (customer, mut invoice) = lock(tx, id).await?;
    if invoice.is_draft() && !input.metadata.is_absent() {
        return Err(Error::NotAllowed("metadata_on_draft_invoice"));
    }
    let (mut edit, mut status) = (Edit::updating(), invoice.payment_status);
    edit.choice("payment_status", input.payment_status, &mut status);
    edit.finish()?;
    if invoice.is_draft() && status != invoice.payment_status {
        return Err(Error::NotAllowed("payment_status_update_on_draft_invoice"));
    }
    if let Some(entries) = input.metadata.0 {
        ensure(entries.len() <= CustomerMetadata::MAX_ENTRIES, "metadata", "invalid_count")?;
        invoice.metadata = CustomerMetadata::replaced(&invoice.metadata, entries, tx.now)?;
    }
    set_payment_status(tx, &customer, &mut invoice, status).await.map(|()| invoice)
}

/// Saves the locked customer's invoice with this status, and carries a change to all that follows it.
pub async fn set_payment_status(
    tx: &mut Tx,
    customer: &Customer,
    invoice: &mut Invoice,
    status: PaymentStatus,
) -> Result<()> {
    if std::mem::replace(&mut invoice.payment_status, status) != status {
        let of_fees = match status {
            PaymentStatus::Pending => FeeStatus::Pending,
            PaymentStatus::Succeeded => FeeStatus::Succeeded,
            PaymentStatus::Failed => FeeStatus::Failed,
        };
        store::fees::set_status_on_invoice(tx, invoice.id, of_fees).await?;
        if invoice.invoice_type == InvoiceType::Credit {
            wallets::follow_payment(tx, invoice).boxed().await?;
        }
        if invoice.is_visible() {
            tx.announce(Topic::InvoicePaymentStatusUpdated, invoice.id);
        }
    }
    collection::amount_changed(tx, invoice).await?;
    save(tx, customer, invoice).await
}

/// Saves an invoice whose paid or offset amount has grown. With nothing left due, it has succeeded.
pub async fn settle_if_paid(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    let is_paid = invoice.paid_amount_cents + invoice.offset_amount_cents >= invoice.total_amount_cents;
    let status = if is_paid { PaymentStatus::Succeeded } else { invoice.payment_status };
    set_payment_status(tx, customer, invoice, status).await
}

pub async fn lose_dispute(tx: &mut Tx, id: Id) -> Result<Invoice> {
    let (customer, mut invoice) = lock(tx, id).await?;
    if invoice.is_draft() {
        return Err(Error::NotAllowed("not_disputable"));
    }
    invoice.dispute_lost_at.get_or_insert(tx.now);
    tx.announce(Topic::InvoiceDisputeLost, id);
    save(tx, &customer, &mut invoice).await.map(|()| invoice)
}

pub async fn retry_payment(tx: &mut Tx, id: Id, method: Option<&PaymentChoiceInput>) -> Result<()> {
    let (customer, invoice) = lock(tx, id).await?;
    if !invoice.awaits_payment() {
        return Err(Error::NotAllowed("invalid_status"));
    }
    if collection::is_under_way(tx, &Payable::Invoice(Box::new(invoice.clone()))).await? {
        return Err(Error::NotAllowed("payment_processor_is_currently_handling_payment"));
    }
    payment_methods::check(tx, method).await?;
    if customer.connection(&*tx.catalog().await?).is_none() {
        return collection::notices::no_provider(tx, &customer, &invoice).await;
    }
    collection::collect(tx, &customer, PayableId::Invoice(id), method.map(PaymentChoice::from)).await
}
