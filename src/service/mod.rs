//! Use cases. Each takes a transaction, loads what it needs, asks the domain, and saves.

pub mod add_ons;
pub mod agenda;
pub mod alerts;
pub mod analytics;
pub mod api_logs;
mod app;
pub mod billing;
pub mod billing_entities;
pub mod calls;
pub mod collection;
pub mod coupons;
pub mod credit_notes;
pub mod custom_sections;
pub mod customer_effects;
pub mod customers;
pub mod documents;
pub mod events;
pub mod features;
pub mod fees;
pub mod fixed_units;
pub mod idempotency;
pub mod invoices;
mod jobs;
pub mod lifetime_usage;
mod limits;
mod links;
pub mod metrics;
pub mod organizations;
pub mod overrides;
pub mod payment_methods;
pub mod payment_providers;
pub mod payment_requests;
pub mod payments;
pub mod plan_entitlements;
pub mod plans;
pub mod portal;
pub mod pricing_units;
mod publish;
pub mod retention;
mod settings;
pub mod subscriptions;
pub mod taxes;
pub mod tenants;
pub mod test_clock;
pub mod usage;
pub mod usage_effects;
pub mod wallets;
pub mod webhooks;
pub mod work;

pub use app::App;
use futures_util::FutureExt;
pub use settings::Settings;

use crate::domain::error::Result;
use crate::store::Tx;

/// Commits a transaction together with what it announces.
pub async fn commit(tx: &mut Tx) -> Result<()> {
    publish::publish(tx).boxed().await?;
    tx.commit_rows().await
}
