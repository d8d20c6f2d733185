//! `plan_overrides`: a subscription's own terms, kept in a child plan or, if they are only units, beside the catalog plan.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::charge_edit::{check_invoicing, set_conversion_rate, set_minimum};
use super::editor::read_pricing;
use super::fixed_charge_edit::{read_fixed_pricing, set_units};
use super::input::{AppliedPricingUnitInput, ChargeProperties, CommitmentInput};
use super::{Charge, ChargeFilterInput, ChargeInput, FixedCharge, Plan, PlanEditor, PlanInput};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result, code};
use crate::domain::input::{Edit, Flag, Integer, List, Nested, Number, Text};
use crate::domain::metadata::{MetadataEdit, MetadataInput};
use crate::domain::money::Units;
use crate::domain::named::Named;
use crate::domain::pricing::PropertyRules;
use crate::domain::subscription::UnitsEdit;
use crate::domain::threshold::UsageThresholdInput;
use crate::domain::time::Instant;
use crate::domain::{Id, digest, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct PlanOverrides {
    pub name: Text,
    pub invoice_display_name: Text,
    pub description: Text,
    pub amount_cents: Integer,
    pub amount_currency: Text,
    pub trial_period: Number,
    /// Entries that name the catalog plan's charges by `id` change only what they send.
    /// With the ids of a child plan's own charges, the list replaces the set as in the update of a plan.
    pub charges: List<ChargeInput>,
    pub fixed_charges: List<FixedChargeOverride>,
    /// Not inherited from the catalog plan.
    pub minimum_commitment: Nested<CommitmentInput>,
    pub usage_thresholds: List<UsageThresholdInput>,
    /// Not inherited from the catalog plan.
    pub tax_codes: List<String>,
    pub metadata: Nested<MetadataInput>,
}

/// A partial update of a charge.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct ChargeOverride {
    pub invoice_display_name: Text,
    pub properties: Nested<ChargeProperties>,
    pub min_amount_cents: Integer,
    pub applied_pricing_unit: Nested<AppliedPricingUnitInput>,
    pub filters: List<ChargeFilterInput>,
    pub tax_codes: List<String>,
}

/// A partial update of a fixed charge.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct FixedChargeOverride {
    /// Only in `plan_overrides`.
    pub id: Text,
    pub invoice_display_name: Text,
    pub properties: Nested<ChargeProperties>,
    pub units: Number,
    /// The units take effect now, not in the next period.
    pub apply_units_immediately: Flag,
    pub tax_codes: List<String>,
}

impl PlanOverrides {
    /// Equal for requests that mean the same.
    pub fn digest(&self) -> Result<String> {
        // Without its nulls, so that a stored digest still matches when a later release knows more fields.
        fn prune(value: &mut serde_json::Value) {
            match value {
                serde_json::Value::Object(fields) => {
                    fields.retain(|_, field| !field.is_null());
                    fields.values_mut().for_each(prune);
                }
                serde_json::Value::Array(items) => items.iter_mut().for_each(prune),
                _ => {}
            }
        }
        let mut sent = serde_json::to_value(self).map_err(Error::internal)?;
        prune(&mut sent);
        Ok(digest(sent.to_string()))
    }

    /// The currency that they ask a customer to be billed in, if any.
    pub fn currency(&self, customers: Option<Currency>) -> Result<Option<Currency>> {
        let unknown =
            || Error::invalid("currency", if customers.is_some() { code::CURRENCY_MISMATCH } else { code::INVALID });
        self.amount_currency.filled().map(|name| Currency::parse(name).ok_or_else(unknown)).transpose()
    }

    /// Whether they set the units of fixed charges and nothing else, which needs no child plan.
    pub fn are_units_only(&self) -> bool {
        let texts = [&self.name, &self.invoice_display_name, &self.description, &self.amount_currency];
        let entries = self.fixed_charges.items();
        texts.iter().all(|text| text.is_absent())
            && self.amount_cents.is_absent()
            && self.trial_period.is_absent()
            && self.charges.is_absent()
            && self.minimum_commitment.is_absent()
            && self.usage_thresholds.is_absent()
            && self.tax_codes.is_absent()
            && self.metadata.is_absent()
            && !entries.is_empty()
            && entries.iter().all(|entry| !entry.id.is_absent() && entry.is_units_only())
    }

