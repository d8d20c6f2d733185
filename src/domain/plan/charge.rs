//! Charges: the price of a metric's usage within a plan.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::domain::error::{Error, Result};
use crate::domain::money::Cents;
use crate::domain::named::named;
use crate::domain::pricing::Pricing;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Charge {
    pub id: Id,
    /// The charge of the parent plan that this one was copied from.
    pub parent_id: Option<Id>,
    pub metric_id: Id,
    pub code: String,
    pub invoice_display_name: Option<String>,
    pub pricing: Pricing,
    pub pay_in_advance: bool,
    pub invoiceable: bool,
    pub regroup_paid_fees: Option<Regrouping>,
    pub prorated: bool,
    pub min_amount_cents: Cents,
    pub accepts_target_wallet: bool,
    pub pricing_unit: Option<AppliedPricingUnit>,
    /// In order of last write.
    pub filters: Vec<ChargeFilter>,
    pub tax_ids: Vec<Id>,
    pub created_at: Instant,
}

impl Charge {
    /// An id that stays the same when a subscription moves to its private copy of the plan.
    pub fn origin_id(&self) -> Id {
        self.parent_id.unwrap_or(self.id)
    }

    pub fn filter(&self, id: Id) -> Result<&ChargeFilter> {
        self.filters.iter().find(|filter| filter.id == id).ok_or(Error::NotFound("charge_filter"))
    }

    /// This charge for a child plan. The filters keep both their order and their relative age.
    pub(super) fn copy(&self, now: Instant) -> Self {
        let mut copy = Self { id: new_id(), parent_id: Some(self.id), created_at: now, ..self.clone() };
        let mut by_age: Vec<_> = copy.filters.iter_mut().collect();
        by_age.sort_by_key(|filter| filter.id);
        by_age.into_iter().for_each(|filter| filter.id = new_id());
        copy
    }
}

named! {
    pub enum Regrouping { Invoice = "invoice" }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct AppliedPricingUnit {
    pub pricing_unit_id: Id,
    /// Major units of the currency for one pricing unit.
    pub conversion_rate: Decimal,
}

/// A price of its own for the events whose properties have certain values.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ChargeFilter {
    /// Ids sort by age.
    pub id: Id,
    pub invoice_display_name: Option<String>,
    pub values: FilterValues,
    pub pricing: Pricing,
}

pub type FilterValues = BTreeMap<String, Vec<String>>;

/// Stands for every value that the metric declares for a key.
pub const ALL_FILTER_VALUES: &str = "__ALL_FILTER_VALUES__";
