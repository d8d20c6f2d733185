//! The folds against definitions that look at all events at once.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::domain::named::Named;

/// A day, a value, and whether it is removed.
type Random = (i64, i64, bool);

fn random_events() -> impl Strategy<Value = Vec<Random>> {
    prop::collection::vec((-3..12_i64, -2..6_i64, prop::bool::weighted(0.3)), 0..30)
}

fn sent(events: &[Random]) -> Vec<Sent> {
    let operation = |is_removal| if is_removal { "remove" } else { "add" };
    events
        .iter()
        .map(|&(day, value, removal)| (day, json!({"v": value, "operation_type": operation(removal)})))
        .collect()
}

/// The values that are active at the end of a day, and those that were active at any moment of it.
fn active_on(day: i64, events: &[Random]) -> (usize, usize) {
    let (mut active, mut touched) = (BTreeSet::new(), BTreeSet::new());
    for &(on, value, is_removal) in events.iter().filter(|event| event.0 <= day) {
        let was_active = if is_removal { active.remove(&value) } else { active.insert(value) };
        touched.extend(Some(value).filter(|_| on == day && was_active));
    }
    (active.len(), active.union(&touched).count())
}

proptest! {
    #![proptest_config(crate::domain::seeded(200))]

    #[test]
    fn prorated_quantities_are_the_average_of_each_day(events in random_events()) {
        let mut in_order = events.clone();
        in_order.sort_by_key(|event| event.0);
        let price = json!({"pricing": priced("standard", json!({"amount": "3"}))});
        let cents = |aggregation| June::new(aggregation).prorated().with(price.clone()).totals(&sent(&events)).2;

        let user_days: usize = (1..=30).map(|day| active_on(day, &in_order).1).sum();
        prop_assert_eq!(cents(Aggregation::UniqueCount), 10 * user_days as i64);
        let level_on = |day| events.iter().filter(|event| event.0 <= day).map(|event| event.1).sum::<i64>();
        prop_assert_eq!(cents(Aggregation::Sum), 10 * (1..=30).map(level_on).sum::<i64>().max(0));
        let users = June::new(Aggregation::UniqueCount).recurring().totals(&sent(&events)).0;
        prop_assert_eq!(users, active_on(30, &in_order).0.into());
    }

    #[test]
    fn any_order_of_folding_gives_the_same_cells_or_is_refused(events in random_events()) {
        let free = json!({"rate": "10", "free_units_per_total_aggregation": "6", "per_transaction_min_amount": "0.2"});
        let shown = json!({"amount": "1", "presentation_group_keys": [{"value": "operation_type"}]});
        let mut charges = Vec::new();
        for pricing in [priced("standard", shown), priced("percentage", free), two_tiers("1")].map(|it| json!({"pricing": it})) {
            charges.extend(Aggregation::ALL.iter().map(|aggregation| June::new(*aggregation).with(pricing.clone())));
            charges.extend([Aggregation::Sum, Aggregation::UniqueCount].map(|it| June::new(it).prorated().with(pricing.clone())));
        }
        let events = sent(&events);
        for june in charges {
            let (meter, mut tally, mut presences) = (june.meter(Purpose::Arrears), Tally::default(), Presences::new());
            let mut arriving = readings(&events).into_iter().filter(|event| Some(event.position.timestamp) >= meter.since);
            match arriving.try_for_each(|event| tally.add(&meter, &event, &mut presences)) {
                Ok(()) => prop_assert_eq!(meter.price(&tally, &[]), june.cells(&events), "{:?}", june),
                Err(OutOfOrder) => prop_assert!(meter.needs_order()),
            }
        }
    }
}
