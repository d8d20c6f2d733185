//! Billhook: a billing server that speaks Lago's REST API, on one binary and Postgres.

#![warn(clippy::unwrap_used, clippy::expect_used)]

pub mod domain;
pub mod postgres;
