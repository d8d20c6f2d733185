//! Invoices.

use super::http::prelude::*;
use crate::domain::input::Raw;
use crate::domain::invoice::{Invoice, InvoiceFilter, ListFilter, OneOffInput, Statement};
use crate::domain::payment_method::PaymentChoiceInput;
use crate::service::billing::{self, PreviewInput};
use crate::service::invoices::{self, InvoiceUpdate, VoidInput};
use crate::store;
use crate::view::invoice::InvoiceView;

pub fn routes() -> Routes {
    routes![
        create,
        list,
        list_of_customer,
        preview,
        show,
        update,
        delete,
        refresh,
        finalize,
        void,
        lose_dispute,
        retry,
        retry_payment
    ]
}

request!(OneOffRequest { invoice: OneOffInput });
request!(InvoiceUpdateRequest { invoice: InvoiceUpdate });
answer!(InvoiceAnswer { invoice: InvoiceView });
page!(InvoicePage { invoices: InvoiceView });

/// Two sets of query parameters, read as one.
#[derive(Deserialize)]
pub struct Filters<T> {
    #[serde(flatten)]
    pub common: ListFilter,
    #[serde(flatten)]
    pub own: T,
}

async fn with_lines(tx: &mut RequestTx, statement: Statement) -> Result<InvoiceAnswer> {
    Ok(InvoiceView::full(tx, &statement).await?.into())
}

async fn answer(tx: &mut RequestTx, invoice: Invoice) -> Result<InvoiceAnswer> {
    Ok(InvoiceView::load(tx, invoice).await?.into())
}

/// Create a one-off invoice.
#[utoipa::path(post, path = "/invoices", request_body = OneOffRequest, responses((status = 200, body = InvoiceAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<OneOffRequest>) -> Result<InvoiceAnswer> {
    let statement = invoices::create_one_off(&mut tx, request.root()?).await?;
    with_lines(&mut tx, statement).await
}

/// List invoices.
#[utoipa::path(get, path = "/invoices", params(ListFilter, InvoiceFilter), responses((status = 200, body = InvoicePage)))]
async fn list(
    mut tx: RequestTx,
    paging: Paging,
    Params(filters): Params<Filters<InvoiceFilter>>,
) -> Result<InvoicePage> {
    let page = store::invoices::list(&mut tx, &filters.common, &filters.own, paging).await?;
    Ok(page.with(InvoiceView::all(&mut tx, &page.items).await?).into())
}

/// List a customer's invoices.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/invoices",
    params(ListFilter, InvoiceFilter), responses((status = 200, body = InvoicePage)),
)]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(mut filters): Params<Filters<InvoiceFilter>>,
) -> Result<InvoicePage> {
    filters.common.external_customer_id =
        Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    list(tx, paging, Params(filters)).await
}

/// A preview, and the two keys whose shape Lago checks.
#[derive(Deserialize)]
struct PreviewShapes {
    #[serde(default)]
    coupons: Raw,
    #[serde(default)]
    subscriptions: Raw,
}

/// Preview an invoice. Nothing is stored.
#[utoipa::path(post, path = "/invoices/preview", request_body = PreviewInput, responses((status = 200, body = InvoiceAnswer)))]
async fn preview(
    State(app): State<App>,
    mut tx: RequestTx,
    Params(request): Params<serde_json::Value>,
) -> Result<InvoiceAnswer> {
    let unreadable = |error: serde_json::Error| Error::Malformed(error.to_string());
    let PreviewShapes { coupons, subscriptions } = PreviewShapes::deserialize(&request).map_err(unreadable)?;
    if coupons.get().is_some_and(|coupons| !coupons.is_array()) {
        return Err(Error::BadRequest("coupons_must_be_an_array"));
    }
    if subscriptions.get().is_some_and(|subscriptions| !subscriptions.is_object()) {
        return Err(Error::BadRequest("subscriptions_must_be_an_object"));
    }
    let input = PreviewInput::deserialize(request).map_err(unreadable)?;
    let (customer, statement, contracts) = billing::preview(app.writing(tx.tenant), input).await?;
    Ok(InvoiceView::preview(&mut tx, &statement, &customer, &contracts).await?.into())
}

