//! The real clock. Nothing else reads it: billing code is given the tenant's time.

use chrono::{SubsecRound, Utc};

use crate::domain::time::Instant;

/// Cut to microseconds, so that an instant comes back from Postgres unchanged.
#[expect(clippy::disallowed_methods, reason = "this is the one place")]
pub fn now() -> Instant {
    Utc::now().trunc_subsecs(6)
}
