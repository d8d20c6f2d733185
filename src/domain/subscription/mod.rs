//! Subscriptions. An external id names a chain of them, with one link for each plan it has been on.

mod activation;
mod contract;
mod filter;
mod fixed_units;
mod input;
mod life;

use serde::{Deserialize, Serialize};

pub use activation::{ActivationRule, RuleStatus};
pub use contract::Contract;
pub use filter::SubscriptionFilter;
pub use fixed_units::{FixedUnits, UnitsEdit, UnitsFrom};
pub use input::{Dates, ExternalIds, SubscriptionInput, TerminationOptions};
pub use life::Change;

use super::Id;
use super::custom_section::SectionChoice;
use super::entitlement::EntitlementOverrides;
use super::money::Cents;
use super::named::named;
use super::payment_method::PaymentChoice;
use super::period::{BillingTime, Cycle, Interval, Period, Range};
use super::place::Timezone;
use super::plan::Plan;
use super::threshold::UsageThreshold;
use super::time::{Date, Instant, TICK};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Subscription {
    pub id: Id,
    pub customer_id: Id,
    pub plan_id: Id,
    pub external_id: String,
    pub name: Option<String>,
    pub status: Status,
    pub billing_time: BillingTime,
    /// Anchors anniversary periods. A plan change inherits it.
    pub subscription_at: Instant,
    pub started_at: Option<Instant>,
    /// The earliest start of the customer's subscriptions with this external id. Trials count from it.
    pub first_started_at: Option<Instant>,
    pub trial_ended_at: Option<Instant>,
    pub ending_at: Option<Instant>,
    pub terminated_at: Option<Instant>,
    pub canceled_at: Option<Instant>,
    pub previous_id: Option<Id>,
    /// The newest successor that is not canceled.
    pub next_id: Option<Id>,
    pub origin: Origin,
    pub ending: Option<Ending>,
    pub on_termination_invoice: FinalInvoice,
    pub on_termination_credit_note: Option<UnusedTime>,
    pub consolidate_invoice: bool,
    pub purchase_order_number: Option<String>,
    pub progressive_billing_disabled: bool,
    pub usage_thresholds: Vec<UsageThreshold>,
    pub payment_method: PaymentChoice,
    pub activation_rule: Option<ActivationRule>,
    pub custom_sections: SectionChoice,
    pub entitlement_overrides: EntitlementOverrides,
    /// A digest of the `plan_overrides` that it was created with, by which a repeated request is recognized.
    pub overrides_digest: Option<String>,
    pub fixed_units: FixedUnits,
    pub billing: BillingProgress,
    /// When it next needs attention.
    pub due_at: Option<Instant>,
    pub created_at: Instant,
}

/// How far a subscription has been billed.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct BillingProgress {
    /// The local date of the last period boundary that was billed, or that came before the start.
    pub last_boundary: Option<Date>,
    /// The end of the last period whose subscription fee was billed.
    pub fee_until: Option<Instant>,
    /// The end of the last whole period whose usage was billed, or that came before the start.
    pub usage_until: Option<Instant>,
    /// Its first invoice had a subscription fee, so a trial that it is given later ends without one.
    #[serde(default)]
    pub paid_at_start: bool,
    pub last_progressive_at: Option<Instant>,
    /// Lifetime usage from before it was billed here. A plan change hands it on.
    pub historical_usage: Cents,
    /// Its last boundary is not billed while the downgrade that is due on it waits for a payment.
    pub awaits_downgrade: bool,
}

named! {
    #[derive(Default)]
    pub enum Status {
        #[default]
        Pending = "pending",
        /// Waits for its first payment.
        Incomplete = "incomplete",
        Active = "active",
        Terminated = "terminated",
        Canceled = "canceled",
    }
}

named! {
    /// How a subscription came to be.
    #[derive(Default)]
    pub enum Origin {
        #[default]
        New = "new",
        Upgrade = "upgrade",
        Downgrade = "downgrade",
    }
}

named! {
    /// How a subscription was terminated.
    pub enum Ending { Final = "final", Upgrade = "upgrade", Downgrade = "downgrade" }
}

named! {
    #[derive(Default)]
    pub enum FinalInvoice or "invalid_value" {
        #[default]
        Generate = "generate",
        Skip = "skip",
    }
}

named! {
    /// What becomes of time that was paid in advance and is not used.
    pub enum UnusedTime or "invalid_value" { Credit = "credit", Refund = "refund", Offset = "offset", Skip = "skip" }
}

impl Subscription {
    pub fn is_active(&self) -> bool {
        self.status == Status::Active
    }

    /// When it started, or is to start.
    pub fn start(&self) -> Instant {
        self.started_at.unwrap_or(self.subscription_at)
    }

    pub fn cycle(&self, interval: Interval, timezone: Timezone) -> Cycle {
        Cycle::new(interval, self.billing_time, self.subscription_at, timezone)
    }

    /// The usage period that holds `now`, or the first one if the subscription starts later.
    pub fn usage_period(&self, plan: &Plan, timezone: Timezone, now: Instant) -> Period {
        self.cycle(plan.charges_interval(), timezone).at(now.max(self.start()))
    }

    /// The period of a cycle that is open now. A change of timezone cannot take that back to one that has been billed.
    pub fn running_period(&self, cycle: Cycle, now: Instant) -> Period {
        let period = cycle.at(now.max(self.start()));
        self.opened_period(cycle).filter(|opened| opened.start > period.start).unwrap_or(period)
    }

    /// The latest period of a cycle whose opening needs no more billing.
    pub fn opened_period(&self, cycle: Cycle) -> Option<Period> {
        self.billing.last_boundary.map(|boundary| cycle.opened_on(boundary))
    }

    /// Whether the two can be on one periodic invoice.
    pub fn shares_invoice_with(&self, other: &Self, default_method_id: Option<Id>) -> bool {
        self.consolidate_invoice
            && other.consolidate_invoice
            && (self.payment_method.effective(default_method_id), &self.purchase_order_number)
                == (other.payment_method.effective(default_method_id), &other.purchase_order_number)
    }

    /// The part of a period that the subscription covers.
    pub fn coverage(&self, period: Period) -> Range {
        // After a change of timezone, a period picks up where the last one was cut off.
        let resumed = self.billing.usage_until.map(|until| until + TICK);
        let from =
            resumed.filter(|resumed| (*resumed - period.start).abs() < period.widest_drift()).unwrap_or(period.start);
        let to = self.terminated_at.map_or(period.end, |end| end.min(period.end));
        Range { from: from.max(self.start()), to: to.max(self.start()) }
    }
}
