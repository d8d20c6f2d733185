//! Payment requests: one demand for several overdue invoices.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::currency::Currency;
use super::customer::Customer;
use super::error::{Error, Result};
use super::input::{Edit, List, Text};
use super::invoice::{Invoice, PaymentStatus};
use super::money::Cents;
use super::time::Instant;
use super::{Id, email, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct PaymentRequest {
    pub id: Id,
    pub customer_id: Id,
    pub billing_entity_id: Id,
    pub invoice_ids: Vec<Id>,
    pub email: Option<String>,
    pub currency: Currency,
    /// What was due when it was made.
    pub amount_cents: Cents,
    pub payment_status: PaymentStatus,
    pub created_at: Instant,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PaymentRequestInput {
    pub external_customer_id: Text,
    /// By default the customer's.
    pub email: Text,
    /// Ids that are not the customer's are left out.
    pub lago_invoice_ids: List<String>,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct PaymentRequestFilter {
    pub external_customer_id: Text,
    pub payment_status: Text,
    pub currency: Text,
    pub billing_entity_codes: List<String>,
}

impl PaymentRequest {
    pub fn new(customer: &Customer, invoices: &[Invoice], address: Text, now: Instant) -> Result<Self> {
        let first = invoices.first().ok_or(Error::NotFound("invoice"))?;
        let require = |rule: &dyn Fn(&Invoice) -> bool, code| {
            invoices.iter().all(rule).then_some(()).ok_or(Error::NotAllowed(code))
        };
        require(&|invoice| invoice.payment_overdue, "invoices_not_overdue")?;
        require(&|invoice| invoice.currency == first.currency, "invoices_have_different_currencies")?;
        require(
            &|invoice| invoice.billing_entity_id == first.billing_entity_id,
            "invoices_have_different_billing_entities",
        )?;

        let (mut edit, mut email) = (Edit::updating(), customer.email.clone());
        if address.filled().is_some() {
            email::apply(&mut edit, address, &mut email);
        }
        edit.finish()?;
        Ok(Self {
            id: new_id(),
            customer_id: customer.id,
            billing_entity_id: first.billing_entity_id,
            invoice_ids: invoices.iter().map(|invoice| invoice.id).collect(),
            email,
            currency: first.currency,
            amount_cents: invoices.iter().map(Invoice::amount_due).sum(),
            payment_status: PaymentStatus::Pending,
            created_at: now,
        })
    }
}
