//! Priced usage: rounding to the currency, pricing units, and the spending minimum.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Arrival, Window};
use crate::domain::Id;
use crate::domain::currency::Currency;
use crate::domain::money::{Cents, Major, PreciseCents, Units, round, share, within_limits};
use crate::domain::plan::{AppliedPricingUnit, Charge};
use crate::domain::pricing::{AmountDetails, Price};
use crate::domain::time::Date;

const PRECISE_DECIMALS: u32 = 15;
/// Pricing units always have two decimals, and so round as dollars do.
pub const PRICING_UNIT: Currency = Currency::USD;

#[derive(Debug, Clone)]
pub struct PricedCharge {
    pub charge_id: Id,
    /// Those of each filter in order, then those without a filter. Each of these has one cell at least.
    pub cells: Vec<PricedCell>,
    /// The last of the events that were read.
    pub through: Arrival,
}

/// The usage of one charge, filter and pricing group, priced and rounded alone.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct PricedCell {
    pub filter_id: Option<Id>,
    /// Text or null, except that the fee of a single event repeats the event's own JSON.
    pub grouped_by: BTreeMap<String, Value>,
    pub units: Units,
    /// The closing level of a weighted sum, and otherwise the units.
    pub total_aggregated_units: Units,
    pub events_count: u64,
    pub amount_cents: Cents,
    pub precise_amount_cents: PreciseCents,
    pub precise_unit_amount: Major,
    pub amount_details: AmountDetails,
    pub pricing_unit: Option<PricingUnitAmounts>,
    /// By all presentation keys, as usage shows them.
    pub breakdowns: Vec<Breakdown>,
    /// Of a recurring metric, by local date.
    #[serde(default)]
    pub unit_changes: BTreeMap<Date, Units>,
}

/// A cell's amounts before they were converted to the currency.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct PricingUnitAmounts {
    pub pricing_unit_id: Id,
    pub conversion_rate: Decimal,
    pub amount_cents: Cents,
    pub precise_amount_cents: PreciseCents,
    pub unit_amount_cents: Cents,
    pub precise_unit_amount: Major,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Breakdown {
    pub presentation_by: BTreeMap<String, Value>,
    pub units: Units,
}

/// What a charge's prices are stated in.
pub(super) fn denomination(currency: Currency, unit: Option<AppliedPricingUnit>) -> Currency {
    if unit.is_some() { PRICING_UNIT } else { currency }
}

impl PricedCell {
    /// Rounds a price. One in pricing units is rounded as such, converted, and rounded again.
    pub fn new(price: Price, currency: Currency, unit: Option<AppliedPricingUnit>) -> Self {
        let pricing_unit = unit.map(|unit| PricingUnitAmounts {
            pricing_unit_id: unit.pricing_unit_id,
            conversion_rate: unit.conversion_rate,
            amount_cents: PRICING_UNIT.round(price.amount),
            precise_amount_cents: round(PRICING_UNIT.to_minor(price.amount), PRECISE_DECIMALS),
            unit_amount_cents: Cents::truncate(PRICING_UNIT.to_minor(price.unit_amount)),
            precise_unit_amount: price.unit_amount,
        });
        let (amount, unit_amount) = pricing_unit.map_or((price.amount, price.unit_amount), |unit| {
            let convert = |cents: Cents| PRICING_UNIT.to_major(cents.precise()).saturating_mul(unit.conversion_rate);
            (convert(unit.amount_cents), convert(unit.unit_amount_cents))
        });
        Self {
            units: price.units,
            total_aggregated_units: price.units,
            amount_cents: currency.round(amount),
            precise_amount_cents: round(currency.to_minor(amount), PRECISE_DECIMALS),
            precise_unit_amount: round(within_limits(unit_amount), PRECISE_DECIMALS),
            amount_details: price.details,
            pricing_unit,
            ..Self::default()
        }
    }

    /// Whether there is nothing to put on an invoice.
    pub fn is_empty(&self) -> bool {
        self.units.is_zero() && self.amount_cents.is_zero() && self.events_count == 0
    }

    /// The rounded and the precise amount, in minor units of what the prices are stated in.
    pub(super) fn stated_amounts(&self) -> (Cents, PreciseCents) {
        let in_currency = (self.amount_cents, self.precise_amount_cents);
        self.pricing_unit.map_or(in_currency, |unit| (unit.amount_cents, unit.precise_amount_cents))
    }

    /// The breakdowns as a fee shows them: by the keys marked for invoices only.
    pub fn invoice_breakdowns(&self, charge: &Charge) -> Vec<Breakdown> {
        let keys = charge.pricing.presentation_keys();
        let mut rows: BTreeMap<String, Breakdown> = BTreeMap::new();
        for row in &self.breakdowns {
            let mut presentation_by = row.presentation_by.clone();
            presentation_by.retain(|key, _| keys.iter().any(|shown| shown.display_in_invoice && shown.key == *key));
            if !presentation_by.is_empty() {
                let merged = rows.entry(format!("{presentation_by:?}"));
                let merged = merged.or_insert(Breakdown { presentation_by, units: Decimal::ZERO });
                merged.units = merged.units.saturating_add(row.units);
            }
        }
        rows.into_values().collect()
    }
}

impl PricedCharge {
    pub fn amount_cents(&self) -> Cents {
        self.cells.iter().map(|cell| cell.amount_cents).sum()
    }

    /// What is missing to the charge's spending minimum, if anything: the index of the cell that it
    /// belongs to, and a cell for the difference.
    pub fn true_up(&self, charge: &Charge, currency: Currency, window: Window) -> Option<(usize, PricedCell)> {
        let minimum = share(charge.min_amount_cents.precise(), window.covered_days().into(), window.period_days.into());
        let amounts = || self.cells.iter().map(PricedCell::stated_amounts);
        let missing = minimum - amounts().map(|(rounded, _)| rounded).sum::<Cents>().precise();
        if missing <= Decimal::ZERO {
            return None;
        }
        let precise = amounts().fold(minimum, |left, (_, precise)| left.saturating_sub(precise));
        let stated_in = denomination(currency, charge.pricing_unit);
        let (index, parent) = self.cells.iter().enumerate().find(|(_, cell)| cell.filter_id.is_none())?;
        let price = Price {
            units: Decimal::ONE,
            amount: stated_in.to_major(Cents::round(missing).precise()),
            unit_amount: round(stated_in.to_major(precise), PRECISE_DECIMALS),
            details: parent.amount_details.clone(),
        };
        let mut cell = PricedCell::new(price, currency, charge.pricing_unit);
        cell.grouped_by = parent.grouped_by.clone();
        *cell.pricing_unit.as_mut().map_or(&mut cell.precise_amount_cents, |unit| &mut unit.precise_amount_cents) =
            round(precise, PRECISE_DECIMALS);
        Some((index, cell))
    }
}
