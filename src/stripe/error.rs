//! The two ways in which a call fails: Stripe says no, or we cannot tell what it did.

use serde::Serialize;
use serde_json::{Value, json};

use crate::domain::error::Error;

pub type Answer<T> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", .0.message)]
    Refused(Box<Refusal>),
    /// A network error, a rate limit, a key that is in use, or a fault of Stripe's. The call may have had its effect.
    #[error("{0}")]
    Unanswered(String),
}

/// Serializes as the `error_details` of answers and webhooks.
#[derive(Debug, Default, Clone, Serialize)]
pub struct Refusal {
    pub code: Option<String>,
    pub message: String,
    pub request_id: Option<String>,
    pub http_status: Option<u16>,
    pub http_body: Value,
}

impl Refusal {
    pub fn saying(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn is(&self, code: &str) -> bool {
        self.code.as_deref() == Some(code)
    }

    /// Stripe turns a bad key away before it looks at the request, so this says nothing about earlier tries.
    pub fn is_about_key(&self) -> bool {
        matches!(self.http_status, Some(401 | 403))
    }

    /// The intent that a declined card leaves behind.
    pub fn intent_id(&self) -> Option<&str> {
        self.http_body.pointer("/error/payment_intent/id")?.as_str()
    }
}

impl Failure {
    pub(super) fn from_answer(status: u16, request_id: Option<String>, body: Value) -> Self {
        let text = |key: &str| Some(body.get("error")?.get(key)?.as_str()?.to_owned());
        let message = text("message").unwrap_or_else(|| format!("Stripe answered with status {status}"));
        let is_key_clash = text("type").as_deref() == Some("idempotency_error") || status == 409;
        let code = text("code");
        if !(400..500).contains(&status)
            || matches!(status, 424 | 429)
            || is_key_clash
            || code.as_deref() == Some("rate_limit")
        {
            return Self::Unanswered(message);
        }
        Self::Refused(Box::new(Refusal { code, message, request_id, http_status: Some(status), http_body: body }))
    }

    /// For a caller that waits for the answer, to whom silence is as good as a no.
    pub fn into_refusal(self) -> Refusal {
        match self {
            Self::Refused(refusal) => *refusal,
            Self::Unanswered(message) => Refusal::saying(message),
        }
    }
}

/// For an object that Stripe may no longer have.
pub fn unless_gone<T>(answer: Answer<T>) -> Answer<Option<T>> {
    match answer {
        Err(Failure::Refused(refusal)) if !refusal.is_about_key() => Ok(None),
        answer => answer.map(Some),
    }
}

impl From<&Refusal> for Error {
    fn from(refusal: &Refusal) -> Self {
        let message = &refusal.message;
        if refusal.http_status == Some(401) {
            return Self::Refused {
                status: 401,
                body: json!({"error": format!("Stripe authentication failed. {message}")}),
            };
        }
        let details = json!({"third_party": "Stripe", "thirdparty_error": message});
        Self::Refused { status: 422, body: json!({"code": "third_party_error", "error_details": details}) }
    }
}

/// Background work that passes a failure on is tried again later.
impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Unavailable(format!("Stripe: {failure}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_client_error_is_a_final_no() {
        for (status, kind, is_final) in [
            (402, "card_error", true),
            (400, "invalid_request_error", true),
            (401, "invalid_request_error", true),
            (400, "idempotency_error", false),
            (409, "invalid_request_error", false),
            (424, "invalid_request_error", false),
            (429, "invalid_request_error", false),
            (500, "api_error", false),
            (302, "", false),
        ] {
            let failure = Failure::from_answer(status, None, json!({"error": {"type": kind}}));
            assert_eq!(matches!(failure, Failure::Refused(_)), is_final, "{status} {kind}");
        }
    }
}
