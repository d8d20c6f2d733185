use super::*;
use crate::domain::currency::Currency;
use crate::domain::metric::MetricFilter;
use crate::domain::plan::ALL_FILTER_VALUES;

fn filtered(filters: [&Value; 2]) -> June {
    let filter =
        |values| json!({"id": new_id(), "values": values, "pricing": priced("standard", json!({"amount": "1"}))});
    let mut june = June::new(Aggregation::Count).with(json!({"filters": filters.map(filter)}));
    june.metric.filters = vec![MetricFilter { key: "region".into(), values: vec!["eu".into(), "us".into()] }];
    june
}

#[test]
fn exactly_one_bucket_takes_an_event() {
    let (eu, all) = (json!({"region": ["eu"]}), json!({"region": [ALL_FILTER_VALUES]}));
    for (first, second, region, bucket) in [
        (&eu, &json!({"region": ["eu"], "tier": ["gold"]}), "eu", 1),
        (&all, &eu, "eu", 1),
        (&all, &eu, "us", 0),
        (&all, &eu, "mars", 2),
        (&eu, &json!({"tier": ["gold"]}), "eu", 0),
        (&json!({"region": ["eu", "us"]}), &json!({"region": ["eu", "asia"]}), "eu", 0),
        (&eu, &eu, "eu", 0),
    ] {
        let cells = filtered([first, second]).cells(&[(1, json!({"region": region, "tier": "gold"}))]);
        let counts: Vec<u64> = cells.iter().map(|cell| cell.events_count).collect();
        assert_eq!(counts, [0, 1, 2].map(|index| u64::from(index == bucket)), "{region} in {first} and {second}");
    }
}

#[test]
fn a_single_event_goes_to_the_first_filter_listed() {
    let june = filtered([&json!({"region": [ALL_FILTER_VALUES]}), &json!({"region": ["eu"]})]);
    let (filter, _) = june.meter(Purpose::Event).place(&readings(&[(1, json!({"region": "eu"}))])[0].properties);
    assert_eq!(filter, june.charge.filters.first());
}

#[test]
fn groups_compare_text_and_blanks_are_one_group() {
    let pricing = priced("standard", json!({"amount": "1", "pricing_group_keys": ["team"]}));
    let june = June::new(Aggregation::Count).with(json!({"pricing": pricing}));
    let groups =
        |events: &[Sent]| json!(Vec::from_iter(june.cells(events).iter().map(|c| (&c.grouped_by, c.events_count))));
    let events = [json!({"team": 5}), json!({"team": "5"}), json!({"team": ""}), json!({})].map(|event| (1, event));
    assert_eq!(groups(&events), json!([[{"team": null}, 2], [{"team": "5"}, 2]]));
    assert_eq!(groups(&[]), json!([[{"team": null}, 0]]));
}

#[test]
fn a_fee_shows_only_the_breakdowns_meant_for_invoices() {
    let keys = json!([{"value": "site", "options": {"display_in_invoice": true}}, {"value": "app"}]);
    let pricing = priced("standard", json!({"amount": "1", "presentation_group_keys": keys}));
    let june = June::new(Aggregation::Sum).with(json!({"pricing": pricing}));
    let cell = &june.cells(&["x", "y"].map(|app| (1, json!({"v": 2, "site": "north", "app": app}))))[0];
    assert_eq!(cell.breakdowns.len(), 2);
    assert_eq!(
        json!(cell.invoice_breakdowns(&june.charge)),
        json!([{"presentation_by": {"site": "north"}, "units": "4"}])
    );
}

#[test]
fn pricing_units_are_rounded_before_and_after_conversion() {
    let unit = json!({"pricing_unit_id": new_id(), "conversion_rate": "3"});
    let pricing = priced("standard", json!({"amount": "0.335"}));
    let cell = &June::new(Aggregation::Sum)
        .with(json!({"pricing": pricing, "pricing_unit": unit}))
        .cells(&values(&[(1, 7)]))[0];
    let unit = cell.pricing_unit.unwrap();
    assert_eq!((unit.amount_cents.0, unit.unit_amount_cents.0), (235, 33));
    assert_eq!((cell.amount_cents.0, cell.precise_unit_amount), (705, dec!(0.99)));
}

#[test]
fn a_spending_minimum_is_prorated_and_topped_up() {
    for (price, missing) in [("12.34", Some(3766)), ("50", None)] {
        let pricing = priced("standard", json!({"amount": price}));
        let mut june = June::new(Aggregation::Sum).with(json!({"pricing": pricing, "min_amount_cents": 10_000}));
        june.subscription.started_at = Some(day(16));
        let priced = PricedCharge { charge_id: june.charge.id, cells: june.cells(&values(&[(20, 1)])), through: 1 };
        let true_up = priced.true_up(&june.charge, Currency::USD, june.window());
        assert_eq!(true_up.map(|(_, cell)| cell.amount_cents.0), missing);
    }
}

#[test]
fn a_projection_keeps_the_pace_unless_the_metric_recurs() {
    let tiered = || June::new(Aggregation::Sum).with(json!({"pricing": two_tiers("0")}));
    for (june, units, cents) in [(tiered(), 12, 8500), (tiered().recurring(), 4, 4000)] {
        let cell = &june.cells(&values(&[(2, 4)]))[0];
        let projected = Pace::new(june.window(), day(10)).project(cell, &june.charge, &june.metric, Currency::USD);
        assert_eq!((projected.units, projected.amount_cents.0), (units.into(), cents));
    }
}
