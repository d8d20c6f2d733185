//! What all documents word alike: the parties, the table's header, taxes and their legal notices.

use rust_decimal::Decimal;

use super::sheet::{Paragraph, Row, RowKind, Sheet, Total};
use crate::domain::currency::Currency;
use crate::domain::invoice::{AppliedTax, Parties, Party};
use crate::domain::money::Cents;
use crate::wording::{Label, Wording, label};

/// A sheet with the parties and the footer. `facts` without a value are left out.
pub fn sheet<const N: usize>(parties: &Parties, self_billed: bool, facts: [(Label, Option<String>); N]) -> Sheet {
    let words = Wording(parties.locale);
    // On a self-billed invoice the partner supplies, and we write the invoice in its name.
    let (from, to) = if self_billed { (&parties.buyer, &parties.seller) } else { (&parties.seller, &parties.buyer) };
    let facts = facts.into_iter().filter_map(|(name, value)| Some((words.say(name).to_owned(), value?)));
    let columns = [label::UNITS, label::UNIT_PRICE, label::TAX, label::AMOUNT].map(|name| words.say(name).to_owned());
    Sheet {
        issuer: parties.seller.name.clone().unwrap_or_default(),
        facts: facts.chain(parties.labels.iter().cloned()).collect(),
        parties: [party(words, label::FROM, from), party(words, label::BILL_TO, to)],
        header: Row::new(RowKind::Item, words.say(label::ITEM), columns),
        footer: parties.footer.clone(),
        ..Sheet::default()
    }
}

fn party(words: Wording, role: Label, party: &Party) -> Paragraph {
    let (caption, text) = (words.say(role).to_owned(), words.particulars(party).join("\n"));
    Paragraph { caption, heading: party.title(), text }
}

/// The highest rate comes first. Without any tax there is a line at 0%.
pub fn taxes(words: Wording, taxes: &[AppliedTax], currency: Currency) -> Vec<Total> {
    let money = |amount| words.money(amount, currency);
    let mut taxes: Vec<&AppliedTax> = taxes.iter().collect();
    taxes.sort_by_key(|applied| std::cmp::Reverse(applied.tax.rate));
    let line = |applied: &AppliedTax| {
        let basis = words.fill(label::RATE_ON_BASE, [&words.percent(applied.tax.rate), &money(applied.base_cents)]);
        Total::step(format!("{} ({basis})", applied.tax.name), money(applied.amount_cents))
    };
    if taxes.is_empty() {
        let name = format!("{} ({})", words.say(label::TAX), words.percent(Decimal::ZERO));
        return vec![Total::step(name, money(Cents::ZERO))];
    }
    taxes.into_iter().map(line).collect()
}

/// What EU law wants said where no VAT is charged. The tax's code tells which case it is.
pub fn tax_notices(words: Wording, taxes: &[AppliedTax]) -> Vec<Paragraph> {
    let notices = [("eu_reverse_charge", label::REVERSE_CHARGE), ("eu_tax_exempt", label::TAX_EXEMPT)];
    let due = notices.into_iter().filter(|(code, _)| taxes.iter().any(|applied| applied.tax.code.ends_with(code)));
    due.map(|(_, notice)| Paragraph::plain(words.say(notice))).collect()
}
