//! Which of the `properties` sent are kept, and the defaults of each model.

use serde_json::{Map, Value, json};

use super::{ChargeModel, PropertyRules};

pub(super) const GROUP_KEYS: &str = "pricing_group_keys";
pub(super) const PRESENTATION_KEYS: &str = "presentation_group_keys";
/// The older name of [`GROUP_KEYS`], still read and written.
const GROUPED_BY: &str = "grouped_by";
pub(super) const GROUPING: [&str; 3] = [GROUP_KEYS, GROUPED_BY, PRESENTATION_KEYS];

pub(super) fn kept(model: ChargeModel, mut sent: Map<String, Value>, rules: PropertyRules) -> Map<String, Value> {
    if sent.is_empty() && matches!(rules, PropertyRules::Charge | PropertyRules::FixedCharge) {
        return defaults(model);
    }
    name_group_keys_twice(&mut sent);
    sent.retain(|key, value| match (rules, key.as_str()) {
        (PropertyRules::Override, _) => true,
        (_, PRESENTATION_KEYS) => {
            rules == PropertyRules::Charge && !value.is_null() && !value.as_array().is_some_and(Vec::is_empty)
        }
        (_, GROUP_KEYS | GROUPED_BY) => rules != PropertyRules::FixedCharge,
        (_, key) => price_keys(model).contains(&key),
    });
    sent
}

fn name_group_keys_twice(properties: &mut Map<String, Value>) {
    let given = |keys: &Value| !keys.is_null() && keys != "" && keys.as_array().is_none_or(|keys| !keys.is_empty());
    let alias = properties.remove(GROUPED_BY).filter(given);
    let Some(mut keys) = properties.remove(GROUP_KEYS).filter(given).or(alias) else { return };
    if let Some(keys) = keys.as_array_mut() {
        keys.retain(|key| !key.is_null() && key != "");
    }
    if given(&keys) {
        properties.insert(GROUPED_BY.to_owned(), keys.clone());
    }
    properties.insert(GROUP_KEYS.to_owned(), keys);
}

fn price_keys(model: ChargeModel) -> &'static [&'static str] {
    match model {
        ChargeModel::Standard => &["amount"],
        ChargeModel::Package => &["amount", "free_units", "package_size"],
        ChargeModel::Percentage => &[
            "rate",
            "fixed_amount",
            "free_units_per_events",
            "free_units_per_total_aggregation",
            "per_transaction_min_amount",
            "per_transaction_max_amount",
        ],
        ChargeModel::Graduated => &["graduated_ranges"],
        ChargeModel::GraduatedPercentage => &["graduated_percentage_ranges"],
        ChargeModel::Volume => &["volume_ranges"],
        ChargeModel::Dynamic => &[],
    }
}

fn defaults(model: ChargeModel) -> Map<String, Value> {
    let open_tier = || json!([{"from_value": 0, "to_value": null, "per_unit_amount": "0", "flat_amount": "0"}]);
    let defaults = match model {
        ChargeModel::Standard => json!({"amount": "0"}),
        ChargeModel::Package => json!({"amount": "0", "free_units": 0, "package_size": 1}),
        ChargeModel::Percentage => json!({"rate": "0"}),
        ChargeModel::Graduated => json!({"graduated_ranges": open_tier()}),
        ChargeModel::Volume => json!({"volume_ranges": open_tier()}),
        ChargeModel::GraduatedPercentage => json!({"graduated_percentage_ranges": [
            {"from_value": 0, "to_value": null, "rate": "0", "fixed_amount": "0", "flat_amount": "0"}
        ]}),
        ChargeModel::Dynamic => json!({}),
    };
    if let Value::Object(defaults) = defaults { defaults } else { Map::new() }
}
