//! Fees.

use super::http::prelude::*;
use crate::domain::fee::FeeFilter;
use crate::service::fees;
use crate::store;
use crate::view::fee::FeeView;

pub fn routes() -> Routes {
    routes![list, show, update, delete]
}

request!(FeeRequest { fee: FeeUpdate });
answer!(FeeAnswer { fee: FeeView });
page!(FeePage { fees: FeeView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct FeeUpdate {
    /// `pending`, `succeeded`, `failed` or `refunded`.
    payment_status: Text,
}

/// List fees, oldest first.
#[utoipa::path(get, path = "/fees", params(FeeFilter), responses((status = 200, body = FeePage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(filter): Params<FeeFilter>) -> Result<FeePage> {
    filter.validate()?;
    let page = store::fees::list(&mut tx, &filter, paging).await?;
    Ok(page.with(FeeView::all(&mut tx, &page.items).await?).into())
}

/// Read a fee.
#[utoipa::path(get, path = "/fees/{lago_id}", responses((status = 200, body = FeeAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<FeeAnswer> {
    let fee = store::fees::require(&mut tx, parse_id(&id)).await?;
    Ok(FeeView::one(&mut tx, fee).await?.into())
}

/// Set the payment status of a fee that is on no invoice.
#[utoipa::path(put, path = "/fees/{lago_id}", request_body = FeeRequest, responses((status = 200, body = FeeAnswer)))]
async fn update(mut tx: RequestTx, Path(id): Path<String>, Params(request): Params<FeeRequest>) -> Result<FeeAnswer> {
    let fee = fees::set_status(&mut tx, parse_id(&id), request.root()?.payment_status).await?;
    Ok(FeeView::one(&mut tx, fee).await?.into())
}

/// Delete a fee that is on no invoice.
#[utoipa::path(delete, path = "/fees/{lago_id}", responses((status = 200, body = FeeAnswer)))]
async fn delete(mut tx: RequestTx, Path(id): Path<String>) -> Result<FeeAnswer> {
    let fee = fees::delete(&mut tx, parse_id(&id)).await?;
    Ok(FeeView::one(&mut tx, fee).await?.into())
}
