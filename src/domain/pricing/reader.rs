//! Turns `properties` into typed prices, collecting every fault.

use rust_decimal::Decimal;
use serde_json::{Map, Value};

use super::package::Package;
use super::percentage::Percentage;
use super::properties::{GROUP_KEYS, PRESENTATION_KEYS};
use super::tiers::{Tier, Tiers};
use super::{ChargeModel, PresentationKey, Prices, Pricing};
use crate::domain::money::{Cents, parse_decimal};

const INVALID_AMOUNT: &str = "invalid_amount";
const INVALID_RATE: &str = "invalid_rate";
const INVALID_TYPE: &str = "invalid_type";
const MAX_GROUP_KEYS: usize = 20;
const MAX_PRESENTATION_KEYS: usize = 2;

pub(super) fn read(model: ChargeModel, properties: Map<String, Value>) -> Result<Pricing, Vec<&'static str>> {
    let mut reader = Reader { properties: &properties, faults: Vec::new() };
    let prices = match model {
        ChargeModel::Standard => Prices::Standard(reader.amount("amount", INVALID_AMOUNT)),
        ChargeModel::Package => Prices::Package(reader.package()),
        ChargeModel::Percentage => Prices::Percentage(reader.percentage()),
        ChargeModel::Graduated => Prices::Graduated(reader.tiers(&GRADUATED)),
        ChargeModel::GraduatedPercentage => Prices::GraduatedPercentage(reader.tiers(&GRADUATED_PERCENTAGE)),
        ChargeModel::Volume => Prices::Volume(reader.tiers(&VOLUME)),
        ChargeModel::Dynamic => Prices::Dynamic,
    };
    let (group_keys, presentation_keys) = (reader.group_keys(), reader.presentation_keys());
    let faults = reader.faults;
    if faults.is_empty() {
        Ok(Pricing { prices, group_keys, presentation_keys, properties: properties.into() })
    } else {
        Err(faults)
    }
}

/// How one tiered model spells its ranges and their faults.
struct Ranges {
    key: &'static str,
    missing: &'static str,
    invalid: &'static str,
    price_key: &'static str,
    invalid_price: &'static str,
    /// Whether a tier may start on the previous tier's upper bound.
    may_touch: bool,
}

const GRADUATED: Ranges = Ranges {
    key: "graduated_ranges",
    missing: "missing_graduated_ranges",
    invalid: "invalid_graduated_ranges",
    price_key: "per_unit_amount",
    invalid_price: INVALID_AMOUNT,
    may_touch: true,
};

const GRADUATED_PERCENTAGE: Ranges = Ranges {
    key: "graduated_percentage_ranges",
    missing: "missing_graduated_percentage_ranges",
    invalid: "invalid_graduated_percentage_ranges",
    price_key: "rate",
    invalid_price: INVALID_RATE,
    may_touch: true,
};

const VOLUME: Ranges = Ranges {
    key: "volume_ranges",
    missing: "missing_volume_ranges",
    invalid: "invalid_volume_ranges",
    may_touch: false,
    ..GRADUATED
};

