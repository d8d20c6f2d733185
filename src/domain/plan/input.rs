//! What requests say about a plan and its parts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::domain::catalog::{Catalog, Entry, Registry};
use crate::domain::entitlement::ListedEntitlementInput;
use crate::domain::input::{Flag, Integer, List, Nested, Number, Text};
use crate::domain::metadata::MetadataInput;
use crate::domain::threshold::UsageThresholdInput;

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PlanInput {
    pub code: Text,
    pub name: Text,
    pub invoice_display_name: Text,
    pub description: Text,
    /// `weekly`, `monthly`, `quarterly`, `semiannual` or `yearly`.
    pub interval: Text,
    pub amount_cents: Integer,
    pub amount_currency: Text,
    /// In days.
    pub trial_period: Number,
    pub pay_in_advance: Flag,
    /// Counts only beside a `yearly` or `semiannual` interval.
    pub bill_charges_monthly: Flag,
    /// Counts only beside a `yearly` or `semiannual` interval.
    pub bill_fixed_charges_monthly: Flag,
    /// Replaces the set, matched by `id`.
    pub charges: List<ChargeInput>,
    /// Replaces the set, matched by `id`.
    pub fixed_charges: List<FixedChargeInput>,
    /// `{}` removes it.
    pub minimum_commitment: Nested<CommitmentInput>,
    pub usage_thresholds: List<UsageThresholdInput>,
    pub tax_codes: List<String>,
    /// On creation, stands in for `tax_codes`.
    pub taxes: List<TaxReference>,
    /// Only on creation.
    pub entitlements: List<ListedEntitlementInput>,
    pub metadata: Nested<MetadataInput>,
    /// Carries an update to the subscriptions that have overrides.
    pub cascade_updates: Flag,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ChargeInput {
    pub id: Text,
    pub billable_metric_id: Text,
    /// When a plan is created, stands in for `billable_metric_id`.
    pub billable_metric_code: Text,
    pub code: Text,
    pub invoice_display_name: Text,
    pub charge_model: Text,
    /// Absent means the model's zero prices, also on an update.
    pub properties: Nested<ChargeProperties>,
    pub pay_in_advance: Flag,
    pub invoiceable: Flag,
    pub regroup_paid_fees: Text,
    pub prorated: Flag,
    pub min_amount_cents: Integer,
    pub accepts_target_wallet: Flag,
    pub applied_pricing_unit: Nested<AppliedPricingUnitInput>,
    pub filters: List<ChargeFilterInput>,
    pub tax_codes: List<String>,
    /// When a plan is created, stands in for `tax_codes`.
    pub taxes: List<TaxReference>,
    /// Only on the charge's own routes.
    pub cascade_updates: Flag,
}

/// The prices of a charge model. Amounts are strings and counts are integers.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[schema(value_type = BTreeMap<String, Value>)]
pub struct ChargeProperties(pub Map<String, Value>);

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct AppliedPricingUnitInput {
    /// Read only when the charge is created.
    pub code: Text,
    pub conversion_rate: Number,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ChargeFilterInput {
    pub invoice_display_name: Text,
    pub properties: Nested<ChargeProperties>,
    pub values: Nested<FilterValuesInput>,
    /// Only on the filter's own routes under a plan.
    pub cascade_updates: Flag,
}

/// For each key, some of the values that the metric declares, or `["__ALL_FILTER_VALUES__"]`.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[schema(value_type = BTreeMap<String, Vec<String>>)]
pub struct FilterValuesInput(pub BTreeMap<String, List<String>>);

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct FixedChargeInput {
    pub id: Text,
    pub add_on_id: Text,
    /// Stands in for `add_on_id`, except in the update of a plan.
    pub add_on_code: Text,
    pub code: Text,
    pub invoice_display_name: Text,
    /// `standard`, `graduated` or `volume`.
    pub charge_model: Text,
    pub properties: Nested<ChargeProperties>,
    pub units: Number,
    /// Running subscriptions get the units now, not in their next period.
    pub apply_units_immediately: Flag,
    pub pay_in_advance: Flag,
    pub prorated: Flag,
    pub tax_codes: List<String>,
    /// When a plan is created, stands in for `tax_codes`.
    pub taxes: List<TaxReference>,
    /// Only on the fixed charge's own routes.
    pub cascade_updates: Flag,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CommitmentInput {
    pub amount_cents: Integer,
    pub invoice_display_name: Text,
    pub tax_codes: List<String>,
    /// When a plan is created, stands in for `tax_codes`.
    pub taxes: List<TaxReference>,
}

/// A tax as an answer shows it.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct TaxReference {
    pub code: Text,
}

/// The body of a deletion.
#[derive(Debug, Default, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CascadeInput {
    pub cascade_updates: Flag,
}

impl PlanInput {
    /// Fills absent input fields from their counterparts in an answer, so that a plan can be posted back as it was read.
    pub(super) fn accept_answer_fields(&mut self, catalog: &Catalog) {
        fill_tax_codes(&mut self.tax_codes, &self.taxes);
        for charge in self.charges.0.iter_mut().flatten() {
            fill_id(&mut charge.billable_metric_id, &charge.billable_metric_code, &catalog.metrics);
            fill_tax_codes(&mut charge.tax_codes, &charge.taxes);
        }
        for charge in self.fixed_charges.0.iter_mut().flatten() {
            fill_id(&mut charge.add_on_id, &charge.add_on_code, &catalog.add_ons);
            fill_tax_codes(&mut charge.tax_codes, &charge.taxes);
        }
        if let Nested::Present(commitment) = &mut self.minimum_commitment {
            fill_tax_codes(&mut commitment.tax_codes, &commitment.taxes);
        }
    }
}

pub(super) fn fill_id<T: Entry>(id: &mut Text, code: &Text, registry: &Registry<T>) {
    if let (None, Some(entry)) = (id.filled(), code.as_str().and_then(|code| registry.find(code))) {
        *id = Text::Present(entry.id().to_string());
    }
}

fn fill_tax_codes(codes: &mut List<String>, taxes: &List<TaxReference>) {
    codes.0.get_or_insert_with(|| taxes.items().iter().filter_map(|tax| tax.code.get().cloned()).collect());
}
