//! From events to priced usage.
//!
//! A [`Meter`] says how one charge reads events in one [`Window`]. A [`Tally`] folds them into cells, one for each
//! filter and pricing group. Each cell is then priced and rounded alone, and becomes a [`PricedCell`].

mod advance;
mod aggregate;
mod bucket;
mod cells;
mod meter;
mod presence;
mod priced;
mod projection;
mod query;
mod reading;
mod tally;
#[cfg(test)]
mod tests;
mod window;

pub use self::advance::{EventCharge, Mark, MarkedCell};
pub use self::meter::{Meter, Purpose, Selection};
pub use self::presence::{Presence, Presences, ValueKey};
pub use self::priced::{Breakdown, PRICING_UNIT, PricedCell, PricedCharge, PricingUnitAmounts};
pub use self::projection::Pace;
pub use self::query::{Usage, UsageQuery};
pub use self::reading::{Arrival, Position, Properties, Reading, Unusable};
pub use self::tally::{OutOfOrder, Tally};
pub use self::window::Window;

/// 128 bits of SHA-256: a key of fixed size for something of any size.
pub type Digest = uuid::Uuid;

fn digest_of(parts: &impl serde::Serialize) -> Digest {
    let hash = aws_lc_rs::digest::digest(&aws_lc_rs::digest::SHA256, &serde_json::to_vec(parts).unwrap_or_default());
    Digest::from_bytes(hash.as_ref().first_chunk().copied().unwrap_or_default())
}
