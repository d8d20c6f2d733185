//! Everything that can go wrong, in the terms of Lago's error envelope.

use std::collections::BTreeMap;

use serde::Serialize;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// 400: the named root key is absent, empty or of the wrong type.
    #[error("param is missing or the value is empty or invalid: {0}")]
    MissingParam(&'static str),
    /// 400 with this text as its `error`.
    #[error("{0}")]
    BadRequest(&'static str),
    /// 400: the body cannot be read, for the given reason.
    #[error("{0}")]
    Malformed(String),
    #[error("unauthorized")]
    Unauthorized,
    /// 403 with this code.
    #[error("forbidden: {0}")]
    Forbidden(&'static str),
    /// 404 for the named resource: `NotFound("plan")` has the code `plan_not_found`.
    #[error("{0} not found")]
    NotFound(&'static str),
    /// 405 with this code: not allowed in the object's present state.
    #[error("not allowed: {0}")]
    NotAllowed(&'static str),
    /// 413.
    #[error("the request body is too large")]
    TooLarge,
    /// 422 `validation_errors`.
    #[error("{0}")]
    Invalid(Violations),
    /// One of the few answers whose envelope has keys of its own, beside `status` and `error`.
    #[error("refused with {status}")]
    Refused { status: u16, body: serde_json::Value },
    /// Another transaction got there first. Running the work again settles it.
    #[error("lost a race: {0}")]
    Conflict(String),
    /// 503: the database is away, or a queue is full.
    #[error("unavailable: {0}")]
    Unavailable(String),
    /// 503: a query ran for too long.
    #[error("timed out: {0}")]
    TimedOut(String),
    /// 500: a fault of ours. The text goes to the log only.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    /// A 422 with one code under one field.
    pub fn invalid(field: impl Into<String>, code: impl Into<String>) -> Self {
        let mut violations = Violations::default();
        violations.add(field, code);
        Self::Invalid(violations)
    }

    /// A 422 whose details are not the usual codes by field.
    pub fn invalid_with(error_details: impl Serialize) -> Self {
        Self::Refused {
            status: 422,
            body: serde_json::json!({"code": "validation_errors", "error_details": error_details}),
        }
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

/// Fails with a 422 unless the rule holds.
pub fn ensure(rule_holds: bool, field: &str, code: &str) -> Result<()> {
    if rule_holds { Ok(()) } else { Err(Error::invalid(field, code)) }
}

/// The `error_details` of a 422: the codes of each failing field, each once, in the order found.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize)]
pub struct Violations(BTreeMap<String, Vec<String>>);

impl Violations {
    pub fn add(&mut self, field: impl Into<String>, code: impl Into<String>) {
        let (codes, code) = (self.0.entry(field.into()).or_default(), code.into());
        if !codes.contains(&code) {
            codes.push(code);
        }
    }

    /// Adds a code even if the field has it already.
    pub fn add_again(&mut self, field: &str, code: &str) {
        self.0.entry(field.to_owned()).or_default().push(code.to_owned());
    }

    pub fn codes(&self, field: &str) -> &[String] {
        self.0.get(field).map_or(&[], Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_result(self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(Error::Invalid(self)) }
    }
}

impl std::fmt::Display for Violations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let fields = self.0.iter().map(|(field, codes)| format!("{field}: {}", codes.join(", ")));
        f.write_str(&fields.collect::<Vec<_>>().join("; "))
    }
}

/// The validation codes that many fields share, spelled as Lago spells them.
pub mod code {
    pub const MANDATORY: &str = "value_is_mandatory";
    pub const TAKEN: &str = "value_already_exist";
    pub const INVALID: &str = "value_is_invalid";
    /// Means the same as [`INVALID`]; a few fields use this spelling.
    pub const INVALID_VALUE: &str = "invalid_value";
    pub const OUT_OF_RANGE: &str = "value_is_out_of_range";
    pub const TOO_LONG: &str = "value_is_too_long";
    pub const TOO_SHORT: &str = "value_is_too_short";
    pub const NOT_A_NUMBER: &str = "is not a number";
    pub const MISSING_RELATION: &str = "relation_must_exist";
    pub const INVALID_DATE: &str = "invalid_date";
    pub const CURRENCY_MISMATCH: &str = "currencies_does_not_match";
}
