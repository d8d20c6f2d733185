use rust_decimal::dec;

use super::*;
use crate::domain::invoice::{PaymentStatus, taxed};
use crate::domain::place::Timezone;
use crate::domain::plan::Plan;
use crate::domain::subscription::{Contract, Ending, Subscription, UnusedTime};
use crate::domain::time::at;

fn invoice(amount: i64, rate: i64) -> Creditable {
    Creditable { statement: taxed(&[amount], &[rate]), notes: Vec::new() }
}

fn item(creditable: &Creditable, amount: i64) -> Vec<CreditItem> {
    vec![CreditItem::new(creditable.statement.fees[0].id, amount.into())]
}

#[test]
fn an_item_gives_back_its_share_of_coupons_and_tax() {
    let mut creditable = invoice(6000, 20);
    creditable.statement.fees[0].discount(dec!(1200));
    let sums = creditable.sums(&item(&creditable, 3000));
    assert_eq!(
        (sums.coupons, sums.sub_total(), sums.taxes, sums.total()),
        (dec!(600), Cents(2400), dec!(480), Cents(2880))
    );
}

#[test]
fn the_last_note_makes_up_for_the_rounding_of_the_others() {
    let mut creditable = invoice(315, 10);
    for _ in 0..3 {
        let items = item(&creditable, 105);
        let parts = Parts::credit(creditable.sums(&items).total());
        creditable.notes.push(creditable.note(items, parts, at("2025-01-01")));
    }
    assert_eq!(creditable.notes.iter().map(|note| note.total().0).collect::<Vec<_>>(), [116, 116, 115]);
    assert_eq!(creditable.statement.invoice.total_amount_cents, Cents(347));
}

#[test]
fn an_estimate_takes_the_odd_cent_off_the_creditable_amount_only() {
    let mut creditable = invoice(1000, 20);
    creditable.statement.fees[0].discount(dec!(100));
    creditable.statement.invoice.paid_amount_cents = Cents(1080);
    // 96.3 and a tax of 19.26 round to 116 together, but to 96 and 19 apart.
    let estimate = creditable.estimate(&item(&creditable, 107));
    assert_eq!((estimate.creditable, estimate.refundable), (Cents(115), Cents(116)));
}

#[test]
fn unused_days_are_credited_refunded_or_offset() {
    for (ending, handling, paid, (credit, refund, offset)) in [
        (Ending::Final, UnusedTime::Credit, 12_000, (8129, 0, 0)),
        (Ending::Final, UnusedTime::Refund, 12_000, (0, 8129, 0)),
        (Ending::Final, UnusedTime::Refund, 6000, (6000, 2129, 0)),
        (Ending::Final, UnusedTime::Offset, 6000, (0, 2129, 6000)),
        (Ending::Upgrade, UnusedTime::Refund, 12_000, (8516, 0, 0)),
    ] {
        let mut creditable = invoice(10_000, 20);
        creditable.statement.fees[0].details.plan_amount_cents = Some(Cents(10_000));
        creditable.statement.invoice.paid_amount_cents = Cents(paid);
        creditable.statement.invoice.payment_status = PaymentStatus::Succeeded;

        let mut subscription = Subscription { on_termination_credit_note: Some(handling), ..Subscription::default() };
        subscription.billing.fee_until = Some(at("2025-03-31T23:59:59Z"));
        subscription.terminate(ending, at("2025-03-10T12:00:00Z"));
        let contract = Contract { subscription, plan: Plan { pay_in_advance: true, ..Plan::default() } };

        let days = UnusedDays::of(&contract, Timezone::default()).unwrap();
        let note = creditable.note_for_unused(days, &creditable.statement.fees[0], at("2025-03-10")).unwrap();
        let parts = (note.credit_amount_cents.0, note.refund_amount_cents.0, note.offset_amount_cents.0);
        assert_eq!(parts, (credit, refund, offset), "{ending} {handling} paid {paid}");
    }
}
