use rust_decimal::{Decimal, dec};

use super::ChargeModel::{Graduated, GraduatedPercentage, Package, Percentage, Standard, Volume};
use super::*;

fn assert_amounts(pricing: &Pricing, amounts: &[(&str, &str)]) {
    for (units, amount) in amounts {
        let price = pricing.price_units(units.parse().unwrap());
        assert_eq!(price.amount, amount.parse::<Decimal>().unwrap(), "{units} units");
        assert_eq!(serde_json::from_str::<AmountDetails>(&json!(price.details).to_string()).unwrap(), price.details);
    }
}

fn two_tiers() -> Pricing {
    tiered(Graduated, &[(0, Some(10), "2", "5"), (11, None, "1", "3")])
}

#[test]
fn any_excess_opens_the_next_graduated_tier() {
    assert_amounts(&two_tiers(), &[("0", "5"), ("10", "25"), ("10.5", "28.5"), ("25", "43"), ("-1", "0")]);
}

#[test]
fn touching_tiers_share_no_unit() {
    let rates = tiered(GraduatedPercentage, &[(0, Some(1000), "2", "1"), (1000, None, "1", "2")]);
    assert_amounts(&rates, &[("1000", "21"), ("1500", "28")]);
}

#[test]
fn one_volume_tier_prices_everything() {
    let volume = tiered(Volume, &[(1, Some(100), "2", "10"), (101, None, "1", "0")]);
    assert_amounts(&volume, &[("0", "10"), ("100", "210"), ("100.5", "100.5"), ("-3", "0")]);
    assert_eq!(volume.price_prorated(dec!(50), dec!(150)).amount, dec!(50));
}

#[test]
fn a_started_package_is_charged_whole() {
    let package = pricing(Package, json!({"amount": "5", "package_size": 100, "free_units": 100}));
    assert_amounts(&package, &[("0", "0"), ("100", "0"), ("100.1", "5"), ("200", "5"), ("201", "10")]);
    assert_eq!(package.price_units(dec!(150)).unit_amount, dec!(0.1));
}

#[test]
fn the_largest_price_and_quantity_do_not_overflow() {
    let most = "9007199254740991";
    assert_amounts(&pricing(Standard, json!({"amount": most})), &[(&Decimal::MAX.to_string(), most)]);
}

/// 2% and 0.10 on payments of 100, 150, 300 and 50.
fn payments(mut terms: Value) -> Price {
    (terms["rate"], terms["fixed_amount"]) = (json!("2"), json!("0.1"));
    let pricing = pricing(Percentage, terms);
    let mut usage = Metered { units: dec!(600), events: 4, ..Metered::default() };
    for value in [100, 150, 300, 50] {
        pricing.percentage().unwrap().allow(&mut usage.transactions, value.into());
        pricing.percentage().unwrap().charge(&mut usage.transactions, value.into(), 1);
    }
    pricing.price(&usage)
}

#[test]
fn a_percentage_allowance_ends_with_its_events_or_its_amount() {
    for (events, amount, unlimited, limited) in [
        (None, None, dec!(12.4), dec!(13.1)),
        (Some(2), None, dec!(7.2), dec!(7.5)),
        (None, Some("250"), dec!(7.3), dec!(10)),
        (Some(3), Some("200"), dec!(8.3), dec!(10)),
        (Some(3), Some("80"), dec!(10.8), dec!(13.1)),
        (Some(1), Some("900"), dec!(10.3), dec!(10.6)),
    ] {
        let mut terms = json!({"free_units_per_events": events, "free_units_per_total_aggregation": amount});
        assert_eq!(payments(terms.clone()).amount, unlimited, "{terms}");
        (terms["per_transaction_min_amount"], terms["per_transaction_max_amount"]) = (json!("2.5"), json!("5"));
        assert_eq!(payments(terms.clone()).amount, limited, "{terms}");
    }
}

#[test]
fn percentage_details_balance_the_limits() {
    let details = payments(json!({"per_transaction_min_amount": "2.5", "per_transaction_max_amount": "5"})).details;
    let expected = json!({
        "units": "600.0", "free_units": "0.0", "paid_units": "600.0", "free_events": 0, "paid_events": 4,
        "rate": "2.0", "per_unit_total_amount": "12.0", "fixed_fee_unit_amount": "0.1",
        "fixed_fee_total_amount": "0.4", "min_max_adjustment_total_amount": "0.7",
    });
    assert_eq!(json!(details), expected);
    assert_eq!(serde_json::from_value::<AmountDetails>(expected).unwrap(), details);
}

#[test]
fn prorated_tiers_are_found_by_the_unprorated_level() {
    let pricing = tiered(Graduated, &[(0, Some(5), "10", "100"), (6, None, "5", "50")]);
    let mut climb = Climb::over(30);
    for (change, days) in [(4, 30), (4, 15), (-2, 6)] {
        climb.step(pricing.graduated().unwrap(), change.into(), days.into());
    }
    let usage = Metered { units: dec!(5.6), closing_units: Some(dec!(6)), climb: Some(climb), ..Metered::default() };
    assert_eq!((pricing.price(&usage).amount, pricing.price(&usage).units), (dec!(200.5), dec!(6)));
    assert_eq!(pricing.price_prorated(dec!(3), dec!(6)).amount, dec!(177.5));
    assert_eq!(pricing.price_prorated(dec!(3), dec!(0)).amount, dec!(130));
}

#[test]
fn an_event_pays_for_what_it_adds() {
    for (total, added, is_first, amount) in [(8, 8, true, 21), (13, 5, false, 10), (3, 3, false, 6)] {
        let step = Step { billable: added.into(), shown: added.into(), is_first, ..Step::default() };
        let usage = Metered { units: total.into(), ..Metered::default() };
        assert_eq!(two_tiers().price_event(&usage, step).amount, amount.into(), "{added} of {total}");
    }
}
