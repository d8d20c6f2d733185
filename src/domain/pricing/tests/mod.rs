mod amounts;
mod properties;

use serde_json::{Value, json};

use super::*;

fn parse(model: ChargeModel, properties: Value, rules: PropertyRules) -> Result<Pricing, Vec<&'static str>> {
    Pricing::parse(model, properties.as_object().unwrap().clone(), rules)
}

fn pricing(model: ChargeModel, properties: Value) -> Pricing {
    parse(model, properties, PropertyRules::Charge).unwrap()
}

/// From, to, the price of a unit or the rate, and the flat amount.
type Range<'a> = (i64, Option<i64>, &'a str, &'a str);

fn ranges(model: ChargeModel, ranges: &[Range]) -> Value {
    let range = |(from, to, price, flat): &Range| json!({"from_value": from, "to_value": to, "per_unit_amount": price, "rate": price, "flat_amount": flat});
    json!({format!("{model}_ranges"): ranges.iter().map(range).collect::<Vec<_>>()})
}

fn tiered(model: ChargeModel, tiers: &[Range]) -> Pricing {
    pricing(model, ranges(model, tiers))
}
