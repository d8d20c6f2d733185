//! Payments.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::page::{Page, Paging};
use crate::domain::payment::Payment;

record!(Payment, "payments", "payment");

pub async fn list(
    tx: &mut Tx,
    external_customer_id: Option<&str>,
    invoice_id: Option<Id>,
    paging: Paging,
) -> Result<Page<Payment>> {
    Select::new(tx)
        .of_customer(external_customer_id)
        .maybe("invoice_id = $?", invoice_id)
        .newest_first()
        .page(tx, paging)
        .await
}
