//! The outcome of editing a plan, from which its consequences follow.

use serde::{Deserialize, Serialize};

use super::{FixedCharge, Plan};
use crate::domain::Id;
use crate::domain::subscription::UnitsEdit;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Revision {
    pub before: Plan,
    pub after: Plan,
    pub(super) intent: Intent,
}

/// What the request meant, as far as the two plans do not show it.
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub(super) struct Intent {
    pub cascades: bool,
    /// The charges that were sent again, changed or not.
    pub restated: Vec<Restated>,
    /// The origin ids of the fixed charges whose units are to take effect now.
    pub immediate: Vec<Id>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Restated {
    pub charge_id: Id,
    pub with_code: bool,
    pub with_conversion_rate: bool,
}

impl Revision {
    pub fn cascades(&self) -> bool {
        self.intent.cascades
    }

    pub fn changes_amount(&self) -> bool {
        self.before.amount_cents != self.after.amount_cents
    }

    /// The fixed charges that are new or have other units.
    pub fn units_edits(&self) -> Vec<UnitsEdit> {
        let is_unchanged = |new: &FixedCharge| {
            self.before.fixed_charges.iter().any(|old| old.origin_id() == new.origin_id() && old.units == new.units)
        };
        let changed =
            self.after.fixed_charges.iter().filter(|charge| !is_unchanged(charge)).map(FixedCharge::origin_id);
        changed.map(|id| UnitsEdit { fixed_charge_id: id, immediately: self.intent.immediate.contains(&id) }).collect()
    }
}
