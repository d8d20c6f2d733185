//! From a quantity to an amount, whatever the model.

use rust_decimal::Decimal;

use super::{AmountDetails, Climb, Prices, Pricing, Transactions};
use crate::domain::money::{Cents, Major, Units, round};

const UNIT_AMOUNT_DECIMALS: u32 = 15;

/// All that a model may need to know about one cell's usage.
#[derive(Debug, Default, Clone)]
pub struct Metered {
    /// The quantity to price, prorated if the charge is.
    pub units: Units,
    /// The unprorated closing total of a prorated charge.
    pub closing_units: Option<Units>,
    pub events: u64,
    /// The sum of the amounts that the events carry, which the dynamic model bills.
    pub declared_amount: Major,
    pub transactions: Transactions,
    /// The changes of level, where a graduated charge is prorated.
    pub climb: Option<Climb>,
}

/// An unrounded amount, never negative.
#[derive(Debug, Default, Clone, PartialEq)]
pub struct Price {
    /// The quantity that the fee shows.
    pub units: Units,
    pub amount: Major,
    /// The average price of a unit.
    pub unit_amount: Major,
    pub details: AmountDetails,
}

impl Price {
    pub(super) fn new(units: Units, amount: Major, paid_units: Units, details: AmountDetails) -> Self {
        let amount = amount.clamp(Decimal::ZERO, Cents::MAX.precise());
        let unit_amount = round(per_unit(amount, paid_units), UNIT_AMOUNT_DECIMALS);
        let unit_amount = unit_amount.clamp(Decimal::ZERO, Cents::MAX.precise());
        Self { units: units.max(Decimal::ZERO), amount, unit_amount, details }
    }
}

/// `amount / units`, or 0 without units.
pub(super) fn per_unit(amount: Major, units: Units) -> Major {
    amount.checked_div(units).unwrap_or_default()
}

impl Pricing {
    /// Prices one cell's usage. A negative quantity or amount is not credited: it costs nothing and shows no units.
    pub fn price(&self, usage: &Metered) -> Price {
        let (amount, details) = self.amount(usage);
        if usage.units < Decimal::ZERO || amount < Decimal::ZERO {
            return Price { details, ..Price::default() };
        }
        let shown = usage.closing_units.unwrap_or(usage.units);
        let paid = if let Prices::Package(package) = &self.prices { package.paid_units(usage.units) } else { shown };
        Price::new(shown, amount, paid, details)
    }

    /// Prices a plain quantity.
    pub fn price_units(&self, units: Units) -> Price {
        self.price(&Metered { units, ..Metered::default() })
    }

    /// Prices a prorated quantity whose tiers are found by the `closing` units.
    pub fn price_prorated(&self, prorated: Units, closing: Units) -> Price {
        let climb = self.graduated().map(|tiers| Climb::in_one_step(tiers, closing, prorated));
        self.price(&Metered { units: prorated, closing_units: Some(closing), climb, ..Metered::default() })
    }

    /// The model's own result, which may be negative.
    pub(super) fn amount(&self, usage: &Metered) -> (Major, AmountDetails) {
        let units = usage.units;
        let plain = |amount| (amount, AmountDetails::default());
        match (&self.prices, &usage.climb) {
            (Prices::Standard(price), _) => plain(units.saturating_mul(*price)),
            (Prices::Package(package), _) => package.price(units),
            (Prices::Percentage(percentage), _) => {
                let (amount, details) = percentage.price(units, usage.events, &usage.transactions);
                (amount, AmountDetails::Percentage(Box::new(details)))
            }
            (Prices::Graduated(tiers), Some(climb)) => plain(climb.amount(tiers, units)),
            (Prices::Graduated(tiers), None) => tiers.graduated(units),
            (Prices::GraduatedPercentage(tiers), _) => {
                let (amount, graduated_percentage_ranges) = tiers.graduated_percentage(units);
                (amount, AmountDetails::GraduatedPercentage { graduated_percentage_ranges })
            }
            (Prices::Volume(tiers), _) => tiers.volume(units, usage.closing_units.unwrap_or(units)),
            (Prices::Dynamic, _) => plain(if units.is_zero() { Decimal::ZERO } else { usage.declared_amount }),
        }
    }
}