struct Reader<'a> {
    properties: &'a Map<String, Value>,
    faults: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    fn get(&self, key: &str) -> Option<&'a Value> {
        self.properties.get(key).filter(|value| !value.is_null())
    }

    fn check(&mut self, rule_holds: bool, code: &'static str) {
        if !rule_holds && !self.faults.contains(&code) {
            self.faults.push(code);
        }
    }

    /// The value, or a stand-in that lets reading go on after the fault is noted.
    fn require<T: Default>(&mut self, value: Option<T>, code: &'static str) -> T {
        self.check(value.is_some(), code);
        value.unwrap_or_default()
    }

    fn amount(&mut self, key: &str, code: &'static str) -> Decimal {
        self.require(self.get(key).and_then(amount), code)
    }

    fn optional_amount(&mut self, key: &str, code: &'static str) -> Decimal {
        self.require(self.get(key).map_or(Some(Decimal::ZERO), amount), code)
    }

    fn limit(&mut self, key: &str) -> Option<Decimal> {
        let limit = amount(self.get(key).filter(|value| !value.as_str().is_some_and(|text| text.trim().is_empty()))?);
        self.check(limit.is_some(), INVALID_AMOUNT);
        limit
    }

    fn package(&mut self) -> Package {
        Package {
            amount: self.amount("amount", INVALID_AMOUNT),
            free_units: self.require(self.get("free_units").and_then(Value::as_u64), "invalid_free_units"),
            size: self.require(self.get("package_size").and_then(positive), "invalid_package_size"),
        }
    }

    fn percentage(&mut self) -> Percentage {
        let free_events = self.get("free_units_per_events").map_or(Some(0), positive);
        let percentage = Percentage {
            rate: self.amount("rate", INVALID_RATE),
            fixed_amount: self.optional_amount("fixed_amount", "invalid_fixed_amount"),
            free_events: self.require(free_events, "invalid_free_units_per_events"),
            free_amount: self
                .optional_amount("free_units_per_total_aggregation", "invalid_free_units_per_total_aggregation"),
            min: self.limit("per_transaction_min_amount"),
            max: self.limit("per_transaction_max_amount"),
        };
        let ordered = percentage.min.zip(percentage.max).is_none_or(|(min, max)| min <= max);
        self.check(ordered, "per_transaction_max_lower_than_per_transaction_min");
        percentage
    }

    fn tiers(&mut self, ranges: &Ranges) -> Tiers {
        let sent = match self.get(ranges.key) {
            Some(Value::Array(sent)) if !sent.is_empty() => sent,
            None | Some(Value::Array(_)) => {
                self.check(false, ranges.missing);
                return Tiers::default();
            }
            Some(_) => return self.require(None, ranges.invalid),
        };
        let mut tiers: Vec<Tier> = Vec::new();
        for (position, range) in sent.iter().enumerate() {
            let tier = self.tier(range, ranges);
            let gap = tier.from.saturating_sub(tiers.last().and_then(|previous| previous.to).unwrap_or_default());
            let follows = gap == Decimal::ONE || (gap.is_zero() && (ranges.may_touch || position == 0));
            let is_last = position + 1 == sent.len();
            self.check(follows && tier.to.map_or(is_last, |to| !is_last && to > tier.from), ranges.invalid);
            tiers.push(tier);
        }
        Tiers(tiers)
    }

    fn tier(&mut self, range: &Value, ranges: &Ranges) -> Tier {
        let field = |key| range.get(key).filter(|value: &&Value| !value.is_null());
        let bound = |value: &Value| parse_decimal(value.as_number()?.as_str());
        let mut price = |key, code| self.require(field(key).and_then(amount), code);
        Tier {
            flat_amount: price("flat_amount", INVALID_AMOUNT),
            price: price(ranges.price_key, ranges.invalid_price),
            from: self.require(field("from_value").and_then(bound), ranges.invalid),
            to: field("to_value").map(|to| self.require(bound(to), ranges.invalid)),
        }
    }

    fn list<T>(&mut self, key: &str, item: impl Fn(&Value) -> Option<T>) -> Vec<T> {
        let Some(list) = self.get(key) else { return Vec::new() };
        self.require(list.as_array().and_then(|list| list.iter().map(item).collect()), INVALID_TYPE)
    }

    fn group_keys(&mut self) -> Vec<String> {
        let keys = self.list(GROUP_KEYS, name);
        self.check(keys.len() <= MAX_GROUP_KEYS, "too_many_keys");
        keys
    }

    fn presentation_keys(&mut self) -> Vec<PresentationKey> {
        let keys = self.list(PRESENTATION_KEYS, presentation_key);
        self.check(keys.len() <= MAX_PRESENTATION_KEYS, "too_many_keys");
        let distinct: std::collections::BTreeSet<_> = keys.iter().map(|key| &key.key).collect();
        self.check(distinct.len() == keys.len(), "value_is_duplicated");
        keys
    }
}

/// A string holding a decimal from 0 up to the largest amount that can be billed.
fn amount(value: &Value) -> Option<Decimal> {
    parse_decimal(value.as_str()?.trim()).filter(|amount| (Decimal::ZERO..=Cents::MAX.precise()).contains(amount))
}

fn positive(value: &Value) -> Option<u64> {
    value.as_u64().filter(|count| *count > 0)
}

fn name(value: &Value) -> Option<String> {
    value.as_str().filter(|name| !name.trim().is_empty()).map(str::to_owned)
}

fn presentation_key(value: &Value) -> Option<PresentationKey> {
    let fields = value.as_object().filter(|fields| fields.keys().all(|key| key == "value" || key == "options"))?;
    let display_in_invoice = match fields.get("options") {
        None => false,
        Some(options) => {
            options.as_object().filter(|options| options.len() == 1)?.get("display_in_invoice")?.as_bool()?
        }
    };
    Some(PresentationKey { key: name(fields.get("value")?)?, display_in_invoice })
}
