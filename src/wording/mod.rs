//! Words, numbers, dates and addresses in a customer's language, for PDFs and the portal.

pub mod label;

use rust_decimal::Decimal;

pub use self::label::Label;
use crate::domain::address::Address;
use crate::domain::currency::Currency;
use crate::domain::invoice::Party;
use crate::domain::money::{Cents, Major, Percent, round};
use crate::domain::named::Named;
use crate::domain::period::Range;
use crate::domain::place::Locale::{self, *};
use crate::domain::place::{Country, Timezone};
use crate::domain::time::Date;

/// A line for each country: its code, then its name in each locale, with tabs between.
const COUNTRIES: &str = include_str!("../../assets/countries.tsv");
/// Where the postcode follows the town.
const POSTCODE_LAST: [&str; 9] = ["AU", "CA", "GB", "IE", "IN", "NZ", "SG", "US", "ZA"];
const NO_BREAK_SPACE: &str = "\u{A0}";

#[derive(Debug, Clone, Copy)]
pub struct Wording(pub Locale);

impl Wording {
    pub fn say(self, label: Label) -> &'static str {
        label.0.get(self.0 as usize).copied().unwrap_or_default()
    }

    /// A label with a value in the place of each `{}`.
    pub fn fill<const N: usize>(self, label: Label, values: [&str; N]) -> String {
        self.say(label).split("{}").zip(values.into_iter().chain([""])).flat_map(<[&str; 2]>::from).collect()
    }

    pub fn number(self, value: Decimal) -> String {
        self.digits(shortened(value), 0)
    }

    pub fn percent(self, rate: Percent) -> String {
        let is_spaced = matches!(self.0, French | Norwegian | German | Spanish | Swedish);
        format!("{}{}%", self.number(rate), if is_spaced { NO_BREAK_SPACE } else { "" })
    }

    pub fn money(self, amount: Cents, currency: Currency) -> String {
        self.price(currency.to_major(amount.precise()), currency)
    }

    /// With the currency's decimals, and more if the price has them.
    pub fn price(self, price: Major, currency: Currency) -> String {
        let (digits, symbol) = (self.digits(shortened(price.abs()), currency.exponent()), self.symbol(currency));
        let sign = if price < Decimal::ZERO { "−" } else { "" };
        match self.0 {
            English | TraditionalChinese if symbol != currency.name() => format!("{sign}{symbol}{digits}"),
            English | TraditionalChinese | BrazilianPortuguese => format!("{sign}{symbol}{NO_BREAK_SPACE}{digits}"),
            _ => format!("{sign}{digits}{NO_BREAK_SPACE}{symbol}"),
        }
    }

    /// A sign that names the currency beyond doubt for this reader, or else its code.
    fn symbol(self, currency: Currency) -> &'static str {
        match (currency.name(), self.0) {
            ("USD", English) => "$",
            ("NOK", Norwegian) | ("SEK", Swedish) => "kr",
            ("USD", _) => "US$",
            ("AUD", _) => "A$",
            ("BRL", _) => "R$",
            ("CAD", _) => "CA$",
            ("EUR", _) => "€",
            ("GBP", _) => "£",
            ("INR", _) => "₹",
            ("JPY", _) => "¥",
            ("KRW", _) => "₩",
            ("TWD", _) => "NT$",
            (code, _) => code,
        }
    }

    fn digits(self, value: Decimal, least_decimals: u32) -> String {
        let (thousands, point) = match self.0 {
            English | TraditionalChinese => (",", "."),
            French | Norwegian | Swedish => (NO_BREAK_SPACE, ","),
            German | Italian | Spanish | BrazilianPortuguese => (".", ","),
        };
        let plain = value.abs().normalize().to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let fraction = format!("{fraction:0<width$}", width = least_decimals as usize);
        let (sign, point) =
            (if value < Decimal::ZERO { "−" } else { "" }, if fraction.is_empty() { "" } else { point });
        format!("{sign}{}{point}{fraction}", groups.join(thousands))
    }

    pub fn date(self, date: Date) -> String {
        let pattern = match self.0 {
            English => "%b %-d, %Y",
            French | Italian | Spanish | BrazilianPortuguese => "%d/%m/%Y",
            Norwegian | German => "%d.%m.%Y",
            Swedish => "%Y-%m-%d",
            TraditionalChinese => "%Y年%-m月%-d日",
        };
        date.format(pattern).to_string()
    }

    /// The first and the last local date.
    pub fn period(self, range: Range, timezone: Timezone) -> String {
        let [first, last] = [range.from, range.to].map(|instant| self.date(timezone.date(instant)));
        if first == last { first } else { format!("{first} – {last}") }
    }

    /// The lines below a party's name.
    pub fn particulars(self, party: &Party) -> Vec<String> {
        let labelled = |name, value| filled(value).map(|value| format!("{} {value}", self.say(name)));
        let others = [
            filled(&party.email).map(str::to_owned),
            labelled(label::LEGAL_NUMBER, &party.legal_number),
            labelled(label::TAX_ID, &party.tax_identification_number),
        ];
        self.address(&party.address).into_iter().chain(others.into_iter().flatten()).collect()
    }

    pub fn address(self, address: &Address) -> Vec<String> {
        let Address { address_line1, address_line2, city, zipcode, state, country } = address;
        let join = |parts: [&Option<String>; 2], joint| {
            parts.map(filled).into_iter().flatten().collect::<Vec<_>>().join(joint)
        };
        let town = match country.is_some_and(|country| POSTCODE_LAST.contains(&country.name())) {
            true => [Some(join([city, &Some(join([state, zipcode], " "))], ", ")), None],
            false => [Some(join([zipcode, city], " ")), state.clone()],
        };
        let country = country.map(|country| self.country(country).to_owned());
        let lines = [address_line1, address_line2].into_iter().chain(&town).chain([&country]);
        lines.filter_map(filled).map(str::to_owned).collect()
    }

    pub fn country(self, country: Country) -> &'static str {
        let names = COUNTRIES.lines().find_map(|line| line.strip_prefix(country.name())?.strip_prefix('\t'));
        names.and_then(|names| names.split('\t').nth(self.0 as usize)).unwrap_or(country.name())
    }
}

