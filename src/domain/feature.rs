//! Features and their privileges: what a plan can entitle its subscribers to.

use serde::{Deserialize, Serialize};

use super::Id;
use super::catalog::catalog_entry;
use super::time::Instant;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Feature {
    pub id: Id,
    pub code: String,
    pub name: Option<String>,
    pub description: Option<String>,
    pub privileges: Vec<Privilege>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(Feature, "feature");

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Privilege {
    pub id: Id,
    pub code: String,
    pub name: Option<String>,
}
