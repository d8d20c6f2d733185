//! Coupons: discounts before tax, which are defined once and applied to customers.

mod applied;
mod terms;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use self::applied::{AppliedCoupon, AppliedCouponFilter, AppliedCouponInput, Held, discount};
pub use self::terms::{CouponTerms, CouponTermsInput, CouponType, Frequency};
use super::error::{Error, Result, code};
use super::fee::{Fee, FeeType, Item};
use super::input::{Edit, Flag, List, Nested, Text};
use super::named::named;
use super::plan::Plan;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Coupon {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub description: Option<String>,
    pub terms: CouponTerms,
    /// Whether one customer may have it more than once.
    pub reusable: bool,
    /// With any, it discounts only the fees of these plans and their overrides.
    pub plan_ids: Vec<Id>,
    /// With any, it discounts only the charges on these metrics.
    pub metric_ids: Vec<Id>,
    pub expiration: Expiration,
    pub expiration_at: Option<Instant>,
    /// Set when an expired coupon is edited, so that a later date does not bring it back.
    pub expired_at: Option<Instant>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

named! {
    #[derive(Default)]
    pub enum Expiration {
        #[default]
        Never = "no_expiration",
        TimeLimit = "time_limit",
    }
}

named! {
    /// Of a coupon, an applied coupon, a wallet or a recurring rule.
    pub enum Standing { Active = "active", Terminated = "terminated" }
}

impl Standing {
    pub fn of(terminated_at: Option<Instant>) -> Self {
        if terminated_at.is_some() { Self::Terminated } else { Self::Active }
    }
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CouponInput {
    pub code: Text,
    pub name: Text,
    pub description: Text,
    pub coupon_type: Text,
    #[serde(flatten)]
    pub terms: CouponTermsInput,
    /// True by default.
    pub reusable: Flag,
    pub expiration: Text,
    /// From then on it cannot be applied. Those who have it keep it.
    pub expiration_at: Text,
    pub applies_to: Nested<CouponLimitsInput>,
}

/// Plans or metrics, not both.
#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CouponLimitsInput {
    pub plan_codes: List<String>,
    pub billable_metric_codes: List<String>,
}

impl CouponInput {
    /// The fields that can still change once a coupon has been applied.
    pub fn for_an_applied_coupon(self) -> Self {
        let Self { name, description, expiration, expiration_at, .. } = self;
        Self { name, description, expiration, expiration_at, ..Self::default() }
    }
}

impl Coupon {
    pub fn new(now: Instant) -> Self {
        Self { id: new_id(), reusable: true, created_at: now, ..Self::default() }
    }

    /// A coupon that exists for one preview. It needs no name and no frequency.
    pub fn imagined(mut input: CouponInput, now: Instant) -> Result<Self> {
        input.name = input.name.blank_as_null().value().map_or(input.code.clone(), Text::Present);
        input.terms.frequency = Text::Present(Frequency::Once.to_string());
        Self::new(now).edited(Edit::creating(), input, false, now)
    }

    /// Takes everything but the limits.
    pub fn edited(mut self, mut edit: Edit, input: CouponInput, is_code_taken: bool, now: Instant) -> Result<Self> {
        self.expired_at = self.terminated_at(now);
        edit.text("name", input.name, &mut self.name);
        edit.text("code", input.code, &mut self.code);
        edit.reject_if(is_code_taken, "code", code::TAKEN);
        edit.choice("coupon_type", input.coupon_type, &mut self.terms.coupon_type);
        self.terms.edit(&mut edit, input.terms);
        edit.defaulted_choice("expiration", input.expiration, &mut self.expiration);
        edit.future_instant("expiration_at", input.expiration_at, now, &mut self.expiration_at);
        input.description.apply(&mut self.description);
        input.reusable.set(&mut self.reusable);
        edit.finish().map(|()| self)
    }

    /// Replaces each list that is given.
    pub fn limit_to(&mut self, plan_ids: Option<Vec<Id>>, metric_ids: Option<Vec<Id>>) -> Result<()> {
        self.plan_ids = plan_ids.unwrap_or_else(|| self.plan_ids.clone());
        self.metric_ids = metric_ids.unwrap_or_else(|| self.metric_ids.clone());
        match self.plan_ids.is_empty() || self.metric_ids.is_empty() {
            true => Ok(()),
            false => Err(Error::NotAllowed("only_one_limitation_type_per_coupon_allowed")),
        }
    }

    /// When it expired, if it has.
    pub fn terminated_at(&self, now: Instant) -> Option<Instant> {
        self.expired_at.or(self.expiration_at.filter(|end| self.expiration == Expiration::TimeLimit && *end <= now))
    }

    pub fn is_limited(&self) -> bool {
        !self.plan_ids.is_empty() || !self.metric_ids.is_empty()
    }

    /// Whether both are limited and could discount the same fee. `plans` holds those that either is limited to.
    pub fn overlaps(&self, other: &Self, plans: &[Plan]) -> bool {
        let shares = |own: &[Id], others: &[Id]| own.iter().any(|id| others.contains(id));
        let charges = |by_plan: &Self, by_metric: &Self| {
            let plans = plans.iter().filter(|plan| by_plan.plan_ids.contains(&plan.id));
            plans.flat_map(|plan| &plan.charges).any(|charge| by_metric.metric_ids.contains(&charge.metric_id))
        };
        shares(&self.plan_ids, &other.plan_ids)
            || shares(&self.metric_ids, &other.metric_ids)
            || charges(self, other)
            || charges(other, self)
    }

    fn covers(&self, fee: &Fee) -> bool {
        let on_metric = fee.fee_type == FeeType::Charge && self.metric_ids.contains(&fee.item.id);
        !self.is_limited() || on_metric || fee.plan_id.is_some_and(|id| self.plan_ids.contains(&id))
    }

    /// How it appears among an invoice's credits.
    pub fn item(&self) -> Item {
        let (code, name, description) = (self.code.clone(), self.name.clone(), self.description.clone());
        Item { id: self.id, code, display_name: name.clone(), name, description }
    }
}
