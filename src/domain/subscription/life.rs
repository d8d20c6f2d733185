//! The steps of a subscription's life: what a request to assign a plan means, and each change of status.

use super::{Contract, Ending, Origin, Status, Subscription};
use crate::domain::plan::Plan;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

/// The direction of a plan change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// Takes effect at once.
    Upgrade,
    /// Takes effect when the current period ends.
    Downgrade,
}

impl Change {
    /// `plan` is the new one with its overrides. Usage prices play no part.
    pub fn decide(current: &Contract, plan: &Plan) -> Self {
        if plan.yearly_amount() >= current.plan.yearly_amount() { Self::Upgrade } else { Self::Downgrade }
    }
}

impl Contract {
    /// Whether a request for this catalog plan, with overrides of this digest, asks for what there is already.
    pub fn is_replayed_by(&self, plan_id: Id, overrides_digest: Option<&str>) -> bool {
        let same_overrides =
            self.subscription.overrides_digest.as_deref() == overrides_digest && overrides_digest.is_some();
        self.plan.id == plan_id || (self.plan.origin_id() == plan_id && same_overrides)
    }

    /// `first_started_at` is that of the customer's earlier subscriptions with this external id.
    pub fn activate(&mut self, started_at: Instant, first_started_at: Option<Instant>) {
        let subscription = &mut self.subscription;
        subscription.status = Status::Active;
        subscription.started_at = Some(started_at);
        subscription.first_started_at = Some(first_started_at.map_or(started_at, |first| first.min(started_at)));
        for charge in &self.plan.fixed_charges {
            subscription.fixed_units.record(charge, started_at);
        }
    }
}

impl Subscription {
    pub fn pending(customer_id: Id, external_id: String, now: Instant) -> Self {
        Self {
            id: new_id(),
            customer_id,
            external_id,
            name: Some(String::new()),
            subscription_at: now,
            consolidate_invoice: true,
            created_at: now,
            ..Self::default()
        }
    }

    /// Whether a request with its external id addresses it: it runs, or waits for its own start date.
    pub fn is_current(&self) -> bool {
        self.is_active() || (self.status == Status::Pending && self.previous_id.is_none())
    }

    /// Whether no other customer can start a subscription with its external id.
    pub fn holds_external_id(&self) -> bool {
        matches!(self.status, Status::Active | Status::Incomplete)
    }

    /// The pending subscription that is to follow this one, with what a plan change inherits.
    pub fn successor(&self, origin: Origin, now: Instant) -> Self {
        Self {
            origin,
            previous_id: Some(self.id),
            billing_time: self.billing_time,
            subscription_at: self.subscription_at,
            ending_at: self.ending_at,
            consolidate_invoice: self.consolidate_invoice,
            purchase_order_number: self.purchase_order_number.clone(),
            ..Self::pending(self.customer_id, self.external_id.clone(), now)
        }
    }

    pub fn terminate(&mut self, ending: Ending, now: Instant) {
        self.status = Status::Terminated;
        self.terminated_at = Some(now);
        self.ending = Some(ending);
    }

    pub fn cancel(&mut self, now: Instant) {
        self.status = Status::Canceled;
        self.canceled_at = Some(now);
        // One that was incomplete never started after all.
        (self.started_at, self.first_started_at) = (None, None);
    }

    pub fn forget_successor(&mut self) {
        (self.next_id, self.billing.awaits_downgrade) = (None, false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::money::Cents;
    use crate::domain::period::Interval::{Monthly, Quarterly, Weekly, Yearly};

    #[test]
    fn a_plan_that_costs_no_less_a_year_is_an_upgrade() {
        let plan = |amount, interval| Plan { amount_cents: Cents(amount), interval, ..Plan::default() };
        let subscription = Subscription { status: Status::Active, ..Subscription::default() };
        let current = Contract { subscription, plan: plan(1000, Monthly) };
        for (amount, interval, change) in [
            (1000, Monthly, Change::Upgrade),
            (999, Monthly, Change::Downgrade),
            (12_000, Yearly, Change::Upgrade),
            (10_000, Yearly, Change::Downgrade),
            (250, Weekly, Change::Upgrade),
            (2999, Quarterly, Change::Downgrade),
        ] {
            assert_eq!(Change::decide(&current, &plan(amount, interval)), change, "{amount} {interval}");
        }
    }
}
