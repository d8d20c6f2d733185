//! Payments.

use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::Id;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Invoice;
use crate::domain::money::Cents;
use crate::domain::payment::Payment;
use crate::domain::wire::Seconds;
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct PaymentView {
    lago_id: Uuid,
    lago_customer_id: Uuid,
    external_customer_id: String,
    invoice_ids: Vec<Uuid>,
    invoice_numbers: Vec<String>,
    lago_payable_id: Uuid,
    payable_type: &'static str,
    amount_cents: Cents,
    amount_currency: Currency,
    status: &'static str,
    payment_status: &'static str,
    r#type: &'static str,
    reference: Option<String>,
    payment_provider_code: Option<String>,
    payment_provider_type: Option<String>,
    external_payment_id: Option<String>,
    provider_payment_id: Option<String>,
    provider_customer_id: Option<String>,
    next_action: Value,
    created_at: Seconds,
}

impl PaymentView {
    pub async fn one(tx: &mut Tx, payment: Payment) -> Result<Self> {
        Self::all(tx, &[payment]).await?.pop().ok_or(Error::NotFound("payment"))
    }

    pub async fn all(tx: &mut Tx, payments: &[Payment]) -> Result<Vec<Self>> {
        let ids = |id: fn(&Payment) -> Id| payments.iter().map(id).collect::<Vec<_>>();
        let customers = store::get_all::<Customer>(tx, ids(|payment| payment.customer_id)).await?;
        let invoices = store::get_all::<Invoice>(tx, ids(|payment| payment.invoice_id)).await?;
        let view = |payment: &Payment| {
            let owners = invoices.get(&payment.invoice_id).zip(customers.get(&payment.customer_id));
            owners.map(|(invoice, customer)| Self::new(payment, invoice, customer)).ok_or(Error::NotFound("invoice"))
        };
        payments.iter().map(view).collect()
    }

    fn new(payment: &Payment, invoice: &Invoice, customer: &Customer) -> Self {
        Self {
            lago_id: payment.id,
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            invoice_ids: vec![invoice.id],
            invoice_numbers: vec![invoice.number.clone()],
            lago_payable_id: invoice.id,
            payable_type: "Invoice",
            amount_cents: payment.amount_cents,
            amount_currency: payment.currency,
            status: "succeeded",
            payment_status: "succeeded",
            r#type: "manual",
            reference: payment.reference.clone(),
            payment_provider_code: None,
            payment_provider_type: None,
            external_payment_id: None,
            provider_payment_id: None,
            provider_customer_id: None,
            next_action: Value::Object(Map::new()),
            created_at: Seconds(payment.created_at),
        }
    }
}
