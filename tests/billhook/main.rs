//! Black-box tests: the real binary, real HTTP and real Postgres.

mod add_ons;
mod admin;
mod alerts;
mod billing_entities;
mod checkpoints;
mod conventions;
mod credits;
mod customers;
mod entitlements;
mod events;
mod explanations;
mod idempotency;
mod invoices;
mod layers;
mod logs;
mod metrics;
mod openapi;
mod payments;
mod plans;
mod pricing_units;
mod readme;
mod simulation;
mod support;
mod taxes;
mod usage;
mod webhooks;
