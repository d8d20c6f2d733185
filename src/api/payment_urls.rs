//! Pages at the payment provider on which a customer saves a method or pays.

use super::http::prelude::*;
use crate::domain::customer::Customer;
use crate::domain::payment_provider::ProviderType;
use crate::service::collection::{accounts, links};
use crate::store;

pub fn routes() -> Routes {
    routes![checkout, of_invoice, of_purchase]
}

answer!(CheckoutUrlAnswer { customer: CheckoutUrlView });
answer!(InvoicePaymentUrlAnswer { invoice_payment_details: InvoicePaymentUrlView });
answer!(PurchasePaymentUrlAnswer { wallet_transaction_payment_details: PurchasePaymentUrlView });

#[derive(Serialize, ToSchema)]
pub struct PayerView {
    lago_customer_id: Uuid,
    external_customer_id: String,
    payment_provider: ProviderType,
}

impl From<Customer> for PayerView {
    fn from(customer: Customer) -> Self {
        Self {
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id,
            payment_provider: ProviderType::Stripe,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct CheckoutUrlView {
    #[serde(flatten)]
    payer: PayerView,
    payment_provider_code: String,
    checkout_url: String,
}

#[derive(Serialize, ToSchema)]
pub struct InvoicePaymentUrlView {
    #[serde(flatten)]
    payer: PayerView,
    lago_invoice_id: Uuid,
    payment_url: String,
}

#[derive(Serialize, ToSchema)]
pub struct PurchasePaymentUrlView {
    #[serde(flatten)]
    payer: PayerView,
    lago_wallet_transaction_id: Uuid,
    payment_url: String,
}

/// Make a page on which the customer can save a payment method.
#[utoipa::path(post, path = "/customers/{external_customer_id}/checkout_url", responses((status = 200, body = CheckoutUrlAnswer)))]
async fn checkout(
    State(app): State<App>,
    mut tx: RequestTx,
    Path(external_id): Path<String>,
) -> Result<CheckoutUrlAnswer> {
    let (payer, checkout_url) = accounts::checkout_url(&app, &mut tx, &external_id).await?;
    Ok(CheckoutUrlView { payer: payer.customer.into(), payment_provider_code: payer.provider.code, checkout_url }
        .into())
}

/// Get a page on which the customer can pay what is due on an invoice. It stays the same for 24 hours.
#[utoipa::path(post, path = "/invoices/{lago_id}/payment_url", responses((status = 200, body = InvoicePaymentUrlAnswer)))]
async fn of_invoice(
    State(app): State<App>,
    mut tx: RequestTx,
    Path(id): Path<String>,
) -> Result<InvoicePaymentUrlAnswer> {
    let lago_invoice_id = store::invoices::visible(&mut tx, parse_id(&id)).await?.id;
    let (customer, payment_url) = links::payment_url(&app, &mut tx, lago_invoice_id).await?;
    Ok(InvoicePaymentUrlView { payer: customer.into(), lago_invoice_id, payment_url }.into())
}

/// Get a page on which the customer can pay for a purchase of credits.
#[utoipa::path(post, path = "/wallet_transactions/{lago_id}/payment_url", responses((status = 200, body = PurchasePaymentUrlAnswer)))]
async fn of_purchase(
    State(app): State<App>,
    mut tx: RequestTx,
    Path(id): Path<String>,
) -> Result<PurchasePaymentUrlAnswer> {
    let lago_wallet_transaction_id = parse_id(&id);
    let (customer, payment_url) = links::purchase_url(&app, &mut tx, lago_wallet_transaction_id).await?;
    Ok(PurchasePaymentUrlView { payer: customer.into(), lago_wallet_transaction_id, payment_url }.into())
}
