//! A tenant, its clock and its API keys.

use serde::{Deserialize, Serialize};

use super::time::Instant;
use super::{Id, digest, new_id};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tenant {
    /// The id of its organization.
    pub id: Id,
    /// A sandbox's clock, which stands still until it is moved.
    pub test_clock_at: Option<Instant>,
}

impl Tenant {
    pub fn is_sandbox(self) -> bool {
        self.test_clock_at.is_some()
    }

    pub fn now(self, real_now: Instant) -> Instant {
        self.test_clock_at.unwrap_or(real_now)
    }
}

/// What is kept of a key: enough to recognize it, too little to use it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ApiKey {
    pub id: Id,
    pub name: Option<String>,
    pub digest: String,
    pub last_characters: String,
    pub created_at: Instant,
    pub revoked_at: Option<Instant>,
}

impl ApiKey {
    pub fn new(secret: &str, name: Option<String>, now: Instant) -> Self {
        // A short preset key shows nothing, or the hint would give most of it away.
        let shown = secret.len().checked_sub(4).filter(|&hidden| hidden >= 16).and_then(|hidden| secret.get(hidden..));
        let last_characters = shown.unwrap_or_default().to_owned();
        Self { id: new_id(), name, digest: digest(secret), last_characters, created_at: now, revoked_at: None }
    }
}

/// 122 random bits, in the form of Lago's keys.
pub fn new_secret() -> String {
    Id::new_v4().to_string()
}
