//! Payment requests.

use super::{agenda, collection};
use crate::domain::announcement::Topic;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Invoice;
use crate::domain::parse_id;
use crate::domain::payable::{Payable, PayableId};
use crate::domain::payment_request::{PaymentRequest, PaymentRequestInput};
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: PaymentRequestInput) -> Result<PaymentRequest> {
    let customer = agenda::require(tx, input.external_customer_id.as_str().unwrap_or_default()).await?;
    let ids: Vec<_> = input.lago_invoice_ids.items().iter().map(|id| parse_id(id)).collect();
    let found = store::get_all::<Invoice>(tx, ids).await?.into_values();
    let mut invoices: Vec<_> =
        found.filter(|invoice| invoice.customer_id == customer.id && invoice.is_visible()).collect();
    invoices.sort_by_key(|invoice| invoice.id);

    let request = PaymentRequest::new(&customer, &invoices, input.email, tx.now)?;
    if collection::is_under_way(tx, &Payable::Request(request.clone(), invoices)).await? {
        return Err(Error::NotAllowed("invoices_not_ready_for_payment_processing"));
    }
    store::insert(tx, &request).await?;
    tx.announce(Topic::PaymentRequestCreated, request.id);
    collection::collect(tx, &customer, PayableId::Request(request.id), None).await.map(|()| request)
}
