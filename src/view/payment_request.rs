//! Payment requests.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::customer::CustomerView;
use super::invoice::InvoiceView;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, PaymentStatus};
use crate::domain::money::Cents;
use crate::domain::payment_request::PaymentRequest;
use crate::domain::wire::Seconds;
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct PaymentRequestView {
    lago_id: Uuid,
    email: Option<String>,
    amount_cents: Cents,
    amount_currency: Currency,
    payment_status: PaymentStatus,
    created_at: Seconds,
    customer: CustomerView,
    invoices: Vec<InvoiceView>,
}

impl PaymentRequestView {
    pub async fn one(tx: &mut Tx, request: PaymentRequest) -> Result<Self> {
        Self::all(tx, &[request]).await?.pop().ok_or(Error::NotFound("payment_request"))
    }

    pub async fn all(tx: &mut Tx, requests: &[PaymentRequest]) -> Result<Vec<Self>> {
        let customer_ids: Vec<_> = requests.iter().map(|request| request.customer_id).collect();
        let invoice_ids: Vec<_> = requests.iter().flat_map(|request| request.invoice_ids.clone()).collect();
        let (catalog, customers) = (tx.catalog().await?, store::get_all::<Customer>(tx, customer_ids).await?);
        let invoices = store::get_all::<Invoice>(tx, invoice_ids).await?;
        let view = |request: &PaymentRequest| {
            let customer = customers.get(&request.customer_id).ok_or(Error::NotFound("customer"))?;
            let own = request.invoice_ids.iter().filter_map(|id| invoices.get(id));
            Ok(Self {
                lago_id: request.id,
                email: request.email.clone(),
                amount_cents: request.amount_cents,
                amount_currency: request.currency,
                payment_status: request.payment_status,
                created_at: Seconds(request.created_at),
                customer: CustomerView::embedded(customer, &catalog)?,
                invoices: own.map(|invoice| InvoiceView::new(invoice, customer, &catalog)).collect::<Result<_>>()?,
            })
        };
        requests.iter().map(view).collect()
    }
}
