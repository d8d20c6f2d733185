//! The customer portal's page. It has no script and loads nothing from elsewhere; maud escapes all text.

mod details;
mod invoices;
mod subscriptions;
mod wallets;

use std::sync::LazyLock;

use aws_lc_rs::digest::{SHA256, digest};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::domain::place::Locale;
use crate::domain::portal::FormOutcome;
use crate::service::portal::Account;
use crate::wording::{Label, Wording, label};

const STYLE: &str = include_str!("style.css");

/// It names no `frame-ancestors`, because the portal is meant to be embedded.
pub static CONTENT_POLICY: LazyLock<String> = LazyLock::new(|| {
    let style = STANDARD.encode(digest(&SHA256, STYLE.as_bytes()));
    format!("default-src 'none'; style-src 'sha256-{style}'; img-src 'self' data:; form-action 'self'; base-uri 'none'")
});

pub fn page(account: &Account, notice: Option<FormOutcome>) -> String {
    let (words, seller) = (Wording(account.parties.locale), account.parties.seller.name.as_deref().unwrap_or_default());
    let entity = account.customer.entity(&account.catalog).ok().filter(|entity| entity.has_logo);
    let body = html! {
        header {
            @match entity {
                Some(entity) => img src=(account.links.logo(entity.id)) alt=(seller);,
                None => strong { (seller) },
            }
        }
        h1 { (account.parties.buyer.title()) }
        @match notice {
            Some(FormOutcome::Saved) => p.card.good role="status" { (words.say(label::SAVED)) },
            Some(FormOutcome::Ordered) => p.card.good role="status" { (words.say(label::ORDERED)) },
            Some(FormOutcome::Refused) => p.card.bad role="alert" { (words.say(label::REFUSED)) },
            None => {},
        }
        (invoices::balances(account, words))
        (subscriptions::section(account, words))
        (wallets::section(account, words))
        (invoices::section(account, words))
        (details::section(account, words))
    };
    frame(words.0, &format!("{} · {seller}", words.say(label::BILLING)), body)
}

/// Whose link it was is not known, and so neither is the language.
pub fn dead_link() -> String {
    let body = html! {
        h1 { "This link is no longer valid" }
        p { "A link to this page lasts 12 hours. Go back to where you found it to get a new one." }
    };
    frame(Locale::English, "This link is no longer valid", body)
}

fn frame(locale: Locale, title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang=(locale) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="robots" content="noindex";
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { main { (body) } }
        }
    };
    page.into_string()
}

/// A value under its name, for a `dl`.
fn figure(words: Wording, name: Label, value: String) -> Markup {
    html! { div { dt { (words.say(name)) } dd { (value) } } }
}
