//! The organization: a tenant as the API shows it.

use serde::{Deserialize, Serialize};

use super::issuer::Issuer;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Organization {
    pub id: Id,
    pub name: String,
    pub slug: Option<String>,
    pub issuer: Issuer,
    pub created_at: Instant,
}

impl Organization {
    pub fn new(name: String, now: Instant) -> Self {
        let id = new_id();
        Self { id, issuer: Issuer::new(&name, id), name, slug: None, created_at: now }
    }
}
