//! What a subscription owes on each occasion.
//!
//! A [`Bill`] is decided once, when the occasion comes, and says which ranges are billed for what. Fees are then
//! a function of the bill, the plan and the usage, so a draft can be computed again however much later.

mod bill;
mod proration;
#[cfg(test)]
mod tests;

pub use bill::Occasion;
pub use proration::Proration;
use serde::{Deserialize, Serialize};

use super::Id;
use super::named::named;
use super::period::{Period, Range};
use super::place::Timezone;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Bill {
    pub id: Id,
    pub invoice_id: Id,
    pub subscription_id: Id,
    pub reason: Reason,
    /// Names an occasion that comes only once. The database refuses a second bill for it.
    pub once: Option<String>,
    /// The three ranges that the invoice shows. They are named even when nothing is due for them.
    pub subscription_range: Range,
    pub charges_range: Option<Range>,
    pub fixed_charges_range: Option<Range>,
    pub dues: Dues,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Dues {
    pub timezone: Timezone,
    /// The part of the plan's own fee that is due.
    pub plan_fee: Option<Proration>,
    /// Usage is billed for this.
    pub usage: Option<Span>,
    /// Recurring charges paid in advance bill the closing total of `usage` for this range.
    pub renewal: Option<Range>,
    /// Whether an upgrade ends `usage`, which gives its last day to the new plan.
    pub ends_in_upgrade: bool,
    /// The metrics that the new plan charges too. It bills their recurring totals in this plan's place.
    pub carried_metric_ids: Vec<Id>,
    pub fixed_in_arrears: Option<Span>,
    pub fixed_in_advance: Option<Span>,
    /// The minimum commitment is checked for this.
    pub commitment: Option<Span>,
    /// Whether part of `usage` may be on a progressive invoice already.
    pub follows_progressive: bool,
}

/// The part of a period that a subscription covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub range: Range,
    pub period: Period,
}

named! {
    pub enum Reason {
        Starting = "subscription_starting",
        Periodic = "subscription_periodic",
        Terminating = "subscription_terminating",
        AdvanceCharge = "in_advance_charge",
        Regrouping = "in_advance_charge_periodic",
        Progressive = "progressive_billing",
    }
}
