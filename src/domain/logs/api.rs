//! A request that was meant to change something, with its answer.

use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::input::{Raw, Text};
use crate::domain::time::Instant;

pub const API_VERSION: &str = "v1";

#[derive(Debug, Serialize, Deserialize)]
pub struct ApiLog {
    pub organization_id: Id,
    pub id: Id,
    pub request_id: Id,
    pub client: Option<String>,
    pub method: String,
    pub origin: String,
    pub path: String,
    pub status: i32,
    /// A JSON object with its secrets masked, like `response`.
    pub request: String,
    pub response: String,
    pub logged_at: Instant,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct ApiLogFilter {
    /// An instant, inclusive. A bare date is its midnight in UTC.
    pub from_date: Text,
    /// Likewise.
    pub to_date: Text,
    /// One, or an array, like the other plurals.
    pub http_methods: Raw,
    /// Numbers, `succeeded` or `failed`. A word overrides the numbers.
    pub http_statuses: Raw,
    pub api_version: Text,
    /// Whole paths, in which `*` stands for any text.
    pub request_paths: Raw,
    /// Values of `User-Agent`.
    pub clients: Raw,
}

impl ApiLogFilter {
    pub fn bounds(&self) -> Result<[Option<Instant>; 2]> {
        super::bounds(&self.from_date, &self.to_date)
    }

    pub fn methods(&self) -> Option<Vec<String>> {
        Some(self.http_methods.words()?.iter().map(|method| method.to_lowercase()).collect())
    }

    /// Every status that matches, if any was asked for.
    pub fn statuses(&self) -> Option<Vec<i32>> {
        let words = self.http_statuses.words()?;
        Some(match ["succeeded", "failed"].map(|word| words.iter().any(|sent| sent == word)) {
            [true, true] => Vec::new(),
            [true, false] => (100..400).collect(),
            [false, true] => (400..600).collect(),
            [false, false] => words.iter().filter_map(|word| word.parse().ok()).collect(),
        })
    }
}
