//! Words a credit note. Its parties are those of its invoice.

use super::fees::FeeRows;
use super::letterhead;
use super::sheet::{Sheet, Total};
use crate::domain::credit_note::{CreditItem, CreditNote};
use crate::domain::invoice::Statement;
use crate::domain::money::Cents;
use crate::wording::{Label, Wording, label};

pub fn sheet(note: &CreditNote, statement: &Statement) -> Sheet {
    let invoice = &statement.invoice;
    let (words, fees) = (Wording(invoice.parties.locale), FeeRows::new(invoice));
    let facts = [
        (label::CREDIT_NOTE_NUMBER, Some(note.number.clone())),
        (label::INVOICE_NUMBER, Some(invoice.number.clone())),
        (label::PURCHASE_ORDER, invoice.purchase_order_number.clone()),
        (label::ISSUE_DATE, Some(words.date(note.issuing_date))),
    ];
    let outcome = match parts(note).as_slice() {
        [(only, _)] => words.say(*only).to_owned(),
        _ => words.fill(label::ISSUED_ON, [&words.date(note.issuing_date)]),
    };
    let row = |item: &CreditItem| Some(fees.credited(statement.fee(item.fee_id)?, Cents::round(item.amount)));
    Sheet {
        title: words.say(label::CREDIT_NOTE).to_owned(),
        number: note.number.clone(),
        headline: (words.money(note.total(), note.currency), outcome),
        rows: note.items.iter().filter_map(row).collect(),
        totals: totals(words, note),
        notes: letterhead::tax_notices(words, &note.sums.applied_taxes),
        ..letterhead::sheet(&invoice.parties, invoice.self_billed, facts)
    }
}

/// Where the money goes.
fn parts(note: &CreditNote) -> Vec<(Label, Cents)> {
    let parts = [
        (label::OFFSET, note.offset_amount_cents),
        (label::CREDITED, note.credit_amount_cents),
        (label::REFUNDED, note.refund_amount_cents),
    ];
    parts.into_iter().filter(|(_, amount)| amount.is_positive()).collect()
}

fn totals(words: Wording, note: &CreditNote) -> Vec<Total> {
    let step = |(name, amount): (Label, Cents)| Total::step(words.say(name), words.money(amount, note.currency));
    let coupons = Some(Cents::round(note.sums.coupons)).filter(|amount| amount.is_positive());
    let mut totals = Vec::from_iter(coupons.map(|amount| step((label::COUPON_ADJUSTMENT, -amount))));
    totals.push(step((label::SUBTOTAL_BEFORE_TAX, note.sums.sub_total())));
    totals.extend(letterhead::taxes(words, &note.sums.applied_taxes, note.currency));
    totals.push(Total::last(words.say(label::TOTAL), words.money(note.total(), note.currency)));
    totals.extend(parts(note).into_iter().map(step));
    totals
}
