//! The package model: units are sold in whole packages.

use rust_decimal::Decimal;

use super::AmountDetails;
use super::price::per_unit;
use crate::domain::money::{Major, Units};
use crate::domain::wire::Exact;

#[derive(Debug, Default, Clone, PartialEq)]
pub(super) struct Package {
    pub amount: Major,
    pub free_units: u64,
    pub size: u64,
}

impl Package {
    pub fn paid_units(&self, units: Units) -> Units {
        units.saturating_sub(self.free_units.into()).max(Decimal::ZERO)
    }

    pub fn price(&self, units: Units) -> (Major, AmountDetails) {
        let paid_units = self.paid_units(units);
        let packages = per_unit(paid_units, self.size.into()).ceil();
        // Lago shows zeros in place of the terms while there is no usage.
        let shown = if units.is_zero() { &Self::default() } else { self };
        let details = AmountDetails::Package {
            free_units: Exact(shown.free_units.into()),
            paid_units: Exact(paid_units),
            per_package_size: shown.size,
            per_package_unit_amount: Exact(shown.amount),
        };
        (packages.saturating_mul(self.amount), details)
    }
}
