//! What a reader asks of a subscription's current usage, and the answer.

use serde::Deserialize;
use serde_json::Value;
use utoipa::IntoParams;

use super::{PricedCharge, Properties, Selection, Window};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result};
use crate::domain::input::{Flag, Raw, Text};
use crate::domain::money::Cents;
use crate::domain::plan::{Charge, Plan};
use crate::domain::time::Date;

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct UsageQuery {
    pub external_subscription_id: Text,
    /// True by default.
    pub apply_taxes: Flag,
    pub charge_id: Text,
    pub filter_by_charge_id: Text,
    pub charge_code: Text,
    pub filter_by_charge_code: Text,
    pub billable_metric_code: Text,
    pub filter_by_metric_code: Text,
    /// `group[key]=value`, or a JSON object. A value may be a list.
    pub group: Raw,
    pub filter_by_group: Raw,
    pub skip_grouping: Flag,
    /// The presentation keys to keep: a list, or a JSON array.
    pub filter_by_presentation: Raw,
    /// Starts at the start of the subscription. Needs a charge or a group to be selected.
    pub full_usage: Flag,
}

/// The priced usage of a period so far.
#[derive(Debug, Clone)]
pub struct Usage {
    pub window: Window,
    pub issuing_date: Date,
    pub currency: Currency,
    pub charges: Vec<(Charge, PricedCharge)>,
    pub taxes_amount_cents: Cents,
}

impl Usage {
    pub fn amount_cents(&self) -> Cents {
        self.charges.iter().map(|(_, priced)| priced.amount_cents()).sum()
    }
}

impl UsageQuery {
    /// The charges asked for, or else all of them by the names of their metrics.
    pub fn charges<'a>(&self, plan: &'a Plan, catalog: &Catalog) -> Result<Vec<&'a Charge>> {
        let metric = |charge: &Charge| catalog.metrics.get(charge.metric_id);
        let mut charges: Vec<&Charge> = plan.charges.iter().filter(|charge| metric(charge).is_some()).collect();
        match self.selectors() {
            [Some(id), ..] => charges.retain(|charge| id.parse() == Ok(charge.id)),
            [_, Some(code), _] => charges.retain(|charge| charge.code == code),
            [.., Some(code)] => charges.retain(|charge| metric(charge).is_some_and(|metric| metric.code == code)),
            [None, None, None] => {
                charges.sort_by_cached_key(|charge| metric(charge).map(|metric| metric.name.to_lowercase()));
                return Ok(charges);
            }
        }
        if charges.is_empty() { Err(Error::NotFound("charge")) } else { Ok(charges) }
    }

    fn selectors(&self) -> [Option<&str>; 3] {
        [
            self.charge_id.filled().or(self.filter_by_charge_id.filled()),
            self.charge_code.filled().or(self.filter_by_charge_code.filled()),
            self.billable_metric_code.filled().or(self.filter_by_metric_code.filled()),
        ]
    }

    pub fn selection(&self) -> Selection {
        let group = [&self.group, &self.filter_by_group].into_iter().find_map(|group| match structured(group)? {
            Value::Object(group) if !group.is_empty() => Some(group),
            _ => None,
        });
        Selection {
            group: group.into_iter().flatten().map(|(key, values)| (key, texts(&values))).collect(),
            skip_grouping: self.skip_grouping.is_true(),
            presentation_keys: structured(&self.filter_by_presentation).filter(Value::is_array).as_ref().map(texts),
        }
    }

    /// Whether usage is wanted from the start of the subscription, which is only offered for a part of it.
    pub fn wants_full_usage(&self, charges: &[&Charge], selection: &Selection) -> Result<bool> {
        let is_narrowed = self.selectors().iter().any(Option::is_some) || !selection.group.is_empty();
        if self.full_usage.is_true() && (!is_narrowed || charges.iter().any(|charge| charge.prorated)) {
            return Err(Error::NotAllowed("full_usage_not_allowed"));
        }
        Ok(self.full_usage.is_true())
    }
}

/// A parameter written with brackets, or as JSON. JSON that cannot be read counts as absent.
fn structured(parameter: &Raw) -> Option<Value> {
    match parameter.get()? {
        Value::String(json) => serde_json::from_str(json).ok(),
        value => Some(value.clone()),
    }
}

fn texts(values: &Value) -> Vec<String> {
    let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
    values.iter().filter_map(Properties::text_of).map(Into::into).collect()
}
