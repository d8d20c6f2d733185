//! What the rest of billing does when usage happens.

use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::event::Event;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::usage::{PricedCell, Window};
use crate::store::Tx;

/// One event, priced by one pay-in-advance charge.
pub struct AdvanceUsage<'a> {
    pub customer: &'a Customer,
    pub subscription: &'a Subscription,
    pub plan: &'a Plan,
    pub charge: &'a Charge,
    pub event: &'a Event,
    /// What the subscription covers of the period that holds the event's timestamp.
    pub window: Window,
    pub cell: PricedCell,
}

/// Makes the fee of an event. Called once for each event and charge, in order of arrival, under the customer's lock.
pub async fn bill_in_advance(_tx: &mut Tx, _usage: AdvanceUsage<'_>) -> Result<()> {
    Ok(())
}

/// These active subscriptions have gained or lost events. Their customers may not be locked, and there may be
/// thousands of them, so anything costly belongs in a job.
pub async fn usage_changed(_tx: &mut Tx, _subscriptions: &[Subscription]) -> Result<()> {
    Ok(())
}
