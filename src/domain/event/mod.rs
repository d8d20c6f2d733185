//! Events: the raw record of usage. An event is bound to no subscription; it counts wherever its
//! external subscription id, code and timestamp fit at the time that usage is computed.

mod explanation;
mod faults;
mod input;
mod query;

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, DurationRound, TimeDelta};
use serde::{Deserialize, Serialize};

pub use self::explanation::{Billing, Contribution, Explanation, Invoiced, Reason};
pub use self::faults::FaultReport;
pub use self::input::{EventInput, ExpressionInput, Refusal};
pub use self::query::{EventFilter, EventQuery};
use super::Id;
use super::money::PreciseCents;
use super::subscription::{Status, Subscription};
use super::time::{Instant, YEARS};
use super::usage::{Arrival, Position, Properties, Reading, Window};
use super::wire::RawObject;

#[derive(Debug, Clone)]
pub struct Event<P = Properties> {
    pub id: Id,
    pub transaction_id: String,
    pub external_subscription_id: Option<String>,
    pub code: String,
    pub timestamp: Instant,
    pub properties: P,
    pub precise_total_amount_cents: Option<PreciseCents>,
    pub created_at: Instant,
    pub withdrawn_at: Option<Instant>,
    /// Given by the store. Until then the event comes after all others.
    pub arrival: Arrival,
}

/// An event on its way to the store and into the answer, which both want its properties as text. Parsed, they take
/// many times the room, and those of the requests that wait for a commit would not fit the processor's cache.
pub type PackedEvent = Event<RawObject>;

impl Event {
    pub fn pack(self) -> PackedEvent {
        Event {
            id: self.id,
            transaction_id: self.transaction_id,
            external_subscription_id: self.external_subscription_id,
            code: self.code,
            timestamp: self.timestamp,
            properties: RawObject::from(&self.properties.0),
            precise_total_amount_cents: self.precise_total_amount_cents,
            created_at: self.created_at,
            withdrawn_at: self.withdrawn_at,
            arrival: self.arrival,
        }
    }

    pub fn reading(&self) -> Reading {
        let position = Position { timestamp: self.timestamp, arrival: self.arrival };
        Reading { position, properties: self.properties.clone(), declared_amount: self.precise_total_amount_cents }
    }

    /// The subscription that ran at the event's timestamp, of those with its external id.
    pub fn owner<'a>(&self, chain: &'a [Subscription]) -> Option<&'a Subscription> {
        let ran = chain.iter().filter(|subscription| {
            matches!(subscription.status, Status::Active | Status::Terminated)
                && Window::opening(subscription) <= self.timestamp
                && subscription.terminated_at.is_none_or(|end| end >= self.timestamp)
        });
        ran.max_by_key(|ran| (ran.terminated_at.is_none(), ran.terminated_at, ran.started_at, ran.id))
    }

    /// Whether it is dated millennia ahead, as it is when milliseconds are sent for seconds.
    pub fn is_beyond_billing(&self) -> bool {
        self.timestamp.year() > *YEARS.end()
    }
}

impl<P> Event<P> {
    /// The start of the clock hour in which it was received.
    pub fn hour_received(&self) -> Instant {
        self.created_at.duration_trunc(TimeDelta::hours(1)).unwrap_or(self.created_at)
    }
}

/// The number of an instant's UTC month. Events are filed by it.
pub fn month_of(instant: Instant) -> i32 {
    instant.year() * 12 + instant.month0().cast_signed()
}

/// What one commit of events leaves for the workers.
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Notice {
    /// How many events each external subscription id got.
    pub subscriptions: BTreeMap<String, i64>,
    pub months: BTreeSet<i32>,
    /// The hours in which faulty events among them were received.
    pub faulty_hours: BTreeSet<Instant>,
    pub first: Arrival,
    pub last: Arrival,
}

impl Notice {
    pub fn note(&mut self, event: &PackedEvent, is_faulty: bool) {
        if let Some(external_id) = &event.external_subscription_id {
            match self.subscriptions.get_mut(external_id) {
                Some(count) => *count += 1,
                None => drop(self.subscriptions.insert(external_id.clone(), 1)),
            }
        }
        self.months.insert(month_of(event.timestamp));
        self.faulty_hours.extend(is_faulty.then(|| event.hour_received()));
    }

    pub fn merge(mut self, other: Self) -> Self {
        for (external_id, count) in other.subscriptions {
            *self.subscriptions.entry(external_id).or_default() += count;
        }
        self.months.extend(other.months);
        self.faulty_hours.extend(other.faulty_hours);
        Self { first: self.first.min(other.first), last: self.last.max(other.last), ..self }
    }
}
