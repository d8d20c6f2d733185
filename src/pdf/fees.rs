//! Words fees as rows of the table, each with the tiers and steps that explain its amount.

use rust_decimal::Decimal;
use serde_json::{Number, Value};

use super::sheet::{Row, RowKind};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::fee::{COMMITMENT_NAME, CREDIT_NAME, Fee, FeeType};
use crate::domain::invoice::Invoice;
use crate::domain::money::{Cents, Major, Units, parse_decimal};
use crate::domain::place::Timezone;
use crate::domain::pricing::{AmountDetails, PercentageDetails};
use crate::domain::usage::PRICING_UNIT;
use crate::domain::wire::Exact;
use crate::wording::{Label, Wording, label};

#[derive(Clone, Copy)]
pub struct FeeRows<'a> {
    words: Wording,
    timezone: Timezone,
    currency: Currency,
    /// The short name of the pricing unit that prices are stated in, if it is not the currency.
    pricing_unit: Option<&'a str>,
}

impl FeeRows<'_> {
    pub fn new(invoice: &Invoice) -> Self {
        let (words, timezone) = (Wording(invoice.parties.locale), invoice.parties.timezone);
        Self { words, timezone, currency: invoice.currency, pricing_unit: None }
    }

    /// By subscription, and under a heading for each period.
    pub fn all(self, fees: &[Fee], catalog: &Catalog) -> Vec<Row> {
        let fees: Vec<&Fee> = fees.iter().collect();
        let (subscriptions, mut rows) = (grouped(&fees, |fee| fee.subscription_id), Vec::new());
        for fees in &subscriptions {
            let name = subscription_name(fees).filter(|_| subscriptions.len() > 1);
            for fees in grouped(fees, |fee| fee.subscription_id.and(self.period(fee))) {
                let period = fees.first().and_then(|fee| fee.subscription_id.and(self.period(fee)));
                let heading = joined(name.clone().into_iter().chain(period));
                rows.extend((!heading.is_empty()).then(|| Row::new(RowKind::Heading, heading, Default::default())));
                rows.extend(fees.iter().flat_map(|fee| self.explained(fee, catalog)));
            }
            if let Some(name) = name {
                let sum = self.words.money(fees.iter().map(|fee| fee.amount_cents).sum(), self.currency);
                let name = joined([self.words.say(label::SUBTOTAL).to_owned(), name]);
                rows.push(Row::amount(RowKind::Sum, name, sum));
            }
        }
        rows
    }

    /// A fee on a credit note.
    pub fn credited(self, fee: &Fee, amount: Cents) -> Row {
        let figures = [String::new(), String::new(), self.tax(fee), self.words.money(amount, self.currency)];
        Row { remarks: Vec::from_iter(self.period(fee)), ..Row::new(RowKind::Item, self.name(fee), figures) }
    }

    fn explained(self, fee: &Fee, catalog: &Catalog) -> Vec<Row> {
        let converted = fee.details.pricing_unit;
        let unit = converted.and_then(|amounts| catalog.pricing_units.get_even_deleted(amounts.pricing_unit_id).ok());
        let stated = FeeRows { pricing_unit: unit.map(|unit| unit.short_name.as_str()), ..self };
        let is_true_up = fee.true_up_parent_id.is_some();
        let steps = if is_true_up { Vec::new() } else { stated.steps(&fee.details.amounts, fee) };

        let unit_price = converted.map_or(fee.precise_unit_amount, |amounts| amounts.precise_unit_amount);
        let unit_price = match steps.is_empty() {
            true if is_true_up => stated.amount(unit_price),
            true => stated.price(unit_price),
            false => String::new(),
        };
        let amount = self.words.money(fee.amount_cents, self.currency);
        let figures = [self.words.number(fee.units), unit_price, self.tax(fee), amount];
        let item = Row { remarks: self.remarks(fee), ..Row::new(RowKind::Item, self.name(fee), figures) };

        let conversion = converted.map(|amounts| {
            let units = stated.amount(PRICING_UNIT.to_major(amounts.amount_cents.precise()));
            detail(self.words.say(label::CONVERSION), units, self.price(amounts.conversion_rate), String::new())
        });
        let shares = fee.details.shown_breakdowns.iter().map(|share| {
            let values = joined(share.presentation_by.values().filter_map(text_of));
            let name = if values.is_empty() { self.words.say(label::OTHER).to_owned() } else { values };
            detail(name, self.words.number(share.units), String::new(), String::new())
        });
        // A renewal is for the period to come, and these changes were in the last.
        let changes = fee.details.unit_changes.iter().filter(|_| !fee.is_renewal).map(|(&date, &change)| {
            let sign = if change.is_sign_positive() { "+" } else { "" };
            detail(self.words.date(date), format!("{sign}{}", self.words.number(change)), String::new(), String::new())
        });
        [item].into_iter().chain(steps).chain(conversion).chain(shares).chain(changes).collect()
    }

    fn name(self, fee: &Fee) -> String {
        let name = match (fee.fee_type, fee.item.display_name.as_str()) {
            (FeeType::Commitment, COMMITMENT_NAME) => self.words.say(label::MINIMUM_COMMITMENT),
            (FeeType::Credit, CREDIT_NAME) => self.words.say(label::PREPAID_CREDITS),
            (_, name) => name,
        };
        let filter = fee.details.filter.as_ref().map(|filter| filter.title());
        let true_up = fee.true_up_parent_id.map(|_| self.words.say(label::TRUE_UP).to_owned());
        let group = fee.details.grouped_by.values().filter_map(text_of);
        joined([name.to_owned()].into_iter().chain(filter).chain(group).chain(true_up))
    }

    fn remarks(self, fee: &Fee) -> Vec<String> {
        let whole_price = fee.details.plan_amount_cents.filter(|price| *price != fee.amount_cents);
        let whole_price = whole_price.map(|price| self.words.money(price, self.currency));
        let is_prorated = fee.details.charge.as_ref().is_some_and(|charge| charge.prorated);
        // A one-off fee that was given no period covers the instant at which it was made.
        let has_own_period = fee.subscription_id.is_none() && fee.covers_from != fee.covers_to;
        let remarks = [
            fee.description.clone(),
            self.period(fee).filter(|_| has_own_period),
            whole_price.map(|price| self.words.fill(label::PRORATED_FROM, [&price])),
            is_prorated.then(|| self.words.say(label::PRORATED).to_owned()),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn steps(self, details: &AmountDetails, fee: &Fee) -> Vec<Row> {
        let say = |name| self.words.say(name);
        let mut rows = Vec::new();
        match details {
            AmountDetails::Graduated { graduated_ranges } => graduated_ranges.iter().for_each(|tier| {
                let (name, price) = (self.tier(&tier.from_value, &tier.to_value), self.price(tier.per_unit_amount.0));
                rows.extend(self.step(&name, tier.units.0, price, tier.per_unit_total_amount.0));
                rows.extend(self.flat_fee(Some(name), tier.total_with_flat_amount, tier.per_unit_total_amount));
            }),
            AmountDetails::GraduatedPercentage { graduated_percentage_ranges: tiers } => {
                tiers.iter().for_each(|tier| {
                    let (name, rate) = (self.tier(&tier.from_value, &tier.to_value), self.words.percent(tier.rate.0));
                    rows.extend(self.step(&name, tier.units.0, rate, tier.per_unit_total_amount.0));
                    rows.extend(self.flat_fee(Some(name), tier.total_with_flat_amount, tier.per_unit_total_amount));
                })
            }
            AmountDetails::Volume { flat_unit_amount, per_unit_amount, per_unit_total_amount } => {
                let price = self.price(per_unit_amount.0);
                rows.extend(self.step(say(label::VOLUME_PRICE), fee.units, price, per_unit_total_amount.0));
                rows.extend(self.flat_fee(None, *flat_unit_amount, Exact::default()));
            }
            AmountDetails::Package { free_units, paid_units, per_package_size, per_package_unit_amount: price } => {
                let packages = paid_units.0.checked_div((*per_package_size).into()).unwrap_or_default().ceil();
                let name = self.words.fill(label::PACKAGES_OF, [&self.words.number((*per_package_size).into())]);
                rows.extend(self.free(label::FREE_UNITS, free_units.0.min(fee.units)));
                rows.extend(self.step(&name, packages, self.price(price.0), packages.saturating_mul(price.0)));
            }
            AmountDetails::Percentage(details) => rows.extend(self.percentage_steps(details).into_iter().flatten()),
            AmountDetails::None {} => {}
        }
        rows
    }

    fn percentage_steps(self, details: &PercentageDetails) -> [Option<Row>; 4] {
        let say = |name| self.words.say(name);
        let (rate, on_amount) = (self.words.percent(details.rate.0), details.per_unit_total_amount.value());
        let (each, on_events) = (self.price(details.fixed_fee_unit_amount.0), details.fixed_fee_total_amount.0);
        let adjustment = details.min_max_adjustment_total_amount.0;
        [
            self.free(label::FREE_UNITS, details.free_units.0),
            self.step(say(label::RATE_ON_AMOUNT), details.paid_units.0, rate, on_amount),
            self.step(say(label::PER_TRANSACTION), details.paid_events.value(), each, on_events)
                .filter(|_| !on_events.is_zero()),
            (!adjustment.is_zero())
                .then(|| detail(say(label::MIN_MAX_ADJUSTMENT), String::new(), String::new(), self.amount(adjustment))),
        ]
    }

    fn step(self, name: &str, units: Units, price: String, amount: Major) -> Option<Row> {
        (!units.is_zero()).then(|| detail(name, self.words.number(units), price, self.amount(amount)))
    }

    fn free(self, name: Label, units: Units) -> Option<Row> {
        self.step(self.words.say(name), units, self.price(Decimal::ZERO), Decimal::ZERO)
    }

    /// What a total has beyond the price of its units.
    fn flat_fee(self, tier: Option<String>, total: Exact, for_units: Exact) -> Option<Row> {
        let flat = total.0.saturating_sub(for_units.0);
        let name = joined(tier.into_iter().chain([self.words.say(label::FLAT_FEE).to_owned()]));
        (!flat.is_zero()).then(|| detail(name, String::new(), String::new(), self.amount(flat)))
    }

    fn tier(self, from: &Number, to: &Option<Number>) -> String {
        let bound = |value: &Number| self.words.number(parse_decimal(&value.to_string()).unwrap_or_default());
        match to {
            Some(to) => self.words.fill(label::TIER, [&bound(from), &bound(to)]),
            None => self.words.fill(label::LAST_TIER, [&bound(from)]),
        }
    }

    fn price(self, price: Major) -> String {
        match self.pricing_unit {
            Some(unit) => format!("{}\u{A0}{unit}", self.words.number(price)),
            None => self.words.price(price, self.currency),
        }
    }

    fn amount(self, amount: Major) -> String {
        match self.pricing_unit {
            Some(_) => self.price(amount),
            None => self.words.money(self.currency.round(amount), self.currency),
        }
    }

    fn tax(self, fee: &Fee) -> String {
        fee.taxes.iter().map(|tax| self.words.percent(tax.rate)).collect::<Vec<_>>().join(" + ")
    }

    fn period(self, fee: &Fee) -> Option<String> {
        fee.covers().map(|range| self.words.period(range, self.timezone))
    }
}

fn detail(name: impl Into<String>, units: String, price: String, amount: String) -> Row {
    Row::new(RowKind::Detail, name, [units, price, String::new(), amount])
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
}

fn text_of(value: &Value) -> Option<String> {
    (!value.is_null()).then(|| value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}

/// The name on the subscription's own fee, or else its external id.
fn subscription_name(fees: &[&Fee]) -> Option<String> {
    let own_fee = fees.iter().find(|fee| fee.fee_type == FeeType::Subscription);
    own_fee.map(|fee| fee.item.display_name.clone()).or_else(|| fees.first()?.external_subscription_id.clone())
}

/// In the order in which the keys first appear.
fn grouped<'a, K: PartialEq>(fees: &[&'a Fee], key_of: impl Fn(&Fee) -> K) -> Vec<Vec<&'a Fee>> {
    let mut groups: Vec<(K, Vec<&Fee>)> = Vec::new();
    for &fee in fees {
        let key = key_of(fee);
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, group)) => group.push(fee),
            None => groups.push((key, vec![fee])),
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}
