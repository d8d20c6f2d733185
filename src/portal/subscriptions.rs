//! Subscriptions, each with a chart of this period's usage.

use maud::{Markup, html};
use rust_decimal::Decimal;

use super::figure;
use crate::domain::currency::Currency;
use crate::domain::fee::first_filled;
use crate::domain::money::{Cents, Units, round, share};
use crate::domain::period::{Interval, Range};
use crate::domain::plan::Charge;
use crate::domain::subscription::Contract;
use crate::domain::time::{Date, add_days};
use crate::domain::usage::{Pace, PricedCharge, Usage};
use crate::service::portal::Account;
use crate::wording::{Label, Wording, label};

pub fn section(account: &Account, words: Wording) -> Markup {
    html! {
        @if !account.subscriptions.is_empty() {
            section {
                h2 { (words.say(label::SUBSCRIPTIONS)) }
                @for (contract, usage) in &account.subscriptions {
                    article.card {
                        div.spread { h3 { (contract.display_name()) } span { (price(contract, words)) } }
                        @if let Some((name, date)) = next_event(contract, account) {
                            p.quiet { (words.fill(name, [&words.date(date)])) }
                        }
                        @if let Some(usage) = usage { (chart(usage, account, words)) }
                    }
                }
            }
        }
    }
}

fn price(Contract { plan, .. }: &Contract, words: Wording) -> String {
    let rhythm = match plan.interval {
        Interval::Weekly => label::PER_WEEK,
        Interval::Monthly => label::PER_MONTH,
        Interval::Quarterly => label::PER_QUARTER,
        Interval::Semiannual => label::PER_HALF_YEAR,
        Interval::Yearly => label::PER_YEAR,
    };
    words.fill(rhythm, [&words.money(plan.amount_cents, plan.amount_currency)])
}

fn next_event(contract: &Contract, account: &Account) -> Option<(Label, Date)> {
    let (subscription, timezone) = (&contract.subscription, account.parties.timezone);
    let renewal = |contract: &Contract| {
        add_days(contract.subscription.running_period(contract.plan_cycle(timezone), account.now).last_day, 1)
    };
    if !subscription.is_active() {
        // A downgrade starts when the period of the subscription before it is over.
        let mut contracts = account.subscriptions.iter().map(|(contract, _)| contract);
        let before = contracts.find(|other| Some(other.subscription.id) == subscription.previous_id);
        let start = contract.planned_start(timezone).map(|start| timezone.date(start)).or(before.map(renewal));
        return start.map(|start| (label::STARTS_ON, start));
    }
    let trial_end = contract.trial_end().filter(|_| contract.is_in_trial(account.now));
    let ends = [
        contract.planned_end(timezone).map(|end| (label::ENDS_ON, timezone.date(end))),
        trial_end.map(|end| (label::TRIAL_UNTIL, timezone.date(end))),
        Some((if subscription.next_id.is_some() { label::ENDS_ON } else { label::RENEWS_ON }, renewal(contract))),
    ];
    ends.into_iter().flatten().min_by_key(|(_, date)| *date)
}

/// One charge in the chart.
struct Bar {
    name: String,
    units: Units,
    so_far: Cents,
    projected: Cents,
}

impl Bar {
    fn new(charge: &Charge, priced: &PricedCharge, usage: &Usage, account: &Account) -> Option<Self> {
        let (metric, pace) = (account.catalog.metrics.get(charge.metric_id)?, Pace::new(usage.window, account.now));
        let cells = || priced.cells.iter();
        Some(Self {
            name: first_filled([&charge.invoice_display_name], &metric.name),
            units: cells().fold(Units::ZERO, |sum, cell| sum.saturating_add(cell.units)),
            so_far: priced.amount_cents(),
            projected: cells().map(|cell| pace.project(cell, charge, metric, usage.currency).amount_cents).sum(),
        })
    }

    /// `longest` is the amount that fills the chart's width.
    fn draw(&self, longest: Cents, currency: Currency, words: Wording) -> Markup {
        let width = |amount: Cents| {
            format!("{}%", round(share(Decimal::ONE_HUNDRED, amount.max(Cents::ZERO).precise(), longest.precise()), 1))
        };
        let [so_far, projected] = [self.so_far, self.projected].map(|amount| words.money(amount, currency));
        let meaning = format!("{}: {so_far}. {}: {projected}", words.say(label::SO_FAR), words.say(label::PROJECTED));
        html! {
            li {
                div.spread {
                    span { (self.name) " " span.quiet { "× " (words.number(self.units)) } }
                    span.amount { (so_far) }
                }
                svg width="100%" height="10" role="img" {
                    title { (meaning) }
                    rect.track width="100%" height="10" rx="3" {}
                    rect.projected width=(width(self.projected)) height="10" rx="3" {}
                    rect.so-far width=(width(self.so_far)) height="10" rx="3" {}
                }
            }
        }
    }
}

fn chart(usage: &Usage, account: &Account, words: Wording) -> Markup {
    let bars = usage.charges.iter().filter_map(|(charge, priced)| Bar::new(charge, priced, usage, account));
    let (bars, window): (Vec<Bar>, _) = (bars.collect(), usage.window);
    let longest = bars.iter().map(|bar| bar.so_far.max(bar.projected)).max().unwrap_or_default();
    let projected = bars.iter().map(|bar| bar.projected).sum();
    html! {
        div.divided {
            div.spread {
                h4 { (words.say(label::USAGE_BEFORE_TAX)) }
                span.quiet { (words.period(Range { from: window.from, to: window.to }, window.timezone)) }
            }
            dl.figures.legend {
                (figure(words, label::SO_FAR, words.money(usage.amount_cents(), usage.currency)))
                (figure(words, label::PROJECTED, words.money(projected, usage.currency)))
            }
            ul.bars { @for bar in &bars { (bar.draw(longest, usage.currency, words)) } }
        }
    }
}
