//! The billing rules: types, validation, periods, pricing and invoices. No I/O, no async, no clock.

pub mod add_on;
pub mod address;
pub mod alert;
pub mod analytics;
pub mod announcement;
pub mod billing;
pub mod billing_entity;
pub mod catalog;
pub mod coupon;
pub mod credit_note;
pub mod currency;
pub mod custom_section;
pub mod customer;
pub mod document;
pub mod email;
pub mod entitlement;
pub mod error;
pub mod event;
pub mod expression;
pub mod feature;
pub mod fee;
pub mod idempotency;
pub mod input;
pub mod invoice;
pub mod issuer;
pub mod job;
pub mod link;
pub mod logo;
pub mod logs;
pub mod metadata;
pub mod metric;
pub mod money;
pub mod named;
pub mod organization;
pub mod page;
pub mod payable;
pub mod payment;
pub mod payment_method;
pub mod payment_provider;
pub mod payment_receipt;
pub mod payment_request;
pub mod period;
pub mod place;
pub mod plan;
pub mod portal;
pub mod pricing;
pub mod pricing_unit;
pub mod provider_call;
pub mod refund;
pub mod subscription;
pub mod tax;
pub mod tenant;
pub mod threshold;
pub mod time;
pub mod usage;
pub mod wallet;
pub mod webhook;
pub mod wire;

/// The id of a stored object. Ids sort in the order they were made, which breaks ties between
/// objects created at one instant.
pub type Id = uuid::Uuid;

pub fn new_id() -> Id {
    Id::now_v7()
}

/// An id from a path. A malformed one names nothing, so that looking it up gives the usual 404.
pub fn parse_id(text: &str) -> Id {
    text.parse().unwrap_or_default()
}

/// SHA-256, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    let hash = aws_lc_rs::digest::digest(&aws_lc_rs::digest::SHA256, bytes.as_ref());
    let nibbles = hash.as_ref().iter().flat_map(|byte| [byte >> 4, byte & 15]);
    nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)).collect()
}

/// A name as a code: `Acme & Sons` gives `acme_sons`.
pub fn slug(name: &str) -> Option<String> {
    let name = name.to_lowercase();
    let words = name.split(|character: char| !character.is_alphanumeric() && character != '-');
    Some(words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")).filter(|slug| !slug.is_empty())
}

/// Settings for a property test that does the same on every run.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
