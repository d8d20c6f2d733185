use super::*;
use crate::domain::metric::Rounding;

fn add(day: i64, value: &str) -> Sent {
    (day, json!({"v": value}))
}

fn remove(day: i64, value: &str) -> Sent {
    (day, json!({"v": value, "operation_type": "remove"}))
}

#[test]
fn only_a_count_takes_events_without_a_number() {
    let mut events = values(&[(3, 7), (9, 2), (5, -4), (0, 100)]);
    events.extend([(10, json!({"v": "many"})), (11, json!({}))]);
    for (aggregation, units, counted) in
        [(Aggregation::Count, 5, 5), (Aggregation::Sum, 5, 3), (Aggregation::Max, 7, 3), (Aggregation::Latest, 2, 3)]
    {
        assert_eq!(June::new(aggregation).totals(&events), (units.into(), counted, units * 1000), "{aggregation}");
    }
}

#[test]
fn a_unique_count_bills_the_values_active_at_the_end() {
    let mut events = vec![add(1, "a"), add(2, "b"), add(3, "a"), remove(4, "b"), remove(5, "c")];
    events.extend([(6, json!({})), (7, json!({"v": "a", "operation_type": "ADD"}))]);
    assert_eq!(June::new(Aggregation::UniqueCount).totals(&events), (dec!(1), 1, 1000));
}

#[test]
fn a_weighted_sum_averages_the_level_over_the_period() {
    let events = values(&[(-5, 3), (1, 10), (16, -4)]);
    assert_eq!(June::new(Aggregation::WeightedSum).totals(&events), (dec!(8), 2, 8000));

    let mut carried = June::new(Aggregation::WeightedSum).recurring();
    assert_eq!(carried.totals(&events), (dec!(11), 2, 11_000));
    assert_eq!(carried.cells(&events)[0].total_aggregated_units, dec!(9));
    carried.charge.created_at = day(10);
    assert_eq!(carried.totals(&events).0, dec!(8), "a new charge starts from 0");
}

#[test]
fn a_prorated_sum_pays_each_change_from_its_own_day() {
    let seats = June::new(Aggregation::Sum).prorated();
    assert_eq!(seats.totals(&values(&[(-9, 4), (16, 3), (25, -2)])), (dec!(5), 3, 5100));
    assert_eq!(seats.totals(&values(&[(11, 3000)])).2, 2_000_000, "20 of 30 days is exactly two thirds");
}

#[test]
fn a_prorated_unique_count_pays_for_the_days_of_adding_and_removing() {
    let users = June::new(Aggregation::UniqueCount).prorated();
    assert_eq!(users.totals(&[add(-9, "a"), remove(10, "a"), add(21, "b"), add(16, "c")]), (dec!(2), 1, 1167));
    assert_eq!(users.totals(&[add(1, "a"), remove(3, "a"), add(3, "a")]), (dec!(1), 1, 1000));
    assert_eq!(users.totals(&[add(-9, "a"), remove(-2, "a"), add(7, "b"), remove(7, "b")]), (dec!(0), 0, 33));
}

#[test]
fn prorated_tiers_start_from_the_level_that_was_carried_over() {
    let tiers = json!({"pricing": two_tiers("0")});
    let seats = June::new(Aggregation::Sum).prorated().with(tiers.clone());
    // 4 x 10 for the month, then 1 x 10 and 3 x 5 for half of it.
    assert_eq!(seats.totals(&values(&[(-9, 9), (-8, -5), (16, 4)])).2, 5250);

    let users = June::new(Aggregation::UniqueCount).prorated().with(tiers);
    let mut events = Vec::from(["a", "b", "c", "d", "e", "gone"].map(|user| add(-9, user)));
    events.extend([remove(-3, "gone"), add(16, "f")]);
    assert_eq!(users.totals(&events).2, 5250);
}

#[test]
fn rounding_applies_to_the_total() {
    for (function, precision, units) in [
        (Rounding::Round, None, dec!(123)),
        (Rounding::Round, Some(1), dec!(122.6)),
        (Rounding::Floor, Some(1), dec!(122.5)),
        (Rounding::Ceil, Some(-2), dec!(200)),
        (Rounding::Floor, Some(i64::MIN), dec!(0)),
    ] {
        let mut june = June::new(Aggregation::Sum);
        (june.metric.rounding_function, june.metric.rounding_precision) = (Some(function), precision);
        assert_eq!(june.totals(&[add(1, "122.25"), add(2, "0.3")]).0, units, "{function} {precision:?}");
    }
}

#[test]
fn percentage_limits_see_each_aggregation_as_transactions() {
    let terms = json!({"rate": "10", "free_units_per_events": 1, "per_transaction_min_amount": "2"});
    for (aggregation, cents) in [(Aggregation::Sum, 1100), (Aggregation::Count, 400), (Aggregation::Max, 1100)] {
        let june = June::new(aggregation).with(json!({"pricing": priced("percentage", terms.clone())}));
        assert_eq!(june.totals(&values(&[(1, 50), (2, 90), (3, 5)])).2, cents, "{aggregation}");
    }
}

#[test]
fn a_dynamic_price_is_the_sum_of_what_events_declare() {
    let june = June::new(Aggregation::Sum).with(json!({"pricing": priced("dynamic", json!({}))}));
    assert_eq!(june.totals(&values(&[(1, 5), (2, 1)])).2, 300);
    assert_eq!(june.totals(&values(&[(1, 5), (2, -5)])).2, 0);
}
