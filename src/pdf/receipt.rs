//! Words a receipt. Its parties are those of the invoice that was paid, or of the first of several.

use super::letterhead;
use super::sheet::{Row, RowKind, Sheet, Total};
use crate::domain::document::Receipt;
use crate::domain::invoice::Invoice;
use crate::wording::{Wording, label};

pub fn sheet(Receipt { receipt, payment, invoice, further_invoices }: &Receipt) -> Sheet {
    let (words, timezone) = (Wording(invoice.parties.locale), invoice.parties.timezone);
    let (money, date) = (|amount| words.money(amount, payment.currency), |at| words.date(timezone.date(at)));
    let provider_id = payment.charge.as_ref().and_then(|charge| charge.intent_id.clone());
    let facts = [
        (label::RECEIPT_NUMBER, Some(receipt.number.clone())),
        (label::ISSUE_DATE, Some(date(receipt.created_at))),
        (label::PAYMENT_REFERENCE, payment.reference.clone().or(provider_id.clone())),
    ];
    // A provider's payment is made when it is first tried, and may succeed days later.
    let paid_at = if provider_id.is_some() { receipt.created_at } else { payment.created_at };
    let row = |invoice: &Invoice| {
        let name = format!("{} {}", words.say(label::INVOICE), invoice.number);
        let row = Row::amount(RowKind::Item, name, money(invoice.total_amount_cents));
        Row { remarks: vec![words.date(invoice.issuing_date)], ..row }
    };
    let invoices = || [invoice].into_iter().chain(further_invoices);
    Sheet {
        title: words.say(label::RECEIPT).to_owned(),
        number: receipt.number.clone(),
        headline: (money(payment.amount_cents), words.fill(label::PAID_ON, [&date(paid_at)])),
        rows: invoices().map(row).collect(),
        totals: vec![
            Total::step(words.say(label::TOTAL_INVOICED), money(invoices().map(|one| one.total_amount_cents).sum())),
            Total::last(words.say(label::AMOUNT_PAID), money(payment.amount_cents)),
        ],
        ..letterhead::sheet(&invoice.parties, false, facts)
    }
}
