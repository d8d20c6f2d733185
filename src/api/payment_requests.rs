//! Payment requests.

use super::http::prelude::*;
use crate::domain::payment_request::{PaymentRequestFilter, PaymentRequestInput};
use crate::service::payment_requests;
use crate::store;
use crate::view::payment_request::PaymentRequestView;

pub fn routes() -> Routes {
    routes![create, list, list_of_customer, show]
}

request!(NewPaymentRequest { payment_request: PaymentRequestInput });
answer!(PaymentRequestAnswer { payment_request: PaymentRequestView });
page!(PaymentRequestPage { payment_requests: PaymentRequestView });

/// Request one payment for several overdue invoices.
#[utoipa::path(post, path = "/payment_requests", request_body = NewPaymentRequest,
    responses((status = 200, body = PaymentRequestAnswer)))]
async fn create(mut tx: RequestTx, Params(body): Params<NewPaymentRequest>) -> Result<PaymentRequestAnswer> {
    let request = payment_requests::create(&mut tx, body.root()?).await?;
    Ok(PaymentRequestView::one(&mut tx, request).await?.into())
}

/// List payment requests, newest first.
#[utoipa::path(get, path = "/payment_requests", params(PaymentRequestFilter), responses((status = 200, body = PaymentRequestPage)))]
async fn list(
    mut tx: RequestTx,
    paging: Paging,
    Params(filter): Params<PaymentRequestFilter>,
) -> Result<PaymentRequestPage> {
    let page = store::payments::requests(&mut tx, &filter, paging).await?;
    Ok(page.with(PaymentRequestView::all(&mut tx, &page.items).await?).into())
}

/// List a customer's payment requests.
#[utoipa::path(get, path = "/customers/{external_customer_id}/payment_requests", params(PaymentRequestFilter),
    responses((status = 200, body = PaymentRequestPage)))]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(mut filter): Params<PaymentRequestFilter>,
) -> Result<PaymentRequestPage> {
    filter.external_customer_id = Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    list(tx, paging, Params(filter)).await
}

/// Read a payment request.
#[utoipa::path(get, path = "/payment_requests/{lago_id}", responses((status = 200, body = PaymentRequestAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<PaymentRequestAnswer> {
    let request = store::get(&mut tx, parse_id(&id)).await?;
    Ok(PaymentRequestView::one(&mut tx, request).await?.into())
}
