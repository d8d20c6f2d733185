//! Adding, updating and removing charges.

use std::collections::HashSet;

use rust_decimal::Decimal;

use super::editor::{finish_with, no_pricing, properties_or_defaults, read_pricing, referenced};
use super::input::AppliedPricingUnitInput;
use super::revision::Restated;
use super::{AppliedPricingUnit, Charge, ChargeInput, PlanEditor, free_code};
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Integer, Nested, Number, Text};
use crate::domain::metric::{Aggregation, Metric};
use crate::domain::money::Cents;
use crate::domain::named::Named;
use crate::domain::new_id;
use crate::domain::pricing::{ChargeModel, PropertyRules};

const UNFIT_MODEL: &str = "invalid_aggregation_type_or_charge_model";

impl PlanEditor<'_> {
    pub fn add_charge(&mut self, input: ChargeInput) -> Result<Charge> {
        self.intent.cascades = input.cascade_updates.is_true();
        self.create_charge(input)
    }

    pub fn update_charge(&mut self, code: &str, input: Result<ChargeInput>) -> Result<Charge> {
        let (charge, input) = (self.plan.charge(code)?.clone(), input?);
        self.intent.cascades = input.cascade_updates.is_true();
        self.intent.restated.push(Restated { charge_id: charge.id, with_code: true, with_conversion_rate: false });
        self.write_charge(Edit::updating(), charge, input)
    }

    pub fn remove_charge(&mut self, code: &str) -> Result<Charge> {
        let charge = self.plan.charge(code)?.clone();
        self.plan.charges.retain(|other| other.id != charge.id);
        Ok(charge)
    }

    /// Charges that are not listed go last, so their codes are not yet free for new ones.
    pub(super) fn replace_charges(&mut self, inputs: Vec<ChargeInput>) -> Result<()> {
        let mut listed = HashSet::new();
        for mut input in inputs {
            let (id, with_code) = (input.id.id(), input.code.filled().is_some());
            let charge = if let Some(charge) = self.plan.charges.iter().find(|charge| Some(charge.id) == id).cloned() {
                self.intent.restated.push(Restated { charge_id: charge.id, with_code, with_conversion_rate: true });
                self.write_charge(Edit::updating(), charge, input)?
            } else {
                if !with_code {
                    let metric = referenced(&input.billable_metric_id, &self.catalog.metrics)?;
                    input.code = Text::Present(free_code(&metric.code, self.plan.charges.iter().map(|it| &it.code)));
                }
                self.create_charge(input)?
            };
            listed.insert(charge.id);
        }
        self.plan.charges.retain(|charge| listed.contains(&charge.id));
        Ok(())
    }

    fn create_charge(&mut self, input: ChargeInput) -> Result<Charge> {
        let charge = Charge {
            id: new_id(),
            parent_id: None,
            metric_id: referenced(&input.billable_metric_id, &self.catalog.metrics)?.id,
            code: String::new(),
            invoice_display_name: None,
            pricing: no_pricing()?,
            pay_in_advance: false,
            invoiceable: true,
            regroup_paid_fees: None,
            prorated: false,
            min_amount_cents: Cents::ZERO,
            accepts_target_wallet: false,
            pricing_unit: None,
            filters: Vec::new(),
            tax_ids: Vec::new(),
            created_at: self.now,
        };
        self.write_charge(Edit::creating(), charge, input)
    }

    /// Not a partial update: the display name, the prices and the minimum are reset unless they are sent.
    fn write_charge(&mut self, mut edit: Edit, mut charge: Charge, input: ChargeInput) -> Result<Charge> {
        let is_new = edit.is_creating();
        let model = if is_new || !self.locked {
            self.set_lockable_fields(&mut edit, &mut charge, &input)?;
            read_model(&mut edit, &input.charge_model)
        } else {
            Some(charge.pricing.model())
        };
        charge.invoice_display_name = input.invoice_display_name.value();
        input.accepts_target_wallet.set(&mut charge.accepts_target_wallet);
        let properties = properties_or_defaults(input.properties, &input.charge_model);
        let pricing = model.and_then(|model| read_pricing(&mut edit, model, properties, PropertyRules::Charge));
        check_invoicing(&mut edit, &charge);
        check_model(&mut edit, &charge, model, self.catalog.metrics.get_even_deleted(charge.metric_id)?);
        charge.pricing = finish_with(edit, pricing)?;

        self.replace_filters(&mut charge, input.filters)?;
        match input.applied_pricing_unit {
            Nested::Present(unit) if is_new => charge.pricing_unit = self.new_pricing_unit(&unit)?,
            unit => set_conversion_rate(&mut charge, unit)?,
        }
        self.catalog.taxes.select(&input.tax_codes, &mut charge.tax_ids)?;
        Ok(self.put_charge(charge))
    }

    fn set_lockable_fields(&self, edit: &mut Edit, charge: &mut Charge, input: &ChargeInput) -> Result<()> {
        if input.billable_metric_id.filled().is_some() {
            charge.metric_id = referenced(&input.billable_metric_id, &self.catalog.metrics)?.id;
        }
        if edit.is_creating() || input.code.filled().is_some() {
            edit.text("code", input.code.clone(), &mut charge.code);
        }
        let is_taken = self.plan.charges.iter().any(|other| other.code == charge.code && other.id != charge.id);
        edit.reject_if(is_taken, "code", code::TAKEN);
        input.pay_in_advance.set(&mut charge.pay_in_advance);
        input.invoiceable.set(&mut charge.invoiceable);
        input.prorated.set(&mut charge.prorated);
        let regrouping = input.regroup_paid_fees.clone().blank_as_null();
        edit.optional_choice("regroup_paid_fees", regrouping, &mut charge.regroup_paid_fees);
        set_minimum(edit, charge, input.min_amount_cents.or(Integer::Null));
        Ok(())
    }

    fn new_pricing_unit(&self, input: &AppliedPricingUnitInput) -> Result<Option<AppliedPricingUnit>> {
        if input.code.is_absent() && input.conversion_rate.is_absent() {
            return Ok(None);
        }
        let mut edit = Edit::creating();
        let unit = input.code.as_str().and_then(|code| self.catalog.pricing_units.find(code));
        edit.reject_if(unit.is_none(), "pricing_unit", code::MISSING_RELATION);
        let mut conversion_rate = Decimal::ONE;
        read_conversion_rate(&mut edit, input.conversion_rate, &mut conversion_rate);
        edit.finish()?;
        Ok(unit.map(|unit| AppliedPricingUnit { pricing_unit_id: unit.id, conversion_rate }))
    }

    pub(super) fn put_charge(&mut self, charge: Charge) -> Charge {
        match self.plan.charges.iter_mut().find(|other| other.id == charge.id) {
            Some(old) => old.clone_from(&charge),
            None => self.plan.charges.push(charge.clone()),
        }
        charge
    }
}

