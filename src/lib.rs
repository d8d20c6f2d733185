//! Billhook: a billing server that speaks Lago's REST API, on one binary and Postgres.

#![warn(clippy::unwrap_used, clippy::expect_used)]

mod api;
pub mod cli;
mod clock;
pub mod domain;
mod lock;
mod pdf;
mod portal;
pub mod postgres;
pub mod service;
pub mod store;
pub mod stripe;
pub mod vault;
pub mod view;
mod wording;
mod worker;
