//! Coupons, and their applications to customers.

use super::http::prelude::*;
use crate::domain::coupon::{AppliedCouponFilter, AppliedCouponInput, CouponInput};
use crate::service::coupons;
use crate::store;
use crate::view::coupon::{AppliedCouponView, CouponView};

pub fn routes() -> Routes {
    routes![create, list, show, update, delete, apply, list_applied, list_of_customer, remove]
}

request!(CouponRequest { coupon: CouponInput });
request!(AppliedCouponRequest { applied_coupon: AppliedCouponInput });
answer!(CouponAnswer { coupon: CouponView });
answer!(AppliedCouponAnswer { applied_coupon: AppliedCouponView });
page!(CouponPage { coupons: CouponView });
page!(AppliedCouponPage { applied_coupons: AppliedCouponView });

/// Create a coupon.
#[utoipa::path(post, path = "/coupons", request_body = CouponRequest, responses((status = 200, body = CouponAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<CouponRequest>) -> Result<CouponAnswer> {
    let coupon = coupons::create(&mut tx, request.root()?).await?;
    Ok(CouponView::one(&mut tx, coupon).await?.into())
}

/// List coupons, the active ones first.
#[utoipa::path(get, path = "/coupons", responses((status = 200, body = CouponPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<CouponPage> {
    let page = store::coupons::page(&mut tx, paging).await?;
    Ok(page.with(CouponView::all(&mut tx, &page.items).await?).into())
}

/// Read a coupon.
#[utoipa::path(get, path = "/coupons/{code}", responses((status = 200, body = CouponAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<CouponAnswer> {
    let coupon = store::coupons::require(&mut tx, &code).await?;
    Ok(CouponView::one(&mut tx, coupon).await?.into())
}

/// Update a coupon. Once it has been applied, only its name, description and expiry change.
#[utoipa::path(put, path = "/coupons/{code}", request_body = CouponRequest, responses((status = 200, body = CouponAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<CouponRequest>,
) -> Result<CouponAnswer> {
    let coupon = coupons::update(&mut tx, &code, request.root()?).await?;
    Ok(CouponView::one(&mut tx, coupon).await?.into())
}

/// Delete a coupon, which takes it from all who have it.
#[utoipa::path(delete, path = "/coupons/{code}", responses((status = 200, body = CouponAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<CouponAnswer> {
    let coupon = coupons::delete(&mut tx, &code).await?;
    Ok(CouponView::one(&mut tx, coupon).await?.into())
}

/// Apply a coupon to a customer.
#[utoipa::path(
    post, path = "/applied_coupons",
    request_body = AppliedCouponRequest, responses((status = 200, body = AppliedCouponAnswer)),
)]
async fn apply(mut tx: RequestTx, Params(request): Params<AppliedCouponRequest>) -> Result<AppliedCouponAnswer> {
    let applied = coupons::apply(&mut tx, request.root()?).await?;
    Ok(AppliedCouponView::one(&mut tx, applied).await?.into())
}

/// List applied coupons.
#[utoipa::path(get, path = "/applied_coupons", params(AppliedCouponFilter), responses((status = 200, body = AppliedCouponPage)))]
async fn list_applied(
    mut tx: RequestTx,
    paging: Paging,
    Params(filter): Params<AppliedCouponFilter>,
) -> Result<AppliedCouponPage> {
    let page = store::coupons::list_applied(&mut tx, &filter, paging).await?;
    Ok(page.with(AppliedCouponView::all(&mut tx, &page.items).await?).into())
}

/// List a customer's applied coupons.
#[utoipa::path(
    get, path = "/customers/{external_customer_id}/applied_coupons",
    params(AppliedCouponFilter), responses((status = 200, body = AppliedCouponPage)),
)]
async fn list_of_customer(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    paging: Paging,
    Params(mut filter): Params<AppliedCouponFilter>,
) -> Result<AppliedCouponPage> {
    filter.external_customer_id = Text::Present(store::customers::require(&mut tx, &external_id).await?.external_id);
    list_applied(tx, paging, Params(filter)).await
}

/// Take a coupon from a customer.
#[utoipa::path(
    delete, path = "/customers/{external_customer_id}/applied_coupons/{applied_coupon_id}",
    responses((status = 200, body = AppliedCouponAnswer)),
)]
async fn remove(mut tx: RequestTx, Path((external_id, id)): Path<(String, String)>) -> Result<AppliedCouponAnswer> {
    let applied = coupons::remove(&mut tx, &external_id, parse_id(&id)).await?;
    Ok(AppliedCouponView::one(&mut tx, applied).await?.into())
}
