//! Coupons and applied coupons.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::invoice_parts::CreditView;
use crate::domain::Id;
use crate::domain::coupon::{AppliedCoupon, Coupon, CouponTerms, CouponType, Expiration, Frequency, Held, Standing};
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Credit, Invoice};
use crate::domain::money::Cents;
use crate::domain::plan::Plan;
use crate::domain::time::Instant;
use crate::domain::wire::{Exact, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct CouponView {
    lago_id: Uuid,
    name: String,
    code: String,
    description: Option<String>,
    coupon_type: CouponType,
    #[serde(flatten)]
    terms: CouponTermsView,
    reusable: bool,
    limited_plans: bool,
    limited_billable_metrics: bool,
    plan_codes: Vec<String>,
    billable_metric_codes: Vec<String>,
    created_at: Seconds,
    expiration: Expiration,
    expiration_at: Option<Seconds>,
    terminated_at: Option<Seconds>,
}

#[derive(Debug, Serialize, ToSchema)]
struct CouponTermsView {
    amount_cents: Option<Cents>,
    amount_currency: Option<Currency>,
    percentage_rate: Option<Exact>,
    frequency: Frequency,
    frequency_duration: Option<i64>,
}

impl From<CouponTerms> for CouponTermsView {
    fn from(terms: CouponTerms) -> Self {
        let CouponTerms { amount_cents, amount_currency, frequency, frequency_duration, .. } = terms;
        let percentage_rate = terms.percentage_rate.map(Exact);
        Self { amount_cents, amount_currency, percentage_rate, frequency, frequency_duration }
    }
}

impl CouponView {
    pub async fn one(tx: &mut Tx, coupon: Coupon) -> Result<Self> {
        Self::all(tx, &[coupon]).await?.pop().ok_or(Error::NotFound("coupon"))
    }

    pub async fn all(tx: &mut Tx, coupons: &[Coupon]) -> Result<Vec<Self>> {
        let plan_ids: Vec<Id> = coupons.iter().flat_map(|coupon| coupon.plan_ids.clone()).collect();
        let (catalog, plans) = (tx.catalog().await?, store::get_all::<Plan>(tx, plan_ids).await?);
        let view = |coupon: &Coupon| {
            let is_live = coupon.deleted_at.is_none();
            let plans = coupon.plan_ids.iter().filter_map(|id| plans.get(id));
            let plans = plans.filter(|plan| is_live && plan.deleted_at.is_none());
            let metrics = catalog.metrics.all_of(&coupon.metric_ids).filter(|_| is_live);
            Self {
                lago_id: coupon.id,
                name: coupon.name.clone(),
                code: coupon.code.clone(),
                description: coupon.description.clone(),
                coupon_type: coupon.terms.coupon_type,
                terms: coupon.terms.into(),
                reusable: coupon.reusable,
                limited_plans: !coupon.plan_ids.is_empty(),
                limited_billable_metrics: !coupon.metric_ids.is_empty(),
                plan_codes: plans.map(|plan| plan.code.clone()).collect(),
                billable_metric_codes: metrics.map(|metric| metric.code.clone()).collect(),
                created_at: Seconds(coupon.created_at),
                expiration: coupon.expiration,
                expiration_at: coupon.expiration_at.map(Seconds),
                terminated_at: coupon.terminated_at(tx.now).map(Seconds),
            }
        };
        Ok(coupons.iter().map(view).collect())
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct AppliedCouponView {
    lago_id: Uuid,
    lago_coupon_id: Uuid,
    coupon_code: String,
    coupon_name: String,
    coupon_description: Option<String>,
    coupon_status: Standing,
    coupon_deleted_at: Option<Seconds>,
    lago_customer_id: Uuid,
    external_customer_id: String,
    status: Standing,
    #[serde(flatten)]
    terms: CouponTermsView,
    /// Only of a fixed amount that is given once.
    amount_cents_remaining: Option<Cents>,
    frequency_duration_remaining: Option<i64>,
    expiration_at: Option<Seconds>,
    created_at: Seconds,
    terminated_at: Option<Seconds>,
    credits: Vec<CreditView>,
}

impl AppliedCouponView {
    pub async fn one(tx: &mut Tx, applied: AppliedCoupon) -> Result<Self> {
        Self::all(tx, &[applied]).await?.pop().ok_or(Error::NotFound("applied_coupon"))
    }

    pub async fn all(tx: &mut Tx, applied: &[AppliedCoupon]) -> Result<Vec<Self>> {
        let ids = |id: fn(&AppliedCoupon) -> Id| applied.iter().map(id).collect::<Vec<_>>();
        let customers = store::get_all::<Customer>(tx, ids(|applied| applied.customer_id)).await?;
        let credits = store::coupons::credits(tx, ids(|applied| applied.id)).await?;
        let invoice_ids: Vec<Id> = credits.iter().map(|credit| credit.invoice_id).collect();
        let invoices = store::get_all::<Invoice>(tx, invoice_ids).await?;
        let held = store::coupons::with_coupons(tx, applied.to_vec()).await?;
        let view = |held: Held| {
            let customer = customers.get(&held.applied.customer_id).ok_or(Error::NotFound("customer"))?;
            let own = credits.iter().filter(|credit| credit.source_id == held.applied.id);
            let view = |credit: &Credit| Some(CreditView::new(credit, invoices.get(&credit.invoice_id)?));
            let credits = own.filter_map(view).collect();
            Ok(Self::new(held, customer, credits, tx.now))
        };
        held.into_iter().map(view).collect()
    }

    fn new(Held { applied, coupon }: Held, customer: &Customer, credits: Vec<CreditView>, now: Instant) -> Self {
        Self {
            lago_id: applied.id,
            lago_coupon_id: coupon.id,
            coupon_status: Standing::of(coupon.terminated_at(now)),
            coupon_code: coupon.code,
            coupon_name: coupon.name,
            coupon_description: coupon.description,
            coupon_deleted_at: coupon.deleted_at.map(Seconds),
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            status: Standing::of(applied.terminated_at),
            terms: applied.terms.into(),
            amount_cents_remaining: applied.remaining_cents,
            frequency_duration_remaining: applied.remaining_turns,
            expiration_at: coupon.expiration_at.map(Seconds),
            created_at: Seconds(applied.created_at),
            terminated_at: applied.terminated_at.map(Seconds),
            credits,
        }
    }
}