    /// Writes overrides that are only units to a subscription's own.
    pub fn set_own_units(&self, plan: &Plan, own: &mut BTreeMap<Id, Units>) -> Result<Vec<UnitsEdit>> {
        let set = |entry: &FixedChargeOverride| entry.set_own_units(fixed_charge_named(plan, &entry.id)?, own);
        self.fixed_charges.items().iter().map(set).collect()
    }

    /// Takes out the fields that a plan's input has too, `charges` aside.
    fn take_plan_fields(&mut self) -> PlanInput {
        use std::mem::take;
        PlanInput {
            name: take(&mut self.name),
            invoice_display_name: take(&mut self.invoice_display_name),
            description: take(&mut self.description),
            amount_cents: self.amount_cents,
            amount_currency: take(&mut self.amount_currency),
            trial_period: self.trial_period,
            minimum_commitment: take(&mut self.minimum_commitment),
            tax_codes: take(&mut self.tax_codes),
            metadata: take(&mut self.metadata),
            usage_thresholds: take(&mut self.usage_thresholds),
            ..PlanInput::default()
        }
    }
}

impl FixedChargeOverride {
    pub fn is_units_only(&self) -> bool {
        let has_more =
            !(self.invoice_display_name.is_absent() && self.properties.is_absent() && self.tax_codes.is_absent());
        !self.units.is_absent() && !has_more
    }

    pub fn set_own_units(&self, charge: &FixedCharge, own: &mut BTreeMap<Id, Units>) -> Result<UnitsEdit> {
        let mut edit = Edit::updating();
        set_units(&mut edit, self.units, own.entry(charge.origin_id()).or_default());
        edit.finish()?;
        Ok(UnitsEdit { fixed_charge_id: charge.origin_id(), immediately: self.apply_units_immediately.is_true() })
    }
}

impl From<ChargeInput> for ChargeOverride {
    fn from(input: ChargeInput) -> Self {
        let ChargeInput { invoice_display_name, properties, min_amount_cents, filters, tax_codes, .. } = input;
        let applied_pricing_unit = input.applied_pricing_unit;
        Self { invoice_display_name, properties, min_amount_cents, applied_pricing_unit, filters, tax_codes }
    }
}

impl Plan {
    /// The plan as a subscription with these units of its own has it.
    pub fn with_units(mut self, own: &BTreeMap<Id, Units>) -> Self {
        for charge in &mut self.fixed_charges {
            charge.units = own.get(&charge.origin_id()).copied().unwrap_or(charge.units);
        }
        self
    }

    /// As in Lago, a child starts with no taxes, commitment or metadata. It uses its parent's thresholds and entitlements.
    fn child(&self, now: Instant) -> Self {
        let mut child = Self {
            id: new_id(),
            parent_id: Some(self.id),
            charges: self.charges.iter().map(|charge| charge.copy(now)).collect(),
            fixed_charges: self.fixed_charges.iter().map(|charge| charge.copy(now)).collect(),
            minimum_commitment: None,
            usage_thresholds: Vec::new(),
            entitlements: Vec::new(),
            tax_ids: Vec::new(),
            metadata: None,
            created_at: now,
            ..self.clone()
        };
        child.charges.iter_mut().for_each(|charge| charge.tax_ids.clear());
        child.fixed_charges.iter_mut().for_each(|charge| charge.tax_ids.clear());
        child
    }
}

impl<'a> PlanEditor<'a> {
    /// Edits a subscription's plan. For a catalog plan, that is a new child.
    pub fn private(before: Plan, catalog: &'a Catalog, now: Instant) -> Self {
        let plan = if before.parent_id.is_some() { before.clone() } else { before.child(now) };
        Self { plan, before, intent: Default::default(), locked: true, catalog, now }
    }

    /// The first overrides, on a new child. `on_plan_error` sees the errors that are not those of a charge or threshold.
    pub fn override_first(&mut self, mut overrides: PlanOverrides, on_plan_error: fn(Error) -> Error) -> Result<()> {
        let mut input = overrides.take_plan_fields();
        let thresholds = std::mem::take(&mut input.usage_thresholds);
        self.override_plan_fields(input).map_err(on_plan_error)?;
        self.set_thresholds(&thresholds)?;
        self.override_charges(overrides.charges)?;
        for entry in overrides.fixed_charges.into_items() {
            if let Ok(charge) = fixed_charge_named(&self.plan, &entry.id) {
                self.override_fixed_charge(&charge.code.clone(), entry)?;
            }
        }
        Ok(())
    }

