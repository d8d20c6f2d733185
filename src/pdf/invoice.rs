//! Words an invoice.

use super::fees::FeeRows;
use super::letterhead;
use super::sheet::{Paragraph, Sheet, Total};
use crate::domain::catalog::Catalog;
use crate::domain::invoice::{CreditKind, Invoice, InvoiceStatus, InvoiceType, Statement};
use crate::domain::money::Cents;
use crate::domain::named::Named;
use crate::wording::{Label, Wording, label};

/// Countries whose law wants the words "Tax invoice".
const TAX_INVOICE_COUNTRIES: [&str; 5] = ["AE", "AU", "ID", "NZ", "SG"];

pub fn sheet(statement: &Statement, catalog: &Catalog) -> Sheet {
    let invoice = &statement.invoice;
    let (words, is_paid) = (Wording(invoice.parties.locale), invoice.invoice_type == InvoiceType::AdvanceCharges);
    let facts = [
        (label::INVOICE_NUMBER, Some(invoice.number.clone())),
        (label::PURCHASE_ORDER, invoice.purchase_order_number.clone()),
        (label::ISSUE_DATE, Some(words.date(invoice.issuing_date))),
        (label::PAYMENT_TERM, (!is_paid).then(|| payment_term(words, invoice.net_payment_term))),
    ];
    let due = match is_paid {
        true => words.say(label::ALREADY_PAID).to_owned(),
        false => words.fill(label::DUE_ON, [&words.date(invoice.payment_due_date)]),
    };
    let voided = (invoice.status == InvoiceStatus::Voided).then(|| words.say(label::VOIDED).to_owned());
    Sheet {
        title: words.say(title(invoice)).to_owned(),
        number: invoice.number.clone(),
        headline: (words.money(invoice.total_amount_cents, invoice.currency), voided.clone().unwrap_or(due)),
        stamp: voided,
        rows: FeeRows::new(invoice).all(&statement.fees, catalog),
        totals: totals(words, statement),
        notes: notes(words, invoice),
        ..letterhead::sheet(&invoice.parties, invoice.self_billed, facts)
    }
}

fn title(invoice: &Invoice) -> Label {
    let country = invoice.parties.seller.address.country;
    let is_tax_invoice = country.is_some_and(|country| TAX_INVOICE_COUNTRIES.contains(&country.name()));
    match invoice.invoice_type {
        _ if invoice.self_billed => label::SELF_BILLING_INVOICE,
        InvoiceType::Credit => label::ADVANCE_INVOICE,
        InvoiceType::AdvanceCharges if is_tax_invoice => label::PAID_TAX_INVOICE,
        InvoiceType::AdvanceCharges => label::PAID_INVOICE,
        _ if is_tax_invoice => label::TAX_INVOICE,
        _ => label::INVOICE,
    }
}

fn payment_term(words: Wording, days: i64) -> String {
    match days {
        0 => words.say(label::ON_RECEIPT).to_owned(),
        1 => words.say(label::ONE_DAY).to_owned(),
        _ => words.fill(label::DAYS, [&days.to_string()]),
    }
}

fn totals(words: Wording, Statement { invoice, credits, .. }: &Statement) -> Vec<Total> {
    let money = |amount: Cents| words.money(amount, invoice.currency);
    let step = |name, amount| Total::step(words.say(name), money(amount));
    let deducted = |kind, name| {
        let credits = credits.iter().filter(move |credit| credit.kind == kind);
        credits.map(move |credit| {
            let which = if kind == CreditKind::Coupon { &credit.item.name } else { &credit.item.code };
            Total::step(format!("{} · {which}", words.say(name)), money(-credit.amount_cents))
        })
    };
    let mut totals = Vec::new();
    if invoice.invoice_type != InvoiceType::Credit {
        totals.extend(deducted(CreditKind::Progressive, label::ALREADY_BILLED));
        totals.extend(deducted(CreditKind::Coupon, label::COUPON));
        totals.push(step(label::SUBTOTAL_BEFORE_TAX, invoice.sub_total_excluding_taxes()));
        totals.extend(letterhead::taxes(words, &invoice.applied_taxes, invoice.currency));
    }
    if invoice.total_amount_cents != invoice.sub_total_including_taxes() {
        totals.push(step(label::SUBTOTAL_WITH_TAX, invoice.sub_total_including_taxes()));
        totals.extend(deducted(CreditKind::CreditNote, label::CREDIT_NOTE));
        let prepaid = [
            (label::FREE_CREDITS, invoice.prepaid_granted_cents),
            (label::PREPAID_CREDITS, invoice.prepaid_purchased_cents),
        ];
        totals.extend(prepaid.into_iter().filter(|(_, used)| used.is_positive()).map(|(name, used)| step(name, -used)));
    }
    totals.push(Total::last(words.say(label::TOTAL), money(invoice.total_amount_cents)));
    totals
}

fn notes(words: Wording, invoice: &Invoice) -> Vec<Paragraph> {
    let mut notes = letterhead::tax_notices(words, &invoice.applied_taxes);
    notes.extend(invoice.thresholds.last().map(|reached| {
        let usage = words.money(reached.lifetime_usage, invoice.currency);
        Paragraph::plain(words.fill(label::THRESHOLD_REACHED, [&usage]))
    }));
    notes.extend(invoice.sections.iter().map(|section| Paragraph {
        heading: section.display_name.clone().unwrap_or_default(),
        ..Paragraph::plain(section.details.clone().unwrap_or_default())
    }));
    notes
}
