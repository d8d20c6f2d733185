//! Plans: a recurring fee, with the charges and conditions that come with it.

mod cascade;
mod charge;
mod charge_edit;
mod editor;
mod filter_edit;
mod fixed_charge;
mod fixed_charge_edit;
mod input;
mod overrides;
mod plan_edit;
mod pruning;
mod revision;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub use cascade::Cascade;
pub use charge::{ALL_FILTER_VALUES, AppliedPricingUnit, Charge, ChargeFilter, FilterValues, Regrouping};
pub use editor::PlanEditor;
pub use fixed_charge::FixedCharge;
pub use input::{CascadeInput, ChargeFilterInput, ChargeInput, FixedChargeInput, PlanInput};
pub use overrides::{ChargeOverride, FixedChargeOverride, PlanOverrides};
pub use revision::Revision;

use super::Id;
use super::currency::Currency;
use super::entitlement::Entitlement;
use super::error::{Error, Result};
use super::metadata::Metadata;
use super::money::Cents;
use super::period::Interval;
use super::threshold::UsageThreshold;
use super::time::Instant;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub id: Id,
    /// Set on a child plan: the private copy that overrides give to a subscription.
    pub parent_id: Option<Id>,
    pub code: String,
    pub name: String,
    pub invoice_display_name: Option<String>,
    pub description: Option<String>,
    pub interval: Interval,
    pub amount_cents: Cents,
    pub amount_currency: Currency,
    /// In days.
    pub trial_period: Option<Decimal>,
    pub pay_in_advance: bool,
    pub bill_charges_monthly: Option<bool>,
    pub bill_fixed_charges_monthly: Option<bool>,
    pub charges: Vec<Charge>,
    pub fixed_charges: Vec<FixedCharge>,
    pub minimum_commitment: Option<Commitment>,
    pub usage_thresholds: Vec<UsageThreshold>,
    pub entitlements: Vec<Entitlement>,
    pub tax_ids: Vec<Id>,
    pub metadata: Option<Metadata>,
    pub pending_deletion: bool,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

/// The least that a period of the plan costs.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Commitment {
    pub id: Id,
    pub amount_cents: Cents,
    pub invoice_display_name: Option<String>,
    pub tax_ids: Vec<Id>,
    pub created_at: Instant,
    pub updated_at: Instant,
}

impl Plan {
    /// The id of the catalog plan: this one, or its parent.
    pub fn origin_id(&self) -> Id {
        self.parent_id.unwrap_or(self.id)
    }

    pub fn charge(&self, code: &str) -> Result<&Charge> {
        self.charges.iter().find(|charge| charge.code == code).ok_or(Error::NotFound("charge"))
    }

    pub fn fixed_charge(&self, code: &str) -> Result<&FixedCharge> {
        self.fixed_charges.iter().find(|charge| charge.code == code).ok_or(Error::NotFound("fixed_charge"))
    }

    /// What decides between an upgrade and a downgrade.
    pub fn yearly_amount(&self) -> i128 {
        i128::from(self.amount_cents.0) * i128::from(self.interval.per_year())
    }

    pub fn charges_in_advance(&self, metric_id: Id) -> impl Iterator<Item = &Charge> {
        self.charges.iter().filter(move |charge| charge.pay_in_advance && charge.metric_id == metric_id)
    }

    pub fn has_fixed_charge_in_advance(&self) -> bool {
        self.fixed_charges.iter().any(|charge| charge.pay_in_advance)
    }

    pub fn charges_interval(&self) -> Interval {
        self.interval_or_monthly(self.bill_charges_monthly)
    }

    pub fn fixed_charges_interval(&self) -> Interval {
        self.interval_or_monthly(self.bill_fixed_charges_monthly)
    }

    fn interval_or_monthly(&self, monthly: Option<bool>) -> Interval {
        if monthly == Some(true) && self.interval.is_long() { Interval::Monthly } else { self.interval }
    }
}

/// `wanted` if it is free; otherwise `wanted_2`, or one more than the highest such suffix.
fn free_code<'a>(wanted: &str, taken: impl Iterator<Item = &'a String> + Clone) -> String {
    if taken.clone().all(|code| code != wanted) {
        return wanted.to_owned();
    }
    let suffixes = taken.filter_map(|code| code.strip_prefix(wanted)?.strip_prefix('_')?.parse::<u64>().ok());
    format!("{wanted}_{}", u128::from(suffixes.fold(1, u64::max)) + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_taken_code_gets_the_next_suffix() {
        for (taken, code) in [
            (vec![], "api"),
            (vec!["api_2"], "api"),
            (vec!["api"], "api_2"),
            (vec!["api", "api_7", "api_x", "apis_9"], "api_8"),
            (vec!["api", "api_18446744073709551615"], "api_18446744073709551616"),
        ] {
            let taken: Vec<String> = taken.into_iter().map(str::to_owned).collect();
            assert_eq!(free_code("api", taken.iter()), code);
        }
    }
}