    /// Later overrides update the child as a locked plan. The id of a parent's charge stands for the child's copy.
    pub fn override_again(&mut self, mut overrides: PlanOverrides, parent: &Plan) -> Result<()> {
        let mut input = overrides.take_plan_fields();
        let is_parents = |id| {
            parent.charges.iter().any(|charge| charge.id == id)
                || self.plan.charges.iter().any(|charge| charge.parent_id == Some(id))
        };
        let entries = overrides.charges.items();
        if entries.is_empty() || !entries.iter().all(|entry| entry.id.id().is_some_and(is_parents)) {
            input.charges = std::mem::take(&mut overrides.charges);
        }
        for entry in input.charges.0.iter_mut().flatten() {
            // A request that names a charge by its code alone can be repeated.
            let by_code = entry.code.filled().filter(|_| entry.id.filled().is_none());
            if let Some(copy) = copy_named(&self.plan, &entry.id).or_else(|| self.plan.charge(by_code?).ok()) {
                entry.id = Text::Present(copy.id.to_string());
            }
        }
        self.update(input, false)?;
        self.override_charges(overrides.charges)?;
        for entry in overrides.fixed_charges.into_items() {
            let code = fixed_charge_named(&self.plan, &entry.id)?.code.clone();
            self.override_fixed_charge(&code, entry)?;
        }
        Ok(())
    }

    pub fn override_charge(&mut self, code: &str, input: Result<ChargeOverride>) -> Result<Charge> {
        let (mut charge, input) = (self.plan.charge(code)?.clone(), input?);
        let mut edit = Edit::updating();
        input.invoice_display_name.apply(&mut charge.invoice_display_name);
        set_minimum(&mut edit, &mut charge, input.min_amount_cents);
        check_invoicing(&mut edit, &charge);
        let read =
            |sent: ChargeProperties| read_pricing(&mut edit, charge.pricing.model(), sent.0, PropertyRules::Override);
        charge.pricing = input.properties.sent().and_then(read).unwrap_or(charge.pricing);
        edit.finish()?;
        self.replace_filters(&mut charge, input.filters)?;
        set_conversion_rate(&mut charge, input.applied_pricing_unit)?;
        self.catalog.taxes.select(&input.tax_codes, &mut charge.tax_ids)?;
        Ok(self.put_charge(charge))
    }

    pub fn override_fixed_charge(&mut self, code: &str, input: FixedChargeOverride) -> Result<FixedCharge> {
        let mut charge = self.plan.fixed_charge(code)?.clone();
        let mut edit = Edit::updating();
        input.invoice_display_name.apply(&mut charge.invoice_display_name);
        set_units(&mut edit, input.units, &mut charge.units);
        let read = |sent: ChargeProperties| read_fixed_pricing(&mut edit, charge.pricing.model(), sent.0);
        charge.pricing = input.properties.filled().and_then(read).unwrap_or(charge.pricing);
        edit.finish()?;
        self.catalog.taxes.select(&input.tax_codes, &mut charge.tax_ids)?;
        Ok(self.put_fixed_charge(charge, input.apply_units_immediately))
    }

    fn override_plan_fields(&mut self, input: PlanInput) -> Result<()> {
        let mut edit = Edit::updating();
        self.set_open_fields(&mut edit, &input);
        self.set_currency_and_trial(&mut edit, &input);
        edit.finish()?;
        MetadataEdit::Replace(input.metadata).apply(&mut self.plan.metadata)?;
        self.catalog.taxes.select(&input.tax_codes, &mut self.plan.tax_ids)?;
        self.set_commitment(input.minimum_commitment)
    }

    /// An entry that names no charge of the parent is ignored.
    fn override_charges(&mut self, entries: List<ChargeInput>) -> Result<()> {
        for entry in entries.into_items() {
            if let Some(copy) = copy_named(&self.plan, &entry.id) {
                self.override_charge(&copy.code.clone(), Ok(entry.into()))?;
            }
        }
        Ok(())
    }
}

/// The child's copy of the parent's charge with this id.
fn copy_named<'a>(child: &'a Plan, id: &Text) -> Option<&'a Charge> {
    let id = id.id()?;
    child.charges.iter().find(|charge| charge.parent_id == Some(id))
}

/// The fixed charge with this id, or the copy of it.
fn fixed_charge_named<'a>(plan: &'a Plan, id: &Text) -> Result<&'a FixedCharge> {
    let find = |id| plan.fixed_charges.iter().find(|charge| charge.id == id || charge.parent_id == Some(id));
    id.id().and_then(find).ok_or(Error::NotFound("fixed_charge"))
}
