//! Black-box tests: the real binary, real HTTP and real Postgres.

mod add_ons;
mod admin;
mod billing_entities;
mod conventions;
mod customers;
mod entitlements;
mod layers;
mod metrics;
mod openapi;
mod plans;
mod pricing_units;
mod support;
mod taxes;
