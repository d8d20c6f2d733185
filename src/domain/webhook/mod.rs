//! Webhooks: where they go, what they say, how they are signed, and when they are tried again.

pub mod address;
mod delivery;
mod endpoint;
mod message;
mod signature;

pub use self::delivery::{Attempt, Delivery, DeliveryFilter, DeliveryStatus};
pub use self::endpoint::{Endpoint, EndpointInput, SignatureAlgorithm, is_web_url};
pub use self::message::payload;
pub use self::signature::{SigningKey, hmac_signature};
