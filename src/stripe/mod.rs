//! Stripe's HTTP API: the calls that we make, and the events that it sends. Nothing here touches the database.

pub mod amount;
mod client;
mod error;
pub mod event;
mod form;
pub mod forms;
mod objects;
pub mod signature;

use chrono::TimeDelta;

pub use self::client::{Client, StripeSettings};
pub use self::error::{Answer, Failure, Refusal, unless_gone};
pub use self::form::Form;
pub use self::objects::{Account, Checkout, Dispute, Funding, Intent, Method, ProviderRefund, Session};

const API_VERSION: &str = "2025-04-30.basil";

/// Stripe may forget an idempotency key after 24 hours. Past this age, we look for the object before we create it.
pub const KEY_LIFETIME: TimeDelta = TimeDelta::hours(23);
