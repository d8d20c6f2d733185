//! Adding, updating and removing fixed charges.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::editor::{finish_with, no_pricing, properties_or_defaults, read_pricing, referenced};
use super::input::fill_id;
use super::{FixedCharge, FixedChargeInput, PlanEditor, free_code};
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Flag, Number, Text};
use crate::domain::money::{Cents, Units, round};
use crate::domain::named::Named;
use crate::domain::new_id;
use crate::domain::pricing::{ChargeModel, Pricing, PropertyRules};

/// The models that a fixed charge may have, each with the property that holds its prices.
const MODELS: [(ChargeModel, &str); 3] = [
    (ChargeModel::Standard, "amount"),
    (ChargeModel::Graduated, "graduated_ranges"),
    (ChargeModel::Volume, "volume_ranges"),
];
const UNIT_DECIMALS: u32 = 10;
const UNFIT_MODEL: &str = "invalid_charge_model";

impl PlanEditor<'_> {
    pub fn add_fixed_charge(&mut self, mut input: FixedChargeInput) -> Result<FixedCharge> {
        self.intent.cascades = input.cascade_updates.is_true();
        fill_id(&mut input.add_on_id, &input.add_on_code, &self.catalog.add_ons);
        self.create_fixed_charge(input)
    }

    pub fn update_fixed_charge(&mut self, code: &str, input: Result<FixedChargeInput>) -> Result<FixedCharge> {
        let (charge, input) = (self.plan.fixed_charge(code)?.clone(), input?);
        self.intent.cascades = input.cascade_updates.is_true();
        self.write_fixed_charge(Edit::updating(), charge, input)
    }

    pub fn remove_fixed_charge(&mut self, code: &str) -> Result<FixedCharge> {
        let charge = self.plan.fixed_charge(code)?.clone();
        self.plan.fixed_charges.retain(|other| other.id != charge.id);
        Ok(charge)
    }

    /// Those that are not listed go last, so their codes are not yet free for new ones.
    pub(super) fn replace_fixed_charges(&mut self, inputs: Vec<FixedChargeInput>) -> Result<()> {
        let mut listed = HashSet::new();
        for mut input in inputs {
            let (id, charges) = (input.id.id(), &self.plan.fixed_charges);
            let charge = if let Some(charge) = charges.iter().find(|charge| Some(charge.id) == id).cloned() {
                self.write_fixed_charge(Edit::updating(), charge, input)?
            } else {
                if input.code.filled().is_none() {
                    let add_on = referenced(&input.add_on_id, &self.catalog.add_ons)?;
                    input.code = Text::Present(free_code(&add_on.code, charges.iter().map(|charge| &charge.code)));
                }
                self.create_fixed_charge(input)?
            };
            listed.insert(charge.id);
        }
        self.plan.fixed_charges.retain(|charge| listed.contains(&charge.id));
        Ok(())
    }

    fn create_fixed_charge(&mut self, input: FixedChargeInput) -> Result<FixedCharge> {
        let charge = FixedCharge {
            id: new_id(),
            parent_id: None,
            add_on_id: referenced(&input.add_on_id, &self.catalog.add_ons)?.id,
            code: String::new(),
            invoice_display_name: None,
            pricing: no_pricing()?,
            units: Units::ZERO,
            pay_in_advance: input.pay_in_advance.is_true(),
            prorated: input.prorated.is_true(),
            tax_ids: Vec::new(),
            created_at: self.now,
        };
        let units = Number::Present(input.units.value().unwrap_or(Ok(Units::ZERO)));
        self.write_fixed_charge(Edit::creating(), charge, FixedChargeInput { units, ..input })
    }

    /// Not a partial update: the units must be sent, and the display name and prices are reset unless they are.
    fn write_fixed_charge(
        &mut self,
        mut edit: Edit,
        mut charge: FixedCharge,
        input: FixedChargeInput,
    ) -> Result<FixedCharge> {
        let model = if edit.is_creating() || !self.locked {
            self.set_fixed_charge_code(&mut edit, &mut charge, input.code);
            read_model(&mut edit, &input.charge_model)
        } else {
            Some(charge.pricing.model())
        };
        charge.invoice_display_name = input.invoice_display_name.value();
        set_units(&mut edit, input.units.or(Number::Null), &mut charge.units);
        let properties = properties_or_defaults(input.properties, &input.charge_model);
        let pricing = model.and_then(|model| read_fixed_pricing(&mut edit, model, properties));
        edit.reject_if(charge.pay_in_advance && model == Some(ChargeModel::Volume), "pay_in_advance", UNFIT_MODEL);
        let is_prorated_in_advance = charge.pay_in_advance && charge.prorated;
        edit.reject_if(is_prorated_in_advance && model == Some(ChargeModel::Graduated), "prorated", UNFIT_MODEL);
        charge.pricing = finish_with(edit, pricing)?;
        self.catalog.taxes.select(&input.tax_codes, &mut charge.tax_ids)?;
        Ok(self.put_fixed_charge(charge, input.apply_units_immediately))
    }

    fn set_fixed_charge_code(&self, edit: &mut Edit, charge: &mut FixedCharge, input: Text) {
        if edit.is_creating() || input.filled().is_some() {
            edit.text("code", input, &mut charge.code);
        }
        let is_taken = self.plan.fixed_charges.iter().any(|other| other.code == charge.code && other.id != charge.id);
        edit.reject_if(is_taken, "code", code::TAKEN);
    }

    pub(super) fn put_fixed_charge(&mut self, charge: FixedCharge, immediately: Flag) -> FixedCharge {
        if immediately.is_true() {
            self.intent.immediate.push(charge.origin_id());
        }
        match self.plan.fixed_charges.iter_mut().find(|other| other.id == charge.id) {
            Some(old) => old.clone_from(&charge),
            None => self.plan.fixed_charges.push(charge.clone()),
        }
        charge
    }
}

fn read_model(edit: &mut Edit, input: &Text) -> Option<ChargeModel> {
    let Some(name) = input.filled() else {
        edit.reject("charge_model", code::MANDATORY);
        edit.reject("properties", code::MANDATORY);
        return None;
    };
    let model = MODELS.iter().map(|&(model, _)| model).find(|model| model.name() == name);
    edit.reject_if(model.is_none(), "charge_model", code::INVALID);
    model
}

pub(super) fn read_fixed_pricing(
    edit: &mut Edit,
    model: ChargeModel,
    properties: Map<String, Value>,
) -> Option<Pricing> {
    if !MODELS.iter().any(|&(candidate, key)| candidate == model && properties.contains_key(key)) {
        edit.reject("properties", code::MANDATORY);
        return None;
    }
    read_pricing(edit, model, properties, PropertyRules::FixedCharge)
}

pub(super) fn set_units(edit: &mut Edit, input: Number, units: &mut Units) {
    edit.decimal("units", input, Units::ZERO..=Cents::MAX.precise(), units);
    *units = round(*units, UNIT_DECIMALS);
}
