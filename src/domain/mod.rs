//! The billing rules: types, validation, periods, pricing and invoices. No I/O, no async, no clock.

pub mod currency;
pub mod error;
pub mod expression;
pub mod input;
pub mod money;
pub mod named;
pub mod place;
pub mod pricing;
pub mod time;
pub mod wire;

/// The id of a stored object. Ids sort in the order they were made, which breaks ties between
/// objects created at one instant.
pub type Id = uuid::Uuid;

pub fn new_id() -> Id {
    Id::now_v7()
}
