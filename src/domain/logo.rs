//! A billing entity's logo. It is large and seldom read, so it stays out of the catalog.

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
        let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'+' || byte == b'/';
        ensure(!digits.is_empty() && digits.bytes().all(is_digit), "logo", code::INVALID)?;
        ensure(digits.len() * 3 / 4 <= MAX_BYTES, "logo", "invalid_size")?;
        Ok(Self { id: entity_id, data_uri })
    }
}
