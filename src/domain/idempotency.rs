//! A request that can be repeated safely, and the answer that is kept for it.

use chrono::TimeDelta;
use serde_json::Value;

use super::digest;
use super::error::{Error, Result, code, ensure};

pub const RETENTION: TimeDelta = TimeDelta::hours(48);

const FIELD: &str = "idempotency_key";
const MAX_KEY_LENGTH: usize = 255;

pub struct KeyedRequest {
    pub key: String,
    pub digest: String,
}

pub struct Answer {
    pub status: u16,
    pub content_type: Option<String>,
    pub body: Vec<u8>,
}

impl KeyedRequest {
    /// `target` is the path with the query. Bodies that differ only in spacing or the order of keys are the same.
    pub fn new(key: &[u8], method: &str, target: &str, body: &[u8]) -> Result<Self> {
        ensure(!key.is_empty(), FIELD, code::MANDATORY)?;
        ensure(key.len() <= MAX_KEY_LENGTH, FIELD, code::TOO_LONG)?;
        ensure(key.iter().all(|byte| (b' '..=b'~').contains(byte)), FIELD, code::INVALID)?;
        let body = serde_json::from_slice::<Value>(body).map_or_else(|_| digest(body), |json| digest(json.to_string()));
        Ok(Self { key: String::from_utf8_lossy(key).into_owned(), digest: digest(format!("{method} {target} {body}")) })
    }

    /// The answer that was kept under this request's key, if that was the same request.
    pub fn repeat(&self, first_digest: &str, answer: Answer) -> Result<Answer> {
        (first_digest == self.digest).then_some(answer).ok_or_else(|| Error::invalid(FIELD, "used_for_another_request"))
    }
}