fn filled(text: &Option<String>) -> Option<&str> {
    text.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

/// Six decimals, or as many as it takes to show the first digits of a tiny value.
fn shortened(value: Decimal) -> Decimal {
    round(value, if value.abs() < Decimal::new(1, 3) { 12 } else { 6 })
}

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn money_follows_the_locale_and_the_currencys_decimals() {
        for (locale, currency, minor_units, text) in [
            (English, "USD", 123_456_750, "$1,234,567.50"),
            (English, "USD", -5, "−$0.05"),
            (English, "JPY", 1234, "¥1,234"),
            (English, "KWD", 1230, "KWD 1.230"),
            (French, "EUR", 123_400, "1 234,00 €"),
            (German, "USD", 123_400, "1.234,00 US$"),
            (Swedish, "SEK", 0, "0,00 kr"),
            (Swedish, "NOK", 100, "1,00 NOK"),
            (BrazilianPortuguese, "BRL", 99_999, "R$ 999,99"),
            (TraditionalChinese, "TWD", 100_000, "NT$1,000.00"),
        ] {
            let written = Wording(locale).money(Cents(minor_units), Currency::parse(currency).unwrap());
            assert_eq!(written.replace(NO_BREAK_SPACE, " "), text);
        }
    }

    #[test]
    fn a_unit_price_keeps_the_decimals_that_it_needs() {
        for (price, text) in [(dec!(2), "$2.00"), (dec!(0.3333333333), "$0.333333"), (dec!(0.00000025), "$0.00000025")]
        {
            assert_eq!(Wording(English).price(price, Currency::USD), text);
        }
    }

    #[test]
    fn every_translation_has_the_placeholders_of_the_english_label() {
        assert!(Locale::ALL.iter().zip(0..).all(|(locale, place)| *locale as usize == place) && Locale::ALL.len() == 9);
        for Label(texts) in label::all() {
            let placeholders = texts[0].matches("{}").count();
            assert!(
                texts.iter().all(|text| !text.is_empty() && text.matches("{}").count() == placeholders),
                "{texts:?}"
            );
        }
    }

    #[test]
    fn an_address_is_written_as_its_country_does() {
        let text = |text: &str| Some(text.to_owned());
        let address = |country| Address {
            address_line2: text(" "),
            city: text("Town"),
            zipcode: text("123"),
            state: text("State"),
            country: Country::parse(country),
            ..Address::default()
        };
        assert_eq!(Wording(English).address(&address("US")), ["Town, State 123", "United States"]);
        assert_eq!(Wording(French).address(&address("DE")), ["123 Town", "State", "Allemagne"]);
        assert!(Country::ALL.iter().all(|&country| Wording(TraditionalChinese).country(country) != country.name()));
    }
}
