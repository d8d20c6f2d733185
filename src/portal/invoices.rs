//! What has been invoiced, and the list of invoices.

use maud::{Markup, html};

use super::figure;
use crate::domain::invoice::{Invoice, InvoiceStatus, PaymentStatus};
use crate::domain::link::Target;
use crate::service::portal::Account;
use crate::wording::{Label, Wording, label};

pub fn balances(account: &Account, words: Wording) -> Markup {
    html! {
        @for balance in &account.balances {
            dl.card.figures {
                (figure(words, label::TOTAL_INVOICED, words.money(balance.invoiced, balance.currency)))
                (figure(words, label::OUTSTANDING, words.money(balance.outstanding, balance.currency)))
                (figure(words, label::OVERDUE, words.money(balance.overdue, balance.currency)))
            }
        }
    }
}

pub fn section(account: &Account, words: Wording) -> Markup {
    let (invoices, meta) = (&account.invoices.items, account.invoices.meta);
    html! {
        section #invoices {
            div.spread {
                h2 { (words.say(label::INVOICES)) }
                form.inline action="#invoices" role="search" {
                    @let hint = words.say(label::INVOICE_NUMBER);
                    input type="search" name="search" value=[&account.search] placeholder=(hint) aria-label=(hint);
                    button { (words.say(label::SEARCH)) }
                }
            }
            ul.card.invoices {
                @for invoice in invoices { (row(invoice, account, words)) }
                @if invoices.is_empty() { li.quiet { (words.say(label::NO_INVOICES)) } }
            }
            nav {
                @for (page, name) in [(meta.prev_page, label::NEWER), (meta.next_page, label::OLDER)] {
                    @if let Some(page) = page { a href=(page_link(account, page)) { (words.say(name)) } }
                }
            }
        }
    }
}

fn row(invoice: &Invoice, account: &Account, words: Wording) -> Markup {
    let (state, class) = state(invoice);
    html! {
        li {
            span.number { (invoice.number) }
            span.date.quiet { (words.date(invoice.issuing_date)) }
            span.state { span class={ "badge " (class) } { (words.say(state)) } }
            span.amount { (words.money(invoice.total_amount_cents, invoice.currency)) }
            a.file href=(account.links.pdf(Target::Invoice, invoice.id, &invoice.number)) download
                aria-label={ "PDF " (invoice.number) } { "PDF" }
        }
    }
}

fn state(invoice: &Invoice) -> (Label, &'static str) {
    match invoice.payment_status {
        _ if invoice.status == InvoiceStatus::Voided => (label::VOIDED, "plain"),
        PaymentStatus::Succeeded => (label::PAID, "good"),
        _ if invoice.payment_overdue => (label::OVERDUE, "bad"),
        _ => (label::OUTSTANDING, "plain"),
    }
}

fn page_link(account: &Account, page: i64) -> String {
    let mut query = form_urlencoded::Serializer::new(String::new());
    query.append_pair("page", &page.to_string()).extend_pairs(account.search.iter().map(|term| ("search", term)));
    format!("?{}#invoices", query.finish())
}
