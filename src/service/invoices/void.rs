//! Voiding an invoice. Its amounts and number stay, and its period is not billed again.

use serde::Deserialize;
use utoipa::ToSchema;

use super::{lock, save};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::credit_note::Parts;
use crate::domain::error::{Error, Result};
use crate::domain::input::{Edit, Flag, Integer};
use crate::domain::invoice::{Invoice, InvoiceStatus};
use crate::service::{collection, coupons, credit_notes, wallets};
use crate::store::Tx;

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct VoidInput {
    /// Gives back the two amounts through a credit note, in place of refilling wallets.
    pub generate_credit_note: Flag,
    pub credit_amount: Integer,
    pub refund_amount: Integer,
}

pub async fn void(tx: &mut Tx, id: Id, input: VoidInput) -> Result<Invoice> {
    let (customer, mut invoice) = lock(tx, id).await?;
    if invoice.status != InvoiceStatus::Finalized {
        return Err(Error::NotAllowed("not_voidable"));
    }
    if input.generate_credit_note.is_true() {
        let (mut edit, mut credit, mut refund) = (Edit::updating(), None, None);
        edit.optional_cents("credit_amount", input.credit_amount, 0, &mut credit);
        edit.optional_cents("refund_amount", input.refund_amount, 0, &mut refund);
        edit.finish()?;
        let parts = Parts { refund: refund.unwrap_or_default(), ..Parts::credit(credit.unwrap_or_default()) };
        credit_notes::for_void(tx, invoice.clone(), parts).await?;
    } else {
        wallets::give_back(tx, &invoice).await?;
    }
    coupons::give_back(tx, &invoice).await?;
    (invoice.status, invoice.voided_at) = (InvoiceStatus::Voided, Some(tx.now));
    tx.announce(Topic::InvoiceVoided, id);
    collection::amount_changed(tx, &invoice).await?;
    save(tx, &customer, &mut invoice).await.map(|()| invoice)
}
