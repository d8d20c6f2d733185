//! Coupons, and their applications to customers.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::coupon::{AppliedCoupon, AppliedCouponFilter, Coupon, Held, Standing};
use crate::domain::error::{Error, Result};
use crate::domain::invoice::Credit;
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};

record!(Coupon, "coupons", "coupon");
record!(AppliedCoupon, "applied_coupons", "applied_coupon");

fn live(tx: &Tx, code: &str) -> Select<Coupon> {
    Select::new(tx).filter("code = $?", code).only("deleted_at IS NULL")
}

pub async fn find(tx: &mut Tx, code: &str) -> Result<Option<Coupon>> {
    live(tx, code).first(tx).await
}

pub async fn require(tx: &mut Tx, code: &str) -> Result<Coupon> {
    live(tx, code).require(tx).await
}

pub async fn lock(tx: &mut Tx, code: &str) -> Result<Coupon> {
    live(tx, code).locked().require(tx).await
}

/// Keeps the coupon from being changed or deleted while it is applied.
pub async fn hold(tx: &mut Tx, code: &str) -> Result<Coupon> {
    live(tx, code).locking("FOR SHARE").require(tx).await
}

/// Active ones first, and among them those that never expire, then the soonest to expire.
pub async fn page(tx: &mut Tx, paging: Paging) -> Result<Page<Coupon>> {
    // The filter is there to bind the tenant's time as $2.
    Select::new(tx)
        .filter("deleted_at IS NULL AND $?::timestamptz IS NOT NULL", tx.now)
        .order_by(
            "(expired_at IS NOT NULL OR expiration = 'time_limit' AND expiration_at <= $2) IS TRUE,
             expiration, expiration_at, created_at DESC, id DESC",
        )
        .page(tx, paging)
        .await
}

/// Whether it was ever applied: to this customer, or else to any.
pub async fn was_applied(tx: &mut Tx, coupon_id: Id, customer_id: Option<Id>) -> Result<bool> {
    let applications = Select::<AppliedCoupon>::new(tx).filter("coupon_id = $?", coupon_id);
    applications.maybe("customer_id = $?", customer_id).exists(tx).await
}

/// Oldest first. The rows are locked, since deleting a coupon ends them without their customers' locks.
pub async fn active_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Held>> {
    let active = Select::new(tx).filter("customer_id = $?", customer_id).only("terminated_at IS NULL");
    let applied = active.order_by("created_at, id").locked().all(tx).await?;
    with_coupons(tx, applied).await
}

/// Those of the customer's applied coupons that have these ids.
pub async fn lock_applied(tx: &mut Tx, customer_id: Id, ids: Vec<Id>) -> Result<Vec<Held>> {
    let named = Select::new(tx).filter("customer_id = $?", customer_id).filter("id = ANY($?)", ids);
    let applied = named.locked().all(tx).await?;
    with_coupons(tx, applied).await
}

pub async fn with_coupons(tx: &mut Tx, applied: Vec<AppliedCoupon>) -> Result<Vec<Held>> {
    let ids: Vec<Id> = applied.iter().map(|applied| applied.coupon_id).collect();
    let coupons = super::get_all::<Coupon>(tx, ids).await?;
    let held = |applied: AppliedCoupon| {
        Ok(Held { coupon: coupons.get(&applied.coupon_id).cloned().ok_or(Error::NotFound("coupon"))?, applied })
    };
    applied.into_iter().map(held).collect()
}

/// Ends the coupon's applications for good.
pub async fn remove_all(tx: &mut Tx, coupon_id: Id) -> Result<()> {
    let sql = "UPDATE applied_coupons SET is_removed = true, terminated_at = coalesce(terminated_at, $3)
               WHERE organization_id = $1 AND coupon_id = $2";
    sqlx::query(sql).bind(tx.tenant.id).bind(coupon_id).bind(tx.now).execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn list_applied(tx: &mut Tx, filter: &AppliedCouponFilter, paging: Paging) -> Result<Page<AppliedCoupon>> {
    let status = filter.status.as_str().and_then(Standing::parse);
    Select::new(tx)
        .of_customer(filter.external_customer_id.filled())
        .only("EXISTS (SELECT FROM customers WHERE organization_id = $1 AND id = t.customer_id AND deleted_at IS NULL)")
        .maybe("(terminated_at IS NULL) = $?", status.map(|status| status == Standing::Active))
        .maybe(
            "coupon_id IN (SELECT id FROM coupons WHERE organization_id = $1 AND code = ANY($?))",
            filter.coupon_code.words(),
        )
        .newest_first()
        .page(tx, paging)
        .await
}

/// What these applied coupons have taken off invoices.
pub async fn credits(tx: &mut Tx, applied_ids: Vec<Id>) -> Result<Vec<Credit>> {
    Select::new(tx).filter("source_id = ANY($?)", applied_ids).all(tx).await
}

/// What coupons took off this invoice.
pub async fn credits_on(tx: &mut Tx, invoice_id: Id) -> Result<Vec<Credit>> {
    Select::new(tx).filter("invoice_id = $?", invoice_id).only("kind = 'coupon'").all(tx).await
}
