//! Fixed charges: a number of units of an add-on, billed every period.

use serde::{Deserialize, Serialize};

use crate::domain::money::Units;
use crate::domain::pricing::Pricing;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FixedCharge {
    pub id: Id,
    /// The fixed charge of the parent plan that this one was copied from.
    pub parent_id: Option<Id>,
    pub add_on_id: Id,
    pub code: String,
    pub invoice_display_name: Option<String>,
    pub pricing: Pricing,
    pub units: Units,
    pub pay_in_advance: bool,
    pub prorated: bool,
    pub tax_ids: Vec<Id>,
    pub created_at: Instant,
}

impl FixedCharge {
    /// An id that stays the same when a subscription moves to its private copy of the plan.
    pub fn origin_id(&self) -> Id {
        self.parent_id.unwrap_or(self.id)
    }

    /// This fixed charge for a child plan.
    pub(super) fn copy(&self, now: Instant) -> Self {
        Self { id: new_id(), parent_id: Some(self.id), created_at: now, ..self.clone() }
    }
}
