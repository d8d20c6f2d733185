//! Coupons: defining them, giving them to customers, and spending them on invoices.

use super::{agenda, customers};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::coupon::{self, AppliedCoupon, AppliedCouponInput, Coupon, CouponInput, CouponLimitsInput, Held};
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::input::Edit;
use crate::domain::invoice::{Invoice, Statement};
use crate::domain::plan::Plan;
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: CouponInput) -> Result<Coupon> {
    let coupon = edited(tx, Coupon::new(tx.now), Edit::creating(), input).await?;
    tx.announce(Topic::CouponCreated, coupon.id);
    store::insert(tx, &coupon).await.map(|()| coupon)
}

pub async fn update(tx: &mut Tx, code: &str, input: CouponInput) -> Result<Coupon> {
    let old = store::coupons::lock(tx, code).await?;
    let input =
        if store::coupons::was_applied(tx, old.id, None).await? { input.for_an_applied_coupon() } else { input };
    let coupon = edited(tx, old, Edit::updating(), input).await?;
    tx.announce(Topic::CouponUpdated, coupon.id);
    store::update(tx, &coupon).await.map(|()| coupon)
}

async fn edited(tx: &mut Tx, mut coupon: Coupon, edit: Edit, mut input: CouponInput) -> Result<Coupon> {
    limit(tx, &mut coupon, std::mem::take(&mut input.applies_to).or_empty()).await?;
    let namesake = store::coupons::find(tx, input.code.as_str().unwrap_or_default()).await?;
    let is_code_taken = namesake.is_some_and(|other| other.id != coupon.id);
    coupon.edited(edit, input, is_code_taken, tx.now)
}

async fn limit(tx: &mut Tx, coupon: &mut Coupon, input: CouponLimitsInput) -> Result<()> {
    let (mut plan_ids, mut metric_ids) = (Vec::new(), Vec::new());
    for code in input.plan_codes.items() {
        let id = store::plans::find(tx, code).await?.ok_or(Error::NotFound("plans"))?.id;
        plan_ids.extend(Some(id).filter(|id| !plan_ids.contains(id)));
    }
    let selected = tx.catalog().await?.metrics.select(&input.billable_metric_codes, &mut metric_ids);
    selected.map_err(|_| Error::NotFound("billable_metrics"))?;
    coupon.limit_to(input.plan_codes.0.map(|_| plan_ids), input.billable_metric_codes.0.map(|_| metric_ids))
}

/// Also takes the coupon from all who have it.
pub async fn delete(tx: &mut Tx, code: &str) -> Result<Coupon> {
    let coupon = Coupon { deleted_at: Some(tx.now), ..store::coupons::lock(tx, code).await? };
    store::coupons::remove_all(tx, coupon.id).await?;
    tx.announce(Topic::CouponDeleted, coupon.id);
    store::update(tx, &coupon).await.map(|()| coupon)
}

pub async fn apply(tx: &mut Tx, input: AppliedCouponInput) -> Result<AppliedCoupon> {
    let mut customer = agenda::require(tx, input.external_customer_id.as_str().unwrap_or_default()).await?;
    let coupon = store::coupons::hold(tx, input.coupon_code.as_str().unwrap_or_default()).await?;
    if coupon.terminated_at(tx.now).is_some() {
        return Err(Error::NotFound("coupon"));
    }
    refuse_overlap(tx, &customer, &coupon).await?;
    let is_free = coupon.reusable || !store::coupons::was_applied(tx, coupon.id, Some(customer.id)).await?;
    ensure(is_free, "coupon", "coupon_is_not_reusable")?;

    let applied = Held::new(coupon, customer.id, input.overrides, tx.now)?.applied;
    if let Some(currency) =
        applied.terms.amount_currency.filter(|_| applied.terms.is_fixed() && customer.currency.is_none())
    {
        customers::bill_in(tx, &mut customer, currency).await?;
    }
    tx.announce(Topic::AppliedCouponCreated, applied.id);
    store::insert(tx, &applied).await.map(|()| applied)
}

async fn refuse_overlap(tx: &mut Tx, customer: &Customer, coupon: &Coupon) -> Result<()> {
    if !coupon.is_limited() {
        return Ok(());
    }
    let others = store::coupons::active_of(tx, customer.id).await?;
    let mut plan_ids = coupon.plan_ids.clone();
    plan_ids.extend(others.iter().flat_map(|other| &other.coupon.plan_ids));
    let plans: Vec<Plan> = store::get_all(tx, plan_ids).await?.into_values().collect();
    let overlaps = others.iter().any(|other| coupon.overlaps(&other.coupon, &plans));
    if overlaps { Err(Error::NotAllowed("plan_overlapping")) } else { Ok(()) }
}

pub async fn remove(tx: &mut Tx, external_customer_id: &str, id: Id) -> Result<AppliedCoupon> {
    let customer = agenda::require(tx, external_customer_id).await?;
    let held = store::coupons::lock_applied(tx, customer.id, vec![id]).await?.pop();
    take_away(tx, held.ok_or(Error::NotFound("applied_coupon"))?.applied).await
}

/// Takes all coupons from the locked customer.
pub async fn remove_all_of(tx: &mut Tx, customer: &Customer) -> Result<()> {
    for held in store::coupons::active_of(tx, customer.id).await? {
        take_away(tx, held.applied).await?;
    }
    Ok(())
}

async fn take_away(tx: &mut Tx, mut applied: AppliedCoupon) -> Result<AppliedCoupon> {
    applied.remove(tx.now);
    tx.announce(Topic::AppliedCouponDeleted, applied.id);
    store::update(tx, &applied).await.map(|()| applied)
}

/// Spends the locked customer's coupons on an invoice that has not been taxed yet.
pub async fn discount(tx: &mut Tx, statement: &mut Statement) -> Result<()> {
    let held = store::coupons::active_of(tx, statement.invoice.customer_id).await?;
    let used = coupon::discount(statement, held, tx.now);
    store::update_all(tx, &used).await
}

/// Discounts a preview with the coupons that its request names or describes, unless the customer has its own.
pub async fn try_out(tx: &mut Tx, statement: &mut Statement, inputs: Vec<CouponInput>) -> Result<()> {
    let (customer_id, mut held) = (statement.invoice.customer_id, Vec::new());
    if inputs.is_empty() || store::holdings::of_customer(tx, customer_id).await?.coupons {
        return Ok(());
    }
    for input in inputs {
        let known = store::coupons::find(tx, input.code.as_str().unwrap_or_default()).await?;
        let coupon = known.map_or_else(|| Coupon::imagined(input, tx.now), Ok)?;
        held.push(Held::new(coupon, customer_id, Default::default(), tx.now)?);
    }
    coupon::discount(statement, held, tx.now);
    Ok(())
}

/// Undoes the use of coupons on an invoice that is being voided.
pub async fn give_back(tx: &mut Tx, invoice: &Invoice) -> Result<()> {
    for credit in store::coupons::credits_on(tx, invoice.id).await? {
        for mut held in store::coupons::lock_applied(tx, invoice.customer_id, vec![credit.source_id]).await? {
            held.give_back(credit.amount_cents, tx.now);
            store::update(tx, &held.applied).await?;
        }
    }
    Ok(())
}