/// Read an invoice.
#[utoipa::path(get, path = "/invoices/{lago_id}", responses((status = 200, body = InvoiceAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let invoice = store::invoices::visible(&mut tx, parse_id(&id)).await?;
    answer(&mut tx, invoice).await
}

/// Set an invoice's payment status or metadata.
#[utoipa::path(
    put, path = "/invoices/{lago_id}",
    request_body = InvoiceUpdateRequest, responses((status = 200, body = InvoiceAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<InvoiceUpdateRequest>,
) -> Result<InvoiceAnswer> {
    // As in Lago, the answer has the fees as they were before the status reached them.
    let (id, input) = (parse_id(&id), request.root()?);
    let before = store::invoices::statement(&mut tx, id).await?;
    let invoice = invoices::update(&mut tx, id, input).await?;
    with_lines(&mut tx, Statement { invoice, ..before }).await
}

/// Delete a draft invoice.
#[utoipa::path(delete, path = "/invoices/{lago_id}", responses((status = 200, body = InvoiceAnswer)))]
async fn delete(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let statement = invoices::delete(&mut tx, parse_id(&id)).await?;
    with_lines(&mut tx, statement).await
}

/// Compute a draft invoice again.
#[utoipa::path(put, path = "/invoices/{lago_id}/refresh", responses((status = 200, body = InvoiceAnswer)))]
async fn refresh(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let statement = invoices::refresh(&mut tx, parse_id(&id)).await?;
    with_lines(&mut tx, statement).await
}

/// Finalize a draft invoice.
#[utoipa::path(put, path = "/invoices/{lago_id}/finalize", responses((status = 200, body = InvoiceAnswer)))]
async fn finalize(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let statement = invoices::finalize(&mut tx, parse_id(&id)).await?;
    with_lines(&mut tx, statement).await
}

/// Void an invoice.
#[utoipa::path(post, path = "/invoices/{lago_id}/void", request_body = VoidInput, responses((status = 200, body = InvoiceAnswer)))]
async fn void(mut tx: RequestTx, Path(id): Path<String>, Params(input): Params<VoidInput>) -> Result<InvoiceAnswer> {
    let invoice = invoices::void(&mut tx, parse_id(&id), input).await?;
    answer(&mut tx, invoice).await
}

/// Record that a dispute over an invoice's payment was lost.
// Lago takes only POST, but its Python client sends PUT.
#[utoipa::path(method(post, put), path = "/invoices/{lago_id}/lose_dispute", responses((status = 200, body = InvoiceAnswer)))]
async fn lose_dispute(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    let invoice = invoices::lose_dispute(&mut tx, parse_id(&id)).await?;
    answer(&mut tx, invoice).await
}

/// Retry an invoice that failed at a tax provider. Billhook computes taxes itself, so none ever has that status.
#[utoipa::path(post, path = "/invoices/{lago_id}/retry", responses((status = 200, body = InvoiceAnswer)))]
async fn retry(mut tx: RequestTx, Path(id): Path<String>) -> Result<InvoiceAnswer> {
    store::invoices::visible(&mut tx, parse_id(&id)).await.and(Err(Error::NotAllowed("invalid_status")))
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct RetryPaymentRequest {
    /// For this attempt, in place of the usual method.
    payment_method: Nested<PaymentChoiceInput>,
}

/// Try again to collect an invoice.
#[utoipa::path(post, path = "/invoices/{lago_id}/retry_payment", request_body = RetryPaymentRequest, responses((status = 200)))]
async fn retry_payment(
    mut tx: RequestTx,
    Path(id): Path<String>,
    Params(request): Params<RetryPaymentRequest>,
) -> Result<()> {
    invoices::retry_payment(&mut tx, parse_id(&id), request.payment_method.get()).await
}
