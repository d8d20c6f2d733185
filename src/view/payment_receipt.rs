//! Payment receipts.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::payment::PaymentView;
use crate::domain::error::{Error, Result};
use crate::domain::link::Target;
use crate::domain::payment::Payment;
use crate::domain::payment_receipt::PaymentReceipt;
use crate::domain::wire::Seconds;
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct PaymentReceiptView {
    lago_id: Uuid,
    number: String,
    file_url: String,
    payment: PaymentView,
    created_at: Seconds,
}

impl PaymentReceiptView {
    pub async fn one(tx: &mut Tx, receipt: PaymentReceipt) -> Result<Self> {
        Self::all(tx, &[receipt]).await?.pop().ok_or(Error::NotFound("payment_receipt"))
    }

    pub async fn all(tx: &mut Tx, receipts: &[PaymentReceipt]) -> Result<Vec<Self>> {
        let ids: Vec<_> = receipts.iter().map(|receipt| receipt.payment_id).collect();
        let mut found = store::get_all::<Payment>(tx, ids.clone()).await?;
        let payments =
            ids.iter().map(|id| found.remove(id).ok_or(Error::NotFound("payment"))).collect::<Result<Vec<_>>>()?;
        let links = tx.links().await?;
        let view = |(receipt, payment): (&PaymentReceipt, PaymentView)| Self {
            lago_id: receipt.id,
            number: receipt.number.clone(),
            file_url: links.pdf(Target::Receipt, receipt.id, &receipt.number),
            payment,
            created_at: Seconds(receipt.created_at),
        };
        Ok(receipts.iter().zip(PaymentView::all(tx, &payments).await?).map(view).collect())
    }
}
