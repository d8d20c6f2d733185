//! The activity log, which says what changed, and the API log, which says what was asked.

pub mod activity;
pub mod api;
pub mod masking;

use super::error::{Error, Result, code};
use super::input::Text;
use super::time::{Instant, parse_instant};

/// The inclusive bounds that `from_date` and `to_date` give. A bare date is its midnight in UTC.
fn bounds(from: &Text, to: &Text) -> Result<[Option<Instant>; 2]> {
    let read = |field: &str, sent: &Text| {
        sent.filled()
            .map(|text| parse_instant(text).ok_or_else(|| Error::invalid(field, code::INVALID_DATE)))
            .transpose()
    };
    Ok([read("from_date", from)?, read("to_date", to)?])
}
