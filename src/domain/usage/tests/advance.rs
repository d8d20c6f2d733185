use super::*;

/// Bills events in order of arrival. Gives the units and cents of each fee, and the cents of current usage.
fn bill(june: June, events: &[Sent]) -> (Vec<(Decimal, i64)>, i64) {
    let june = june.with(json!({"pay_in_advance": true}));
    let (meter, all) = (june.meter(Purpose::Event), readings(events));
    let (mut fees, mut mark) = (Vec::new(), None);
    for (count, event) in all.iter().enumerate().filter(|(_, event)| event.position.timestamp >= day(1)) {
        let before = |limit| all[..count].iter().filter(move |earlier| earlier.position < limit);
        let charge = EventCharge::new(&meter, event).unwrap();
        let activity = charge.activity_meter().map(|(meter, limit)| fold(&meter, before(limit)).1).unwrap_or_default();
        let mark = mark.get_or_insert(charge.unmarked_cell());
        let cell = charge.price(fold(&meter, before(event.position)), &activity, mark).unwrap();
        fees.push((cell.units, cell.amount_cents.0));
    }
    let current = june.meter(Purpose::CurrentUsage);
    (fees, current.price(&fold(&current, &all).0, mark.as_slice())[0].amount_cents.0)
}

#[test]
fn only_a_new_high_is_billed() {
    let billed = bill(June::new(Aggregation::Sum), &values(&[(1, 10), (2, -4), (3, 3), (4, 5), (5, -9)]));
    let fees = vec![(dec!(10), 10_000), (dec!(0), 0), (dec!(3), 0), (dec!(4), 4000), (dec!(0), 0)];
    assert_eq!(billed, (fees, 14_000));
}

#[test]
fn units_that_the_renewal_covered_are_not_billed_again() {
    let billed = bill(June::new(Aggregation::Sum).recurring(), &values(&[(-3, 5), (2, -2), (3, 2)]));
    assert_eq!(billed, (vec![(dec!(0), 0), (dec!(2), 0)], 5000));
}

#[test]
fn a_value_is_billed_when_it_raises_the_number_of_active_ones() {
    let sent = [("a", "add"), ("a", "add"), ("a", "remove"), ("b", "add"), ("c", "add")];
    let events: Vec<_> = (1..).zip(sent.map(|(value, op)| json!({"v": value, "operation_type": op}))).collect();
    let (fees, current) = bill(June::new(Aggregation::UniqueCount), &events);
    assert_eq!((Vec::from_iter(fees.iter().map(|fee| fee.1)), current), (vec![1000, 0, 0, 0, 1000], 2000));
}

#[test]
fn the_first_flat_amount_is_billed_once() {
    let june = June::new(Aggregation::Sum).with(json!({"pricing": two_tiers("7")}));
    let (fees, _) = bill(june, &values(&[(5, 2), (6, -2), (7, 6), (1, 1)]));
    assert_eq!(Vec::from_iter(fees.iter().map(|fee| fee.1)), [2700, 0, 3500, 1000]);
}

#[test]
fn a_prorated_event_pays_for_the_rest_of_the_period() {
    let billed = bill(June::new(Aggregation::Sum).prorated(), &values(&[(-3, 2), (21, 3)]));
    assert_eq!(billed, (vec![(dec!(3), 1000)], 3000));
}
