//! How many units of each fixed charge a subscription has, and since when.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::domain::Id;
use crate::domain::money::Units;
use crate::domain::plan::FixedCharge;
use crate::domain::time::Instant;

/// Both maps are keyed by [`FixedCharge::origin_id`].
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FixedUnits {
    /// Units that replace the catalog plan's, for a subscription that overrides nothing else.
    pub own: BTreeMap<Id, Units>,
    /// The values in order of effect.
    history: BTreeMap<Id, Vec<UnitsFrom>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitsFrom {
    pub units: Units,
    pub from: Instant,
}

/// Says that a fixed charge was added, or that its units were changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitsEdit {
    /// The [`FixedCharge::origin_id`].
    pub fixed_charge_id: Id,
    /// Now, rather than from the next period.
    pub immediately: bool,
}

impl FixedUnits {
    /// The units as last set, whether or not they have taken effect.
    pub fn configured(&self, charge: &FixedCharge) -> Units {
        self.own.get(&charge.origin_id()).copied().unwrap_or(charge.units)
    }

    /// Makes the configured units take effect at an instant. That cancels what was scheduled for later.
    pub fn record(&mut self, charge: &FixedCharge, from: Instant) {
        let units = self.configured(charge);
        let history = self.history.entry(charge.origin_id()).or_default();
        history.retain(|earlier| earlier.from < from);
        history.push(UnitsFrom { units, from });
    }

    pub fn history(&self, charge: &FixedCharge) -> &[UnitsFrom] {
        self.history.get(&charge.origin_id()).map_or(&[], Vec::as_slice)
    }
}
