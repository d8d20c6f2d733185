//! Payments.

use super::http::prelude::*;
use crate::domain::payment::PaymentInput;
use crate::service::payments;
use crate::store;
use crate::view::payment::PaymentView;

pub fn routes() -> Routes {
    routes![create, list, list_of_customer, show]
}

request!(PaymentRequestBody { payment: PaymentInput });
answer!(PaymentAnswer { payment: PaymentView });
page!(PaymentPage { payments: PaymentView });

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct PaymentQuery {
    external_customer_id: Text,
    invoice_id: Text,
}

/// Record a payment that was made by hand.
#[utoipa::path(post, path = "/payments", request_body = PaymentRequestBody, responses((status = 200, body = PaymentAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<PaymentRequestBody>) -> Result<PaymentAnswer> {
    let payment = payments::record(&mut tx, request.root()?).await?;
    Ok(PaymentView::one(&mut tx, payment).await?.into())
}

/// List payments.
#[utoipa::path(get, path = "/payments", params(PaymentQuery), responses((status = 200, body = PaymentPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(query): Params<PaymentQuery>) -> Result<PaymentPage> {
    let (customer, invoice_id) = (query.external_customer_id.filled(), query.invoice_id.filled().map(parse_id));
    let page = store::payments::list(&mut tx, customer, invoice_id, paging).await?;
    Ok(page.with(PaymentView::all(&mut tx, &page.items).await?).into())
}

/// List a customer's payments.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/payments",
    params(PaymentQuery), responses((status = 200, body = PaymentPage)),
)]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(mut query): Params<PaymentQuery>,
) -> Result<PaymentPage> {
    query.external_customer_id = Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    list(tx, paging, Params(query)).await
}

/// Read a payment.
#[utoipa::path(get, path = "/payments/{lago_id}", responses((status = 200, body = PaymentAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<PaymentAnswer> {
    let payment = store::get(&mut tx, parse_id(&id)).await?;
    Ok(PaymentView::one(&mut tx, payment).await?.into())
}
