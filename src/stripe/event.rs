//! The events that Stripe sends us.

use chrono::TimeDelta;
use serde::Deserialize;
use serde_json::Value;

use super::{Account, Dispute, Intent, Method, ProviderRefund};
use crate::domain::time::Instant;

/// How long we know an event again. Stripe resends one for up to 30 days.
pub const REMEMBERED_FOR: TimeDelta = TimeDelta::days(31);

/// What we ask Stripe to send.
pub const TYPES: [&str; 10] = [
    "payment_intent.processing",
    "payment_intent.succeeded",
    "payment_intent.payment_failed",
    "payment_intent.canceled",
    "setup_intent.succeeded",
    "customer.updated",
    "payment_method.detached",
    "charge.refund.updated",
    "refund.updated",
    "charge.dispute.closed",
];

#[derive(Deserialize)]
pub struct Envelope {
    pub id: String,
    r#type: String,
    created: i64,
    data: Data,
}

#[derive(Deserialize)]
struct Data {
    object: Value,
}

pub enum Event {
    IntentChanged(Intent),
    SetupSucceeded(Setup),
    AccountUpdated(Account),
    MethodDetached(Method),
    RefundUpdated(ProviderRefund),
    DisputeClosed(Dispute, Option<Instant>),
}

#[derive(Deserialize)]
pub struct Setup {
    pub payment_method: Option<String>,
}

impl Envelope {
    /// `None` for a type that we have no use for.
    pub fn event(&self) -> serde_json::Result<Option<Event>> {
        let object = &self.data.object;
        Ok(Some(match self.r#type.as_str() {
            "payment_intent.processing"
            | "payment_intent.succeeded"
            | "payment_intent.payment_failed"
            | "payment_intent.canceled" => Event::IntentChanged(Intent::deserialize(object)?),
            "setup_intent.succeeded" => Event::SetupSucceeded(Setup::deserialize(object)?),
            "customer.updated" => Event::AccountUpdated(Account::deserialize(object)?),
            "payment_method.detached" => Event::MethodDetached(Method::deserialize(object)?),
            "charge.refund.updated" | "refund.updated" => Event::RefundUpdated(ProviderRefund::deserialize(object)?),
            "charge.dispute.closed" => {
                let at = Instant::from_timestamp(self.created.clamp(0, u32::MAX.into()), 0);
                Event::DisputeClosed(Dispute::deserialize(object)?, at)
            }
            _ => return Ok(None),
        }))
    }
}
