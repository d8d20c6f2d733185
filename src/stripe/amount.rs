//! Our minor units and Stripe's, which differ for a few currencies.

use crate::domain::currency::Currency;
use crate::domain::money::Cents;
use crate::domain::named::Named;

/// How many of Stripe's units make one of ours.
fn factor(currency: Currency) -> i64 {
    match currency.name() {
        // We count whole forints, krónur and shillings. Stripe wants them with two decimals.
        "HUF" | "ISK" | "UGX" => 100,
        // We count fifths of an ouguiya.
        "MRO" => 20,
        _ => 1,
    }
}

pub fn to_stripe(amount: Cents, currency: Currency) -> i64 {
    amount.0.saturating_mul(factor(currency))
}

pub fn from_stripe(amount: i64, currency: Currency) -> Cents {
    Cents((amount / factor(currency)).clamp(0, Cents::MAX.0))
}

pub fn code(currency: Currency) -> String {
    currency.name().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_of_each_currency_is_five_at_stripe() {
        for (code, at_stripe) in [
            ("USD", 500),
            ("JPY", 5),
            ("MGA", 5),
            ("HUF", 500),
            ("ISK", 500),
            ("UGX", 500),
            ("TWD", 500),
            ("KWD", 5000),
        ] {
            let currency = Currency::parse(code).unwrap();
            let five = currency.round(5.into());
            assert_eq!(to_stripe(five, currency), at_stripe, "{code}");
            assert_eq!(from_stripe(at_stripe, currency), five, "{code}");
        }
    }
}
