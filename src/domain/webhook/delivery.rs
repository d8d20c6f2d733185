//! One event on its way to one endpoint. All its instants are on the real clock, even in a sandbox.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::domain::announcement::Announcement;
use crate::domain::input::{Raw, Text};
use crate::domain::named::named;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

const LONGEST_WAIT_SECONDS: i64 = 6 * 3600;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Delivery {
    /// Also the `X-Lago-Unique-Key`.
    pub id: Id,
    pub endpoint_id: Id,
    pub webhook_type: String,
    pub object_id: Id,
    pub payload: String,
    pub status: DeliveryStatus,
    /// Those that were begun since the delivery was created or last sent again.
    pub attempts: u16,
    pub next_attempt_at: Option<Instant>,
    pub last_attempt: Option<Attempt>,
    pub created_at: Instant,
}

named! {
    pub enum DeliveryStatus { Pending = "pending", Succeeded = "succeeded", Failed = "failed" }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Attempt {
    pub ended_at: Instant,
    pub http_status: Option<u16>,
    /// The beginning of the endpoint's answer, or why there was none.
    pub response: String,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct DeliveryFilter {
    pub webhook_endpoint_id: Text,
    /// `pending`, `succeeded` or `failed`; one, or an array.
    pub status: Raw,
    /// One, or an array.
    pub webhook_type: Raw,
    /// The `lago_id` of the object that the event is about.
    pub object_id: Text,
}

impl Attempt {
    pub fn has_succeeded(&self) -> bool {
        matches!(self.http_status, Some(200..=202 | 204))
    }
}

impl Delivery {
    pub fn new(endpoint_id: Id, announcement: &Announcement, payload: String, now: Instant) -> Self {
        Self {
            id: new_id(),
            endpoint_id,
            webhook_type: announcement.topic.to_string(),
            object_id: announcement.subject_id,
            payload,
            status: DeliveryStatus::Pending,
            attempts: 0,
            next_attempt_at: Some(now),
            last_attempt: None,
            created_at: now,
        }
    }

    /// Takes note of how the latest attempt ended.
    pub fn conclude(&mut self, attempt: Attempt, max_attempts: u16) {
        // The id ends in random bits, which spread out the retries of deliveries that failed together.
        let [.., jitter] = *self.id.as_bytes();
        (self.status, self.next_attempt_at) = match attempt.has_succeeded() {
            true => (DeliveryStatus::Succeeded, None),
            false if self.attempts >= max_attempts => (DeliveryStatus::Failed, None),
            false => (DeliveryStatus::Pending, Some(attempt.ended_at + wait_after(self.attempts, jitter))),
        };
        self.last_attempt = Some(attempt);
    }

    /// Starts over, with the same body and the same key.
    pub fn resend(&mut self, now: Instant) {
        (self.status, self.attempts, self.next_attempt_at) = (DeliveryStatus::Pending, 0, Some(now));
    }
}

/// After failure n: n⁴ + 2 seconds, and up to 15% of n⁴ on top.
fn wait_after(failures: u16, jitter: u8) -> TimeDelta {
    let millis = i64::from(failures).saturating_pow(4).min(LONGEST_WAIT_SECONDS) * 1000;
    TimeDelta::milliseconds(millis + 2000 + millis * 15 * i64::from(jitter) / (100 * i64::from(u8::MAX)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::time::at;

    #[test]
    fn waits_grow_with_the_fourth_power_up_to_six_hours() {
        for (failures, least, most) in
            [(1, 3, 3), (2, 18, 20), (5, 627, 720), (13, 21_602, 24_842), (u16::MAX, 21_602, 24_842)]
        {
            let seconds = |jitter| wait_after(failures, jitter).num_seconds();
            assert_eq!((seconds(0), seconds(u8::MAX)), (least, most), "after failure {failures}");
        }
    }

    #[test]
    fn twenty_attempts_span_more_than_two_days() {
        assert_eq!((1..20).map(|failures| wait_after(failures, 0)).sum::<TimeDelta>().num_hours(), 58);
    }

    #[test]
    fn only_four_statuses_are_a_success() {
        let attempt =
            |&status: &u16| Attempt { ended_at: at("2025-01-01"), http_status: Some(status), response: String::new() };
        assert_eq!(
            (100..600).filter(|status| attempt(status).has_succeeded()).collect::<Vec<_>>(),
            [200, 201, 202, 204]
        );
    }
}
