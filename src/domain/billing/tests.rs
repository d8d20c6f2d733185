use chrono_tz::Tz;
use rust_decimal::Decimal;

use super::Occasion::{Boundary, End, Start, TrialEnd};
use super::*;
use crate::domain::money::Cents;
use crate::domain::period::{BillingTime, Interval};
use crate::domain::plan::Plan;
use crate::domain::subscription::{Contract, Ending, Subscription};
use crate::domain::time::at;

const UTC: Timezone = Timezone(Tz::UTC);

fn started(instant: &str, plan: Plan) -> Contract {
    let mut contract = Contract { subscription: Subscription::pending(Id::nil(), "s1".into(), at(instant)), plan };
    contract.activate(at(instant), None);
    contract
}

fn in_advance() -> Plan {
    Plan { pay_in_advance: true, ..Plan::default() }
}

/// The plan fee of a plan that costs 100.00.
fn fee(bill: &Bill) -> Option<i64> {
    bill.dues.plan_fee.map(|part| Cents::round(part.at_day_price(Cents(10_000))).0)
}

fn usage(bill: &Bill) -> Option<Range> {
    bill.dues.usage.map(|span| span.range)
}

fn range(from: &str, to: &str) -> Option<Range> {
    Some(Range { from: at(from), to: at(to) })
}

#[test]
fn the_start_day_is_paid_whole() {
    let mut contract = started("2025-03-10T15:00:00Z", in_advance());
    let bill = contract.bill(Start, UTC, at("2025-03-10T15:00:00Z"));
    assert_eq!((fee(&bill), usage(&bill)), (Some(7097), None));

    let bill = contract.bill(Boundary, UTC, at("2025-04-01"));
    assert_eq!(
        (fee(&bill), usage(&bill)),
        (Some(10_000), range("2025-03-10T15:00:00Z", "2025-03-31T23:59:59.999999Z"))
    );
}

#[test]
fn the_last_day_is_paid_unless_an_upgrade_takes_it() {
    for (ending, amount) in [(Ending::Final, 3226), (Ending::Upgrade, 2903)] {
        let mut contract = started("2025-03-01", Plan::default());
        contract.subscription.terminate(ending, at("2025-03-10T09:00:00Z"));
        assert_eq!(fee(&contract.bill(End, UTC, at("2025-03-10T09:00:00Z"))), Some(amount), "{ending}");
    }
}

#[test]
fn a_trial_is_free_up_to_the_day_on_which_it_ends() {
    let mut contract = started("2025-03-01T10:00:00Z", Plan { trial_period: Some(Decimal::TEN), ..in_advance() });
    assert_eq!(fee(&Bill::new(&contract, Start, UTC, at("2025-03-01T10:00:00Z"))), None);
    assert_eq!(fee(&contract.bill(TrialEnd, UTC, at("2025-03-11T10:00:00Z"))), Some(6774));
    assert_eq!(fee(&Bill::new(&contract, TrialEnd, UTC, at("2025-03-12"))), None, "a period is paid once");
}

#[test]
fn an_end_on_an_unbilled_boundary_bills_the_period_before_it() {
    let mut contract = started("2025-06-30T10:00:00Z", Plan::default());
    contract.subscription.terminate(Ending::Final, at("2025-07-01"));
    let bill = contract.bill(End, UTC, at("2025-07-01"));
    assert_eq!((fee(&bill), usage(&bill)), (Some(333), range("2025-06-30T10:00:00Z", "2025-06-30T23:59:59.999999Z")));
}

#[test]
fn a_yearly_plan_with_monthly_charges_bills_its_fee_once_a_year() {
    let plan = Plan { interval: Interval::Yearly, bill_charges_monthly: Some(true), ..Plan::default() };
    let mut contract = started("2024-11-01", plan);
    let december = contract.bill(Boundary, UTC, at("2024-12-01"));
    assert_eq!((fee(&december), december.fixed_charges_range), (None, None));
    let january = contract.bill(Boundary, UTC, at("2025-01-01"));
    assert_eq!((fee(&january), usage(&january)), (Some(1667), range("2024-12-01", "2024-12-31T23:59:59.999999Z")));
}

#[test]
fn usage_goes_on_without_a_gap_when_the_timezone_changes() {
    let mut contract = started("2025-01-01", Plan::default());
    contract.bill(Boundary, UTC, at("2025-02-01"));
    let bill = contract.bill(Boundary, Timezone(Tz::America__New_York), at("2025-03-01T05:00:00Z"));
    assert_eq!(usage(&bill), range("2025-02-01", "2025-03-01T04:59:59.999999Z"));
}

#[test]
fn a_period_is_billed_once_when_a_change_of_timezone_moves_its_anchor() {
    let (west, east) = (Timezone(Tz::America__Los_Angeles), Timezone(Tz::Asia__Tokyo));
    let mut contract = started("2025-02-28T20:00:00Z", Plan::default());
    contract.subscription.billing_time = BillingTime::Anniversary;
    contract.bill(Boundary, west, at("2025-03-28T07:00:00Z"));
    assert_eq!(contract.next_boundary(east), Some(at("2025-04-30T15:00:00Z")), "1 May, as 1 April stands for 28 March");
    let bill = contract.bill(Boundary, east, at("2025-04-30T15:00:00Z"));
    assert_eq!(usage(&bill), range("2025-03-28T07:00:00Z", "2025-04-30T14:59:59.999999Z"));
}

#[test]
fn a_change_of_timezone_does_not_move_the_start_into_another_period() {
    let new_york = Timezone(Tz::America__New_York);
    let mut contract = started("2025-03-01", in_advance());
    contract.pin_first_period(UTC);
    assert_eq!(contract.next_boundary(new_york), Some(at("2025-04-01T04:00:00Z")), "March is paid already");
    let bill = contract.bill(Boundary, new_york, at("2025-04-01T04:00:00Z"));
    assert_eq!(usage(&bill), range("2025-03-01", "2025-04-01T03:59:59.999999Z"));
}
