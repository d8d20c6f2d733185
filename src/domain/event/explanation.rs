//! Where an event counts, or why it counts for nothing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Event;
use crate::domain::Id;
use crate::domain::metric::Metric;
use crate::domain::named::named;
use crate::domain::place::Timezone;
use crate::domain::plan::{Charge, ChargeFilter, Plan};
use crate::domain::subscription::{Status, Subscription};
use crate::domain::time::Instant;
use crate::domain::usage::{Arrival, Meter, Purpose, Unusable, Window};

named! {
    /// Why an event counts for nothing.
    pub enum Reason {
        Withdrawn = "withdrawn",
        UnknownCode = "unknown_code",
        NoSuchSubscription = "no_such_subscription",
        OutsideEveryPeriod = "outside_every_period",
        NoChargeOnPlan = "no_charge_on_plan",
        MissingField = "missing_field",
        NonNumericField = "non_numeric_field",
        ValueTooLarge = "value_too_large",
        UnknownOperation = "unknown_operation_type",
        PeriodAlreadyInvoiced = "period_already_invoiced",
    }
}

impl Reason {
    pub fn message(self) -> &'static str {
        match self {
            Self::Withdrawn => "The event was withdrawn.",
            Self::UnknownCode => "No billable metric has the event's code.",
            Self::NoSuchSubscription => "No subscription has the event's external_subscription_id.",
            Self::OutsideEveryPeriod => "No billing period of the subscription holds the event's timestamp.",
            Self::NoChargeOnPlan => "The subscription's plan has no charge on the event's metric.",
            Self::MissingField => "The event's properties lack the metric's field.",
            Self::NonNumericField => "The metric's field is not a plain decimal number.",
            Self::ValueTooLarge => "The value of the metric's field is too large to bill.",
            Self::UnknownOperation => "The operation_type is neither add nor remove.",
            Self::PeriodAlreadyInvoiced => "The event arrived after its period was invoiced.",
        }
    }
}

impl From<Unusable> for Reason {
    fn from(unusable: Unusable) -> Self {
        match unusable {
            Unusable::MissingField => Self::MissingField,
            Unusable::NotANumber => Self::NonNumericField,
            Unusable::TooLarge => Self::ValueTooLarge,
            Unusable::UnknownOperation => Self::UnknownOperation,
        }
    }
}

named! {
    /// How far one charge has got with an event.
    pub enum Billing {
        Unbilled = "unbilled",
        Billed = "billed",
        /// Too late for its own period, but its metric is recurring and so it counts in later ones.
        CarriedForward = "carried_forward",
        TooLate = "too_late",
    }
}

/// The events that one charge had before it on a finalized invoice.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Invoiced {
    pub subscription_id: Id,
    pub charge_origin_id: Id,
    pub metric_id: Id,
    pub since: Option<Instant>,
    pub to: Instant,
    pub through: Arrival,
    /// Whether no later invoice will look at this range again.
    pub is_final: bool,
}

impl Invoiced {
    fn spans(&self, event: &Event) -> bool {
        self.since.is_none_or(|since| since <= event.timestamp) && event.timestamp <= self.to
    }

    /// Whether the event, which has this metric, went into the invoice.
    pub fn counted(&self, event: &Event, metric: &Metric) -> bool {
        let was_read = self.metric_id == metric.id && self.spans(event) && event.arrival <= self.through;
        was_read && metric.value_of(&event.properties).is_ok()
    }
}

#[derive(Debug, Default)]
pub struct Explanation {
    pub reason: Option<Reason>,
    pub subscription_id: Option<Id>,
    pub plan_code: Option<String>,
    pub window: Option<Window>,
    pub contributions: Vec<Contribution>,
}

/// The cell of one charge that an event goes to.
#[derive(Debug)]
pub struct Contribution {
    pub charge: Charge,
    pub filter: Option<ChargeFilter>,
    pub grouped_by: BTreeMap<String, Value>,
    pub billing: Billing,
}

impl Explanation {
    pub fn nowhere(reason: Reason) -> Self {
        Self { reason: Some(reason), ..Self::default() }
    }

    /// The subscription that an event counts for: the one that ran at its timestamp, or that is to run then.
    /// A recurring metric's event also counts for the first to start after it.
    pub fn subscription<'a>(
        event: &Event,
        metric: &Metric,
        chain: &'a [Subscription],
    ) -> Result<&'a Subscription, Reason> {
        let live = || chain.iter().filter(|subscription| subscription.status != Status::Canceled);
        let has_begun = |subscription: &&Subscription| subscription.start() <= event.timestamp;
        let awaited = live().filter(|subscription| subscription.terminated_at.is_none()).find(has_begun);
        let next = live().find(|subscription| metric.recurring && !has_begun(subscription));
        let otherwise = if chain.is_empty() { Reason::NoSuchSubscription } else { Reason::OutsideEveryPeriod };
        event.owner(chain).or(awaited).or(next).filter(|_| !event.is_beyond_billing()).ok_or(otherwise)
    }

    pub fn new(
        (event, metric): (&Event, &Metric),
        (subscription, plan): (&Subscription, &Plan),
        timezone: Timezone,
        invoiced: &[Invoiced],
        has_advance_fee: bool,
    ) -> Self {
        let window = Window::at(subscription, plan, timezone, event.timestamp);
        let invoiced = || invoiced.iter().filter(|invoiced| invoiced.subscription_id == subscription.id);
        let is_closed = invoiced().any(|invoiced| invoiced.is_final && invoiced.spans(event));
        let contribution = |charge: &Charge| {
            let purpose = if charge.pay_in_advance { Purpose::Event } else { Purpose::Arrears };
            let meter = Meter::new(subscription, plan, (charge, metric), window, purpose);
            let (filter, grouped_by) = meter.place(&event.properties);
            let mut own = invoiced().filter(|invoiced| invoiced.charge_origin_id == charge.origin_id());
            let billing = match (charge.pay_in_advance, is_closed, metric.recurring) {
                (true, ..) if has_advance_fee => Billing::Billed,
                _ if own.any(|invoiced| invoiced.counted(event, metric)) => Billing::Billed,
                (true, ..) | (_, false, _) => Billing::Unbilled,
                (false, true, true) => Billing::CarriedForward,
                (false, true, false) => Billing::TooLate,
            };
            meter.since.is_none_or(|since| since <= event.timestamp).then(|| Contribution {
                charge: charge.clone(),
                filter: filter.cloned(),
                grouped_by,
                billing,
            })
        };
        let charges = || plan.charges.iter().filter(|charge| charge.metric_id == metric.id);
        let usable = metric.value_of(&event.properties);
        let contributions: Vec<_> = charges().filter(|_| usable.is_ok()).filter_map(contribution).collect();
        let reason = match usable {
            _ if charges().next().is_none() => Some(Reason::NoChargeOnPlan),
            Err(unusable) => Some(unusable.into()),
            Ok(_) if contributions.is_empty() => Some(Reason::OutsideEveryPeriod),
            Ok(_) => {
                contributions.iter().all(|to| to.billing == Billing::TooLate).then_some(Reason::PeriodAlreadyInvoiced)
            }
        };
        let (subscription_id, plan_code) = (Some(subscription.id), Some(plan.code.clone()));
        Self { reason, subscription_id, plan_code, window: Some(window), contributions }
    }
}
