//! Where a period's usage will end if it keeps its pace.

use rust_decimal::Decimal;

use super::priced::denomination;
use super::{Breakdown, PricedCell, Window};
use crate::domain::currency::Currency;
use crate::domain::metric::Metric;
use crate::domain::money::{round, share};
use crate::domain::plan::Charge;
use crate::domain::pricing::{ChargeModel, Price};
use crate::domain::time::Instant;

const UNITS_DECIMALS: u32 = 2;

/// How many of a window's days have begun.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    elapsed_days: i64,
    days: i64,
}

impl Pace {
    pub fn new(window: Window, now: Instant) -> Self {
        let start = window.timezone.midnight(window.from);
        let days = window.timezone.days(start, window.to);
        Self { elapsed_days: window.timezone.days(start, now).min(days).max(0), days }
    }

    fn extend(self, so_far: Decimal) -> Decimal {
        share(so_far, self.days.into(), self.elapsed_days.into())
    }

    /// The cell at the end of the window.
    pub fn project(self, cell: &PricedCell, charge: &Charge, metric: &Metric, currency: Currency) -> PricedCell {
        if metric.recurring {
            return cell.clone();
        }
        let filter = charge.filters.iter().find(|filter| Some(filter.id) == cell.filter_id);
        let pricing = filter.map_or(&charge.pricing, |filter| &filter.pricing);
        let units = round(self.extend(cell.units), UNITS_DECIMALS);
        let amount = match pricing.model() {
            ChargeModel::Percentage | ChargeModel::GraduatedPercentage | ChargeModel::Dynamic => {
                self.extend(denomination(currency, charge.pricing_unit).to_major(cell.stated_amounts().1))
            }
            _ if units.is_zero() => Decimal::ZERO,
            _ => pricing.price_units(units).amount,
        };
        let extend =
            |row: &Breakdown| Breakdown { units: round(self.extend(row.units), currency.exponent()), ..row.clone() };
        PricedCell {
            breakdowns: cell.breakdowns.iter().map(extend).collect(),
            ..PricedCell::new(Price { units, amount, ..Price::default() }, currency, charge.pricing_unit)
        }
    }
}
