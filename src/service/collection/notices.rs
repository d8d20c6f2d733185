//! Announces what went wrong at the provider. These webhooks carry no stored object: their details are all of them.

use serde_json::{Value, json};

use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, InvoiceType};
use crate::domain::payable::Payable;
use crate::domain::payment_provider::ProviderType;
use crate::store::{self, Tx};
use crate::stripe::Refusal;

/// The keys of several objects as one.
fn keys(objects: impl IntoIterator<Item = Value>) -> Value {
    objects.into_iter().filter_map(|object| object.as_object().cloned()).flatten().collect()
}

pub fn provider_error(refusal: &Refusal) -> Value {
    json!({"message": refusal.message, "error_code": refusal.code})
}

/// Announces a payload that names the customer and its provider, beside its `own` keys.
pub async fn announce(tx: &mut Tx, topic: Topic, subject_id: Id, customer: &Customer, own: Value) -> Result<()> {
    let catalog = tx.catalog().await?;
    let connection = customer.connection(&catalog);
    let common = json!({
        "lago_customer_id": customer.id,
        "external_customer_id": customer.external_id,
        "provider_customer_id": connection.map(|(link, _)| &link.customer_id),
        "payment_provider": connection.map(|_| ProviderType::Stripe),
        "payment_provider_code": connection.map(|(_, provider)| &provider.code),
    });
    tx.announce_with(topic, subject_id, keys([common, own]));
    Ok(())
}

pub async fn customer_refused(tx: &mut Tx, customer: &Customer, refusal: &Refusal) -> Result<()> {
    announce(
        tx,
        Topic::CustomerProviderError,
        customer.id,
        customer,
        json!({"provider_error": provider_error(refusal)}),
    )
    .await
}

pub async fn no_provider(tx: &mut Tx, customer: &Customer, invoice: &Invoice) -> Result<()> {
    let details = json!({"code": "customer_must_have_payment_provider"});
    let own = json!({"lago_invoice_id": invoice.id, "provider_error": null, "error_details": details});
    announce(tx, Topic::InvoicePaymentFailure, invoice.id, customer, own).await
}

pub async fn payment_refused(tx: &mut Tx, customer: &Customer, payable: &Payable, refusal: &Refusal) -> Result<()> {
    let error = provider_error(refusal);
    match payable {
        Payable::Request(request, _) => {
            let own = json!({"lago_payment_request_id": request.id, "lago_invoice_ids": request.invoice_ids, "provider_error": error});
            announce(tx, Topic::PaymentRequestFailure, request.id, customer, own).await
        }
        Payable::Invoice(invoice) => {
            if invoice.invoice_type == InvoiceType::Credit {
                let id = store::wallets::purchase(tx, invoice.id).await?.id;
                let own = json!({"lago_wallet_transaction_id": id, "provider_error": error});
                announce(tx, Topic::WalletTransactionPaymentFailure, id, customer, own).await?;
                if !invoice.is_visible() {
                    return Ok(());
                }
            }
            let own = json!({"lago_invoice_id": invoice.id, "provider_error": error, "error_details": refusal});
            announce(tx, Topic::InvoicePaymentFailure, invoice.id, customer, own).await
        }
    }
}
