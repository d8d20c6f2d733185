//! Charge models: the prices of a charge, parsed once, and the pure functions from usage to an amount.

mod details;
mod marginal;
mod package;
mod percentage;
mod price;
mod properties;
mod reader;
#[cfg(test)]
mod tests;
mod tiers;

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

pub use self::details::{AmountDetails, PercentageDetails};
pub use self::marginal::Step;
use self::package::Package;
pub use self::percentage::{Percentage, Transactions};
pub use self::price::{Metered, Price};
pub use self::tiers::{Climb, Tiers};
use super::money::Major;
use super::named::named;

named! {
    pub enum ChargeModel {
        Standard = "standard",
        Package = "package",
        Percentage = "percentage",
        Graduated = "graduated",
        GraduatedPercentage = "graduated_percentage",
        Volume = "volume",
        Dynamic = "dynamic",
    }
}

/// Whose `properties` are being read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PropertyRules {
    /// Empty properties get the model's zero prices, and keys foreign to the model are dropped.
    Charge,
    /// As a charge, but with no defaults and no presentation keys.
    Filter,
    /// As a charge, but with no group keys of either kind.
    FixedCharge,
    /// Kept as sent, foreign keys included.
    Override,
}

/// A charge model with its prices.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored<Map<String, Value>>")]
pub struct Pricing {
    prices: Prices,
    group_keys: Vec<String>,
    presentation_keys: Vec<PresentationKey>,
    /// As the client wrote them, since responses echo `"0.50"` and not `"0.5"`.
    properties: Arc<Map<String, Value>>,
}

#[derive(Debug, Clone, PartialEq)]
enum Prices {
    Standard(Major),
    Package(Package),
    Percentage(Percentage),
    Graduated(Tiers),
    GraduatedPercentage(Tiers),
    Volume(Tiers),
    Dynamic,
}

/// An event property by which usage is broken down for display only.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PresentationKey {
    pub key: String,
    pub display_in_invoice: bool,
}

impl Pricing {
    /// Reads a model's properties. The error lists the codes that go under `properties`.
    pub fn parse(
        model: ChargeModel,
        properties: Map<String, Value>,
        reading: PropertyRules,
    ) -> Result<Self, Vec<&'static str>> {
        reader::read(model, properties::kept(model, properties, reading))
    }

    pub fn model(&self) -> ChargeModel {
        match self.prices {
            Prices::Standard(_) => ChargeModel::Standard,
            Prices::Package(_) => ChargeModel::Package,
            Prices::Percentage(_) => ChargeModel::Percentage,
            Prices::Graduated(_) => ChargeModel::Graduated,
            Prices::GraduatedPercentage(_) => ChargeModel::GraduatedPercentage,
            Prices::Volume(_) => ChargeModel::Volume,
            Prices::Dynamic => ChargeModel::Dynamic,
        }
    }

    /// The properties as responses show them.
    pub fn properties(&self) -> &Arc<Map<String, Value>> {
        &self.properties
    }

    /// The event properties whose values are priced apart from each other.
    pub fn group_keys(&self) -> &[String] {
        &self.group_keys
    }

    pub fn presentation_keys(&self) -> &[PresentationKey] {
        &self.presentation_keys
    }

    /// These prices under the other's pricing and presentation group keys.
    pub fn with_group_keys_of(&self, other: &Self) -> Self {
        let mut properties = Map::clone(&self.properties);
        for key in properties::GROUPING {
            match other.properties.get(key) {
                Some(value) => properties.insert(key.to_owned(), value.clone()),
                None => properties.remove(key),
            };
        }
        let (group_keys, presentation_keys) = (other.group_keys.clone(), other.presentation_keys.clone());
        Self { prices: self.prices.clone(), group_keys, presentation_keys, properties: properties.into() }
    }

    pub fn percentage(&self) -> Option<&Percentage> {
        if let Prices::Percentage(percentage) = &self.prices { Some(percentage) } else { None }
    }

    pub fn graduated(&self) -> Option<&Tiers> {
        if let Prices::Graduated(tiers) = &self.prices { Some(tiers) } else { None }
    }
}

#[derive(Serialize, Deserialize)]
struct Stored<Properties> {
    charge_model: ChargeModel,
    properties: Properties,
}

impl Serialize for Pricing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { charge_model: self.model(), properties: &self.properties }.serialize(serializer)
    }
}

impl TryFrom<Stored<Map<String, Value>>> for Pricing {
    type Error = String;

    fn try_from(stored: Stored<Map<String, Value>>) -> Result<Self, String> {
        reader::read(stored.charge_model, stored.properties).map_err(|codes| codes.join(", "))
    }
}
