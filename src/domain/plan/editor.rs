//! The one way to change a plan. The editor's methods are in the `*_edit` modules and in `overrides`.

use serde_json::{Map, Value};

use super::input::ChargeProperties;
use super::revision::{Intent, Revision};
use super::{CascadeInput, Plan};
use crate::domain::catalog::{Catalog, Entry, Registry};
use crate::domain::error::{Error, Result};
use crate::domain::input::{Edit, Nested, Text};
use crate::domain::named::Named;
use crate::domain::pricing::{ChargeModel, Pricing, PropertyRules};
use crate::domain::time::Instant;

/// A plan under change. After an error it is half changed, and must be dropped.
///
/// A method for a part's own route takes its input as a `Result`, since an unknown part is reported before a bad body.
pub struct PlanEditor<'a> {
    pub(super) plan: Plan,
    pub(super) before: Plan,
    pub(super) intent: Intent,
    /// Once a plan has had a subscription, whatever shapes its billing is fixed, and input for it is ignored.
    pub(super) locked: bool,
    pub(super) catalog: &'a Catalog,
    pub(super) now: Instant,
}

impl<'a> PlanEditor<'a> {
    pub fn new(plan: Plan, locked: bool, catalog: &'a Catalog, now: Instant) -> Self {
        Self { before: plan.clone(), plan, intent: Intent::default(), locked, catalog, now }
    }

    pub fn finish(self) -> Revision {
        Revision { before: self.before, after: self.plan, intent: self.intent }
    }

    /// Takes note of `cascade_updates` in the body of a deletion.
    pub fn cascading(&mut self, input: CascadeInput) -> &mut Self {
        self.intent.cascades = input.cascade_updates.is_true();
        self
    }
}

pub(super) fn referenced<'a, T: Entry>(id: &Text, registry: &'a Registry<T>) -> Result<&'a T> {
    id.id().and_then(|id| registry.get(id)).ok_or(Error::NotFound(T::KIND))
}

/// The properties sent, or else the zero prices of the model sent, which a locked charge need not have.
pub(super) fn properties_or_defaults(sent: Nested<ChargeProperties>, model_sent: &Text) -> Map<String, Value> {
    let defaults = || {
        let pricing = Pricing::parse(ChargeModel::parse(model_sent.as_str()?)?, Map::new(), PropertyRules::Charge);
        Some(Map::clone(pricing.ok()?.properties()))
    };
    sent.filled().map(|sent| sent.0).or_else(defaults).unwrap_or_default()
}

/// Reads prices, or notes their faults. Empty properties get no defaults here.
pub(super) fn read_pricing(
    edit: &mut Edit,
    model: ChargeModel,
    properties: Map<String, Value>,
    rules: PropertyRules,
) -> Option<Pricing> {
    let rules = if properties.is_empty() { PropertyRules::Override } else { rules };
    let pricing = Pricing::parse(model, properties, rules);
    pricing.inspect_err(|codes| codes.iter().for_each(|code| edit.reject("properties", code))).ok()
}

/// Ends an edit that has either read prices or noted why it could not.
pub(super) fn finish_with(edit: Edit, pricing: Option<Pricing>) -> Result<Pricing> {
    edit.finish()?;
    pricing.ok_or_else(|| Error::internal("prices were refused without a reason"))
}

/// A stand-in for a new part's prices until its input is read.
pub(super) fn no_pricing() -> Result<Pricing> {
    Pricing::parse(ChargeModel::Dynamic, Map::new(), PropertyRules::Charge)
        .map_err(|codes| Error::internal(codes.concat()))
}
