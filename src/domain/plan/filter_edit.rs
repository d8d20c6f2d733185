//! Adding, updating and removing the filters of a charge.

use super::editor::{finish_with, read_pricing};
use super::input::{ChargeProperties, FilterValuesInput};
use super::{ALL_FILTER_VALUES, Charge, ChargeFilter, ChargeFilterInput, FilterValues, PlanEditor};
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::{Edit, List, Nested};
use crate::domain::metric::Metric;
use crate::domain::pricing::{Pricing, PropertyRules};
use crate::domain::{Id, new_id};

impl PlanEditor<'_> {
    pub fn add_filter(&mut self, charge_code: &str, input: Result<ChargeFilterInput>) -> Result<ChargeFilter> {
        let (mut charge, input) = (self.plan.charge(charge_code)?.clone(), input?);
        self.intent.cascades = input.cascade_updates.is_true();
        let filter = self.read_filter(&charge, input)?;
        charge.filters.push(filter.clone());
        self.put_charge(charge);
        Ok(filter)
    }

    /// A partial update, which never changes the values.
    pub fn update_filter(
        &mut self,
        charge_code: &str,
        id: Id,
        input: Result<ChargeFilterInput>,
    ) -> Result<ChargeFilter> {
        let ((mut charge, old), input) = (self.find_filter(charge_code, id)?, input?);
        self.intent.cascades = input.cascade_updates.is_true();
        let mut filter = old.clone();
        input.invoice_display_name.apply(&mut filter.invoice_display_name);
        if !input.properties.is_absent() {
            filter.pricing = filter_pricing(&charge, input.properties)?;
        }
        if filter != old {
            charge.filters.retain(|other| other.id != filter.id);
            charge.filters.push(filter.clone());
            self.put_charge(charge);
        }
        Ok(filter)
    }

    pub fn remove_filter(&mut self, charge_code: &str, id: Id) -> Result<ChargeFilter> {
        let (mut charge, filter) = self.find_filter(charge_code, id)?;
        charge.filters.retain(|other| other.id != filter.id);
        self.put_charge(charge);
        Ok(filter)
    }

    /// The id is one of the plan as it was, so a catalog filter's id finds its copy in a child plan just made.
    fn find_filter(&self, charge_code: &str, id: Id) -> Result<(Charge, ChargeFilter)> {
        let charge = self.plan.charge(charge_code)?;
        let mut pairs = self.before.charge(charge_code)?.filters.iter().zip(&charge.filters);
        let (_, filter) = pairs.find(|(old, _)| old.id == id).ok_or(Error::NotFound("charge_filter"))?;
        Ok((charge.clone(), filter.clone()))
    }

    /// A filter whose values are sent again keeps its id. Those come first, then the new ones.
    pub(super) fn replace_filters(&self, charge: &mut Charge, inputs: List<ChargeFilterInput>) -> Result<()> {
        let Some(inputs) = inputs.0 else { return Ok(()) };
        let mut unmatched = std::mem::take(&mut charge.filters);
        let mut added = Vec::new();
        for input in inputs {
            let filter = self.read_filter(charge, input)?;
            match unmatched.iter().position(|old| old.values == filter.values) {
                Some(position) => charge.filters.push(ChargeFilter { id: unmatched.remove(position).id, ..filter }),
                None => added.push(filter),
            }
        }
        charge.filters.append(&mut added);
        Ok(())
    }

    fn read_filter(&self, charge: &Charge, input: ChargeFilterInput) -> Result<ChargeFilter> {
        let values = values_of(input.values);
        ensure(!values.is_empty(), "values", code::MANDATORY)?;
        let pricing = filter_pricing(charge, input.properties)?;
        let metric = self.catalog.metrics.get_even_deleted(charge.metric_id)?;
        values.iter().try_for_each(|(key, values)| check_values(metric, key, values))?;
        Ok(ChargeFilter { id: new_id(), invoice_display_name: input.invoice_display_name.value(), values, pricing })
    }
}

fn values_of(input: Nested<FilterValuesInput>) -> FilterValues {
    input.or_empty().0.into_iter().filter_map(|(key, values)| Some((key, values.0?))).collect()
}

fn filter_pricing(charge: &Charge, properties: Nested<ChargeProperties>) -> Result<Pricing> {
    let mut edit = Edit::creating();
    let pricing = read_pricing(&mut edit, charge.pricing.model(), properties.or_empty().0, PropertyRules::Filter);
    finish_with(edit, pricing)
}

fn check_values(metric: &Metric, key: &str, values: &[String]) -> Result<()> {
    let mut edit = Edit::creating();
    let declared = metric.filters.iter().find(|filter| filter.key == key);
    edit.reject_if(declared.is_none(), "billable_metric_filter", code::MISSING_RELATION);
    edit.reject_if(values.is_empty(), "values", code::MANDATORY);
    let are_declared = values.iter().all(|value| declared.is_some_and(|filter| filter.values.contains(value)));
    edit.reject_if(!are_declared && values != [ALL_FILTER_VALUES], "values", code::INVALID);
    edit.finish()
}
