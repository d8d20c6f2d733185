//! What the tests share. Most start with `Tenant::at(instant)`: a new sandbox on the server that all of them use.

mod client;
mod database;
mod fixtures;
mod pdf;
mod receiver;
mod server;

pub use client::{Client, Reply, Tenant, assert_has};
pub use database::{Database, OwnPostgres};
pub use fixtures::merged;
pub use pdf::{assert_reads, follow, pdf_pages};
pub use receiver::{Post, Receiver, eventually};
pub use serde_json::{Value, json};
pub use server::{ADMIN_KEY, Server};
