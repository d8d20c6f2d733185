use proptest::prelude::*;
use rust_decimal::dec;

use super::*;
use crate::domain::invoice::{Statement, taxed};
use crate::domain::period::Interval;
use crate::domain::time::at;

fn wallet(balance: i64, fee_types: &[FeeType]) -> Wallet {
    Wallet { balance_cents: Cents(balance), rate: dec!(1), fee_types: fee_types.to_vec(), ..Wallet::default() }
}

/// A subscription fee and a charge.
fn statement(amounts: [i64; 2], tax: i64) -> Statement {
    let mut statement = taxed(&amounts, &[tax]);
    statement.fees[1].fee_type = FeeType::Charge;
    statement
}

fn plain(amounts: Vec<Cents>) -> Vec<i64> {
    amounts.into_iter().map(|amount| amount.0).collect()
}

#[test]
fn wallets_pay_in_order_what_their_limits_allow_with_its_tax() {
    for (wallets, paid) in [
        (vec![wallet(500, &[]), wallet(9000, &[])], vec![500, 3100]),
        (vec![wallet(9000, &[FeeType::Charge]), wallet(100, &[])], vec![2400, 100]),
        (vec![wallet(9000, &[FeeType::Commitment])], vec![0]),
    ] {
        assert_eq!(plain(Buckets::payments(&statement([1000, 2000], 20), &wallets)), paid);
    }
}

#[test]
fn a_targeted_fee_is_paid_by_its_wallet_alone_whatever_the_limits() {
    let mut statement = statement([1000, 2000], 0);
    statement.fees[1].details.grouped_by.insert(TARGET_WALLET_KEY.to_owned(), "team".into());
    let team = Wallet { code: "team".to_owned(), ..wallet(9000, &[FeeType::Commitment]) };
    assert_eq!(plain(Buckets::payments(&statement, &[wallet(9000, &[]), team])), [1000, 2000]);
}

#[test]
fn the_last_wallet_or_one_with_a_threshold_takes_the_rest_of_the_ongoing_usage() {
    let rule = Rule { trigger: TopUpTrigger::Threshold, threshold_credits: Some(dec!(0)), ..Rule::default() };
    for (rule, shares) in [(None, [500, 2500]), (Some(rule), [3000, 0])] {
        let mut buckets = Buckets::default();
        statement([1000, 2000], 0).fees.iter().for_each(|fee| buckets.add(fee, fee.net()));
        let wallets = [Wallet { rule, ..wallet(500, &[]) }, wallet(100, &[])];
        assert_eq!(plain(buckets.shares(&wallets, Instant::default())), shares);
    }
}

#[test]
fn an_interval_rule_runs_on_anniversaries_but_not_on_the_day_of_creation() {
    for (started_at, now, next) in [
        (None, "2025-01-31T10:00:00Z", "2025-02-28"),
        (None, "2025-03-01T10:00:00Z", "2025-03-31"),
        (Some("2025-02-10T08:00:00Z"), "2025-01-31T10:00:00Z", "2025-02-10T08:00:00Z"),
        (Some("2024-12-31"), "2025-01-31T10:00:00Z", "2025-02-28"),
    ] {
        let rule = Rule { interval: Some(Interval::Monthly), started_at: started_at.map(at), ..Rule::default() };
        let wallet = Wallet { rule: Some(rule), created_at: at("2025-01-31T10:00:00Z"), ..wallet(0, &[]) };
        assert_eq!(wallet.next_interval(Timezone::default(), at(now)), Some(at(next)), "{started_at:?} at {now}");
    }
}

proptest! {
    #![proptest_config(crate::domain::seeded(300))]

    #[test]
    fn unlimited_wallets_pay_all_they_can_and_no_more(
        amounts in prop::array::uniform2(0..3000_i64),
        tax in 0..30_i64,
        balances in prop::collection::vec(0..3000_i64, 1..4),
    ) {
        let statement = statement(amounts, tax);
        let wallets: Vec<_> = balances.iter().map(|&balance| wallet(balance, &[])).collect();
        let paid = plain(Buckets::payments(&statement, &wallets));
        prop_assert!(paid.iter().zip(&balances).all(|(paid, balance)| (0..=*balance).contains(paid)));
        prop_assert_eq!(paid.iter().sum::<i64>(), statement.invoice.total_amount_cents.0.min(balances.iter().sum()));
    }
}
