//! Fees that are on no invoice. The client collects them, and says how that went.

use super::agenda;
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::domain::fee::Fee;
use crate::domain::input::{Edit, Text};
use crate::store::{self, Tx};

pub async fn set_status(tx: &mut Tx, id: Id, payment_status: Text) -> Result<Fee> {
    if payment_status.is_absent() {
        return store::fees::require(tx, id).await;
    }
    let mut fee = lock_uninvoiced(tx, id).await?;
    let (mut edit, mut status) = (Edit::updating(), fee.payment_status);
    edit.choice("payment_status", payment_status, &mut status);
    edit.finish()?;
    fee.set_status(status, tx.now);
    store::update(tx, &fee).await.map(|()| fee)
}

pub async fn delete(tx: &mut Tx, id: Id) -> Result<Fee> {
    let fee = Fee { deleted_at: Some(tx.now), ..lock_uninvoiced(tx, id).await? };
    store::update(tx, &fee).await.map(|()| fee)
}

async fn lock_uninvoiced(tx: &mut Tx, id: Id) -> Result<Fee> {
    let customer_id = store::fees::require(tx, id).await?.customer_id;
    agenda::lock_by_id(tx, customer_id).await?;
    let fee = store::fees::require(tx, id).await?;
    if fee.invoice_id.is_some() { Err(Error::NotAllowed("invoiced_fee")) } else { Ok(fee) }
}
