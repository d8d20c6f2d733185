//! All SQL. A function here takes a [`Tx`], which names the tenant, and returns domain types. The few that look
//! across tenants, for workers and operators, take the [`Db`].

pub mod alerts;
pub mod analytics;
pub mod assignment;
pub mod audit;
pub mod backlog;
pub mod calls;
pub mod catalog;
pub mod coupons;
pub mod credit_notes;
pub mod customers;
mod db;
pub mod documents;
pub mod drafts;
pub mod events;
pub mod fees;
pub mod holdings;
pub mod idempotency;
pub mod invoices;
pub mod logos;
pub mod logs;
mod originals;
pub mod payment_methods;
pub mod payments;
mod pending;
mod plan_memo;
pub mod plans;
mod record;
pub mod retention;
pub mod secrets;
mod select;
pub mod statistics;
pub mod subscriptions;
pub mod tenants;
mod tx;
pub mod wallets;
pub mod webhooks;
pub mod work;

pub use db::{Db, StoreLimits};
pub use originals::originals;
use record::record;
pub use record::{Record, get, get_all, insert, insert_all, update, update_all};
use select::Select;
pub use tx::Tx;
