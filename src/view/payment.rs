//! Payments.

use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Invoice;
use crate::domain::money::Cents;
use crate::domain::payment::{Payment, PaymentState};
use crate::domain::payment_request::PaymentRequest;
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
    status: String,
    payment_status: PaymentState,
    r#type: &'static str,
    reference: Option<String>,
    payment_provider_code: Option<String>,
    payment_provider_type: Option<&'static str>,
    external_payment_id: Option<String>,
    provider_payment_id: Option<String>,
    provider_customer_id: Option<String>,
    payment_method_id: Option<Uuid>,
    next_action: Value,
    created_at: Seconds,
}

impl PaymentView {
    pub async fn one(tx: &mut Tx, payment: Payment) -> Result<Self> {
        Self::all(tx, &[payment]).await?.pop().ok_or(Error::NotFound("payment"))
    }

    pub async fn all(tx: &mut Tx, payments: &[Payment]) -> Result<Vec<Self>> {
        let ids = |id: fn(&Payment) -> Option<Id>| payments.iter().filter_map(id).collect::<Vec<_>>();
        let customers = store::get_all::<Customer>(tx, ids(|payment| Some(payment.customer_id))).await?;
        let requests = store::get_all::<PaymentRequest>(tx, ids(|payment| payment.request_id)).await?;
        let invoice_ids = |payment: &Payment| match payment.request_id.and_then(|id| requests.get(&id)) {
            Some(request) => request.invoice_ids.clone(),
            None => Vec::from_iter(payment.invoice_id),
        };
        let all_ids: Vec<Id> = payments.iter().flat_map(invoice_ids).collect();
        let (catalog, invoices) = (tx.catalog().await?, store::get_all::<Invoice>(tx, all_ids).await?);
        let view = |payment: &Payment| {
            let own: Vec<_> = invoice_ids(payment).iter().filter_map(|id| invoices.get(id)).collect();
            Self::new(payment, &own, customers.get(&payment.customer_id).ok_or(Error::NotFound("customer"))?, &catalog)
        };
        payments.iter().map(view).collect()
    }

    fn new(payment: &Payment, invoices: &[&Invoice], customer: &Customer, catalog: &Catalog) -> Result<Self> {
        let charge = payment.charge.as_ref();
        let provider =
            charge.map(|charge| catalog.payment_providers.get_even_deleted(charge.provider_id)).transpose()?;
        let intent_id = charge.and_then(|charge| charge.intent_id.clone());
        Ok(Self {
            lago_id: payment.id,
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            invoice_ids: invoices.iter().map(|invoice| invoice.id).collect(),
            invoice_numbers: invoices.iter().map(|invoice| invoice.number.clone()).collect(),
            lago_payable_id: payment.payable().id(),
            payable_type: payment.payable().kind(),
            amount_cents: payment.amount_cents,
            amount_currency: payment.currency,
            status: payment.status().to_owned(),
            payment_status: payment.state,
            r#type: if charge.is_some() { "provider" } else { "manual" },
            reference: payment.reference.clone(),
            payment_provider_code: provider.map(|provider| provider.code.clone()),
            // Lago shows the name of its class here.
            payment_provider_type: charge.map(|_| "PaymentProviders::StripeProvider"),
            external_payment_id: intent_id.clone(),
            provider_payment_id: intent_id,
            provider_customer_id: charge.map(|charge| charge.account_id.clone()),
            payment_method_id: charge.and_then(|charge| charge.method_id),
            next_action: charge.and_then(|charge| charge.next_action.clone()).unwrap_or(Value::Object(Map::new())),
            created_at: Seconds(payment.created_at),
        })
    }
}
