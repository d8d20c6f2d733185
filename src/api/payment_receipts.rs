//! Payment receipts.

use super::http::prelude::*;
use crate::store;
use crate::view::payment_receipt::PaymentReceiptView;

pub fn routes() -> Routes {
    routes![list, show]
}

answer!(PaymentReceiptAnswer { payment_receipt: PaymentReceiptView });
page!(PaymentReceiptPage { payment_receipts: PaymentReceiptView });

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct ReceiptQuery {
    /// Also finds the receipts of payment requests for the invoice.
    invoice_id: Text,
}

/// List payment receipts, newest first.
#[utoipa::path(get, path = "/payment_receipts", params(ReceiptQuery), responses((status = 200, body = PaymentReceiptPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(query): Params<ReceiptQuery>) -> Result<PaymentReceiptPage> {
    let page = store::payments::receipts(&mut tx, query.invoice_id.filled().map(parse_id), paging).await?;
    Ok(page.with(PaymentReceiptView::all(&mut tx, &page.items).await?).into())
}

/// Read a payment receipt. As in Lago, an unknown id is `invoice_not_found`.
#[utoipa::path(get, path = "/payment_receipts/{lago_id}", responses((status = 200, body = PaymentReceiptAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<PaymentReceiptAnswer> {
    let receipt = store::get_all(&mut tx, [parse_id(&id)]).await?.into_values().next();
    Ok(PaymentReceiptView::one(&mut tx, receipt.ok_or(Error::NotFound("invoice"))?).await?.into())
}
