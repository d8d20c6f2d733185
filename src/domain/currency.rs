//! Currencies, and the step from major to minor units.

use rust_decimal::Decimal;

use super::money::{self, Cents, Major, PreciseCents};
use super::named::{Named, spelled_by_name};

/// An ISO 4217 code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Currency(&'static str);

impl Currency {
    pub const USD: Self = Self("USD");

    /// The number of decimals. HUF and MGA have none, as in Lago and unlike ISO 4217.
    pub fn exponent(self) -> u32 {
        match self.0 {
            "BIF" | "CLP" | "DJF" | "GNF" | "HUF" | "ISK" | "JPY" | "KMF" | "KRW" | "MGA" | "PYG" | "RWF" | "UGX"
            | "VND" | "VUV" | "XAF" | "XOF" | "XPF" => 0,
            "MRO" => 1,
            "BHD" | "JOD" | "KWD" => 3,
            "CLF" => 4,
            _ => 2,
        }
    }

    pub fn minor_per_major(self) -> Decimal {
        // An ouguiya is five khoums.
        if self.0 == "MRO" { 5.into() } else { 10_i64.pow(self.exponent()).into() }
    }

    /// Rounds an amount in major units to this currency's whole minor units.
    pub fn round(self, amount: Major) -> Cents {
        Cents::truncate(self.to_minor(money::round(amount, self.exponent())))
    }

    pub fn to_minor(self, amount: Major) -> PreciseCents {
        money::within_limits(amount.saturating_mul(self.minor_per_major()))
    }

    pub fn to_major(self, amount: PreciseCents) -> Major {
        amount / self.minor_per_major()
    }
}

impl Default for Currency {
    fn default() -> Self {
        Self::USD
    }
}

impl Named for Currency {
    #[rustfmt::skip]
    const ALL: &'static [Self] = &[
        Self("AED"), Self("AFN"), Self("ALL"), Self("AMD"), Self("ANG"), Self("AOA"), Self("ARS"), Self("AUD"),
        Self("AWG"), Self("AZN"), Self("BAM"), Self("BBD"), Self("BDT"), Self("BGN"), Self("BHD"), Self("BIF"),
        Self("BMD"), Self("BND"), Self("BOB"), Self("BRL"), Self("BSD"), Self("BWP"), Self("BYN"), Self("BZD"),
        Self("CAD"), Self("CDF"), Self("CHF"), Self("CLF"), Self("CLP"), Self("CNY"), Self("COP"), Self("CRC"),
        Self("CVE"), Self("CZK"), Self("DJF"), Self("DKK"), Self("DOP"), Self("DZD"), Self("EGP"), Self("ETB"),
        Self("EUR"), Self("FJD"), Self("FKP"), Self("GBP"), Self("GEL"), Self("GHS"), Self("GIP"), Self("GMD"),
        Self("GNF"), Self("GTQ"), Self("GYD"), Self("HKD"), Self("HNL"), Self("HRK"), Self("HTG"), Self("HUF"),
        Self("IDR"), Self("ILS"), Self("INR"), Self("IRR"), Self("ISK"), Self("JMD"), Self("JOD"), Self("JPY"),
        Self("KES"), Self("KGS"), Self("KHR"), Self("KMF"), Self("KRW"), Self("KWD"), Self("KYD"), Self("KZT"),
        Self("LAK"), Self("LBP"), Self("LKR"), Self("LRD"), Self("LSL"), Self("MAD"), Self("MDL"), Self("MGA"),
        Self("MKD"), Self("MMK"), Self("MNT"), Self("MOP"), Self("MRO"), Self("MUR"), Self("MVR"), Self("MWK"),
        Self("MXN"), Self("MYR"), Self("MZN"), Self("NAD"), Self("NGN"), Self("NIO"), Self("NOK"), Self("NPR"),
        Self("NZD"), Self("PAB"), Self("PEN"), Self("PGK"), Self("PHP"), Self("PKR"), Self("PLN"), Self("PYG"),
        Self("QAR"), Self("RON"), Self("RSD"), Self("RUB"), Self("RWF"), Self("SAR"), Self("SBD"), Self("SCR"),
        Self("SEK"), Self("SGD"), Self("SHP"), Self("SLL"), Self("SOS"), Self("SRD"), Self("STD"), Self("SZL"),
        Self("THB"), Self("TJS"), Self("TOP"), Self("TRY"), Self("TTD"), Self("TWD"), Self("TZS"), Self("UAH"),
        Self("UGX"), Self("USD"), Self("UYU"), Self("UZS"), Self("VND"), Self("VUV"), Self("WST"), Self("XAF"),
        Self("XCD"), Self("XOF"), Self("XPF"), Self("YER"), Self("ZAR"), Self("ZMW"),
    ];

    fn name(self) -> &'static str {
        self.0
    }

    fn parse(code: &str) -> Option<Self> {
        Self::ALL.get(Self::ALL.binary_search_by_key(&code, |currency| currency.0).ok()?).copied()
    }
}

spelled_by_name!(Currency);

#[cfg(test)]
mod tests {
    use rust_decimal::dec;

    use super::*;

    #[test]
    fn an_amount_is_rounded_half_away_from_zero_to_the_currencys_decimals() {
        for (code, amount, minor_units) in [
            ("USD", dec!(2.345), 235),
            ("USD", dec!(-2.345), -235),
            ("JPY", dec!(2.5), 3),
            ("HUF", dec!(2.4), 2),
            ("KWD", dec!(2.3455), 2346),
            ("CLF", dec!(2.3455), 23455),
            ("MRO", dec!(2.34), 11),
            ("USD", Decimal::MAX, Cents::MAX.0),
        ] {
            assert_eq!(Currency::parse(code).unwrap().round(amount), Cents(minor_units), "{amount} {code}");
        }
    }

    #[test]
    fn every_currency_is_found_by_its_code() {
        assert!(Currency::ALL.iter().all(|currency| Currency::parse(currency.name()) == Some(*currency)));
        assert_eq!(Currency::parse("usd"), None);
    }
}