fn read_model(edit: &mut Edit, input: &Text) -> Option<ChargeModel> {
    let model = input.as_str().and_then(ChargeModel::parse);
    match input.filled() {
        // Lago's custom model needs a custom aggregation, which no metric here can have.
        Some("custom") => edit.reject("charge_model", UNFIT_MODEL),
        sent => {
            edit.reject_if(model.is_none(), "charge_model", code::INVALID);
            edit.reject_if(sent.is_none(), "charge_model", code::MANDATORY);
        }
    }
    model
}

/// Null means no minimum.
pub(super) fn set_minimum(edit: &mut Edit, charge: &mut Charge, input: Integer) {
    let mut minimum = Some(charge.min_amount_cents);
    edit.optional_cents("min_amount_cents", input, 0, &mut minimum);
    charge.min_amount_cents = minimum.unwrap_or_default();
}

/// An existing charge cannot gain, swap or lose its pricing unit.
pub(super) fn set_conversion_rate(charge: &mut Charge, input: Nested<AppliedPricingUnitInput>) -> Result<()> {
    let mut edit = Edit::updating();
    let rate = input.or_empty().conversion_rate;
    if let (Some(unit), Some(_)) = (&mut charge.pricing_unit, rate.get()) {
        read_conversion_rate(&mut edit, rate, &mut unit.conversion_rate);
    }
    edit.finish()
}

fn read_conversion_rate(edit: &mut Edit, input: Number, target: &mut Decimal) {
    let above_zero = Decimal::new(1, Decimal::MAX_SCALE)..=Cents::MAX.precise();
    edit.reject_if(edit.lacks(&input), "conversion_rate", code::MANDATORY);
    edit.decimal("conversion_rate", input, above_zero, target);
}

pub(super) fn check_invoicing(edit: &mut Edit, charge: &Charge) {
    let in_advance = charge.pay_in_advance;
    edit.reject_if(!charge.invoiceable && !in_advance, "invoiceable", "must_be_true_unless_pay_in_advance");
    edit.reject_if(
        charge.regroup_paid_fees.is_some() && (charge.invoiceable || !in_advance),
        "regroup_paid_fees",
        "only_compatible_with_pay_in_advance_and_non_invoiceable",
    );
    let has_minimum = charge.min_amount_cents.is_positive();
    edit.reject_if(has_minimum && in_advance, "min_amount_cents", "not_compatible_with_pay_in_advance");
}

/// Whether model, metric and timing go together. `model` is none if the one sent is unknown.
fn check_model(edit: &mut Edit, charge: &Charge, model: Option<ChargeModel>, metric: &Metric) {
    use Aggregation::{Count, Latest, Sum, UniqueCount, WeightedSum};
    use ChargeModel::{Dynamic, Graduated, GraduatedPercentage, Percentage, Standard, Volume};

    let aggregation = metric.aggregation;
    edit.reject_if(model == Some(Dynamic) && aggregation != Sum, "charge_model", UNFIT_MODEL);
    let is_percentage = matches!(model, Some(Percentage | GraduatedPercentage));
    edit.reject_if(is_percentage && aggregation == Latest, "properties", code::INVALID_VALUE);

    let prices_single_events = model != Some(Volume) && matches!(aggregation, Count | Sum | UniqueCount);
    edit.reject_if(charge.pay_in_advance && !prices_single_events, "pay_in_advance", UNFIT_MODEL);

    let model_prorates =
        model == Some(Standard) || (matches!(model, Some(Graduated | Volume)) && !charge.pay_in_advance);
    let prorates = model_prorates && metric.recurring && aggregation != WeightedSum;
    edit.reject_if(charge.prorated && !prorates, "prorated", "invalid_billable_metric_or_charge_model");
}
