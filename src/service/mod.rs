//! Use cases. Each takes a transaction, loads what it needs, asks the domain, and saves.

pub mod agenda;
mod app;
pub mod customers;
pub mod taxes;
pub mod tenants;
pub mod test_clock;
pub mod work;

pub use app::{App, Settings};

use crate::domain::error::Result;
use crate::store::Tx;

/// Commits a transaction together with what it announces.
pub async fn commit(tx: &mut Tx) -> Result<()> {
    tx.take_announcements();
    tx.commit_rows().await
}
