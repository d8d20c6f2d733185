//! A billing entity's logo. It is large and seldom read, so it stays out of the catalog.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use serde::{Deserialize, Serialize};

use super::Id;
use super::error::{Error, Result, code, ensure};

const MAX_BYTES: usize = 800 * 1024;
const PREFIXES: [&str; 3] = ["data:image/png;base64,", "data:image/jpeg;base64,", "data:image/jpg;base64,"];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Logo {
    /// That of its billing entity.
    pub id: Id,
    pub data_uri: String,
}

impl Logo {
    pub fn new(entity_id: Id, data_uri: &str) -> Result<Self> {
        let data_uri: String = data_uri.split_whitespace().collect();
        let base64 = PREFIXES.iter().find_map(|prefix| data_uri.strip_prefix(prefix));
        let digits = base64.ok_or_else(|| Error::invalid("logo", "invalid_content_type"))?.trim_end_matches('=');
        ensure(digits.len() * 3 / 4 <= MAX_BYTES, "logo", "invalid_size")?;
        let logo = Self { id: entity_id, data_uri };
        ensure(!logo.bytes().is_empty(), "logo", code::INVALID).map(|()| logo)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let digits = self.data_uri.split_once(',').map_or("", |(_, base64)| base64.trim_end_matches('='));
        STANDARD_NO_PAD.decode(digits).unwrap_or_default()
    }

    /// A name for the file, and its media type.
    pub fn kind(&self) -> (&'static str, &'static str) {
        if self.data_uri.starts_with("data:image/png") { ("logo.png", "image/png") } else { ("logo.jpg", "image/jpeg") }
    }
}
