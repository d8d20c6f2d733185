//! Wallets, each with a form to buy credits.

use maud::{Markup, html};

use super::figure;
use crate::domain::fee::first_filled;
use crate::domain::wallet::Wallet;
use crate::service::portal::Account;
use crate::wording::{Wording, label};

pub fn section(account: &Account, words: Wording) -> Markup {
    html! {
        @if !account.wallets.is_empty() {
            section {
                h2 { (words.say(label::WALLETS)) }
                @for wallet in &account.wallets { (card(wallet, account, words)) }
            }
        }
    }
}

fn card(wallet: &Wallet, account: &Account, words: Wording) -> Markup {
    let money = |amount| words.money(amount, wallet.currency);
    let figures = [
        (label::CREDITS, Some(words.number(wallet.credits_balance))),
        (label::AFTER_USAGE, Some(money(wallet.ongoing_cents()))),
        (label::EXPIRY, wallet.expiration_at.map(|end| words.date(account.parties.timezone.date(end)))),
        (label::SMALLEST_TOP_UP, wallet.min_top_up_cents.map(money)),
        (label::LARGEST_TOP_UP, wallet.max_top_up_cents.map(money)),
    ];
    html! {
        article.card {
            div.spread {
                h3 { (first_filled([&wallet.name], words.say(label::PREPAID_CREDITS))) }
                strong.amount { (money(wallet.balance_cents)) }
            }
            dl.figures {
                @for (name, value) in figures { @if let Some(value) = value { (figure(words, name, value)) } }
            }
            form.inline.divided method="post" action={ (account.address()) "/credits" } {
                input type="hidden" name="wallet_id" value=(wallet.id);
                label {
                    (words.fill(label::CREDITS_TO_BUY, [&words.price(wallet.rate, wallet.currency)]))
                    input type="number" name="credits" min="0.00001" step="any" required;
                }
                button { (words.say(label::BUY)) }
            }
        }
    }
}
