use super::ChargeModel::{Graduated, Package, Percentage, Standard, Volume};
use super::*;
use crate::domain::named::Named;

#[test]
fn every_model_has_defaults_that_survive_storage() {
    for model in ChargeModel::ALL {
        let defaults = pricing(*model, json!({}));
        assert!(defaults.price_units(7.into()).amount.is_zero());
        assert_eq!(serde_json::from_value::<Pricing>(json!(defaults)).unwrap(), defaults);
    }
    assert_eq!(parse(Standard, json!({}), PropertyRules::Filter), Err(vec!["invalid_amount"]));
}

#[test]
fn every_fault_is_listed_once() {
    let presented = |keys| json!({"amount": "1", "presentation_group_keys": keys});
    for (model, properties, codes) in [
        (Standard, json!({"amount": 1}), &["invalid_amount"][..]),
        (Standard, json!({"amount": "-1"}), &["invalid_amount"]),
        (Standard, json!({"amount": "1e20"}), &["invalid_amount"]),
        (Standard, json!({"amount": "1", "pricing_group_keys": "region"}), &["invalid_type"]),
        (Standard, presented(json!([{"value": "a", "colour": "red"}])), &["invalid_type"]),
        (Standard, presented(json!([{"value": "a"}, {"value": "a"}])), &["value_is_duplicated"]),
        (Standard, presented(json!([{"value": "a"}, {"value": "b"}, {"value": "c"}])), &["too_many_keys"]),
        (Package, json!({"amount": "1", "package_size": "5"}), &["invalid_free_units", "invalid_package_size"]),
        (Percentage, json!({"free_units_per_events": 0}), &["invalid_rate", "invalid_free_units_per_events"]),
        (
            Percentage,
            json!({"rate": "1", "per_transaction_min_amount": "2", "per_transaction_max_amount": "1"}),
            &["per_transaction_max_lower_than_per_transaction_min"],
        ),
        (Volume, json!({"amount": "1"}), &["missing_volume_ranges"]),
        (Volume, json!({"volume_ranges": {}}), &["invalid_volume_ranges"]),
        (Graduated, json!({"graduated_ranges": [{}, {}]}), &["invalid_amount", "invalid_graduated_ranges"]),
    ] {
        assert_eq!(parse(model, properties.clone(), PropertyRules::Charge).unwrap_err(), codes, "{properties}");
    }
}

#[test]
fn tiers_must_follow_each_other() {
    for (first, to, next, graduated, volume) in [
        (0, 10, 11, true, true),
        (1, 10, 11, true, true),
        (0, 10, 10, true, false),
        (0, 10, 12, false, false),
        (0, 0, 1, false, false),
        (2, 10, 11, false, false),
    ] {
        let tiers = [(first, Some(to), "1", "0"), (next, None, "1", "0")];
        let accepts = |model| parse(model, ranges(model, &tiers), PropertyRules::Charge).is_ok();
        assert_eq!((accepts(Graduated), accepts(Volume)), (graduated, volume), "{tiers:?}");
    }
}

#[test]
fn the_owner_decides_which_keys_are_kept() {
    let shown = json!([{"value": "app"}]);
    let sent = json!({"amount": "0.50", "rate": "1", "grouped_by": ["region", ""], "presentation_group_keys": shown});
    for (rules, keys) in [
        (PropertyRules::Charge, "amount grouped_by presentation_group_keys pricing_group_keys"),
        (PropertyRules::Filter, "amount grouped_by pricing_group_keys"),
        (PropertyRules::FixedCharge, "amount"),
        (PropertyRules::Override, "amount grouped_by presentation_group_keys pricing_group_keys rate"),
    ] {
        let kept = parse(Standard, sent.clone(), rules).unwrap();
        assert_eq!(kept.properties().keys().cloned().collect::<Vec<_>>().join(" "), keys);
        assert_eq!(kept.properties()["amount"], "0.50");
    }
}

#[test]
fn group_keys_can_change_apart_from_prices() {
    let (own, grouped) = (json!({"amount": "2.0"}), json!({"amount": "1", "pricing_group_keys": ["region"]}));
    let regrouped = pricing(Standard, own).with_group_keys_of(&pricing(Standard, grouped));
    assert_eq!(regrouped.group_keys(), ["region"]);
    assert_eq!(regrouped.properties()["amount"], "2.0");
}
