//! Customers.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;

record!(Customer, "customers", "customer");

fn live(tx: &Tx, external_id: &str) -> Select<Customer> {
    Select::new(tx).filter("external_id = $?", external_id).only("deleted_at IS NULL")
}

pub async fn find(tx: &mut Tx, external_id: &str) -> Result<Option<Customer>> {
    live(tx, external_id).first(tx).await
}

pub async fn require(tx: &mut Tx, external_id: &str) -> Result<Customer> {
    live(tx, external_id).require(tx).await
}

pub async fn lock(tx: &mut Tx, external_id: &str) -> Result<Option<Customer>> {
    live(tx, external_id).locked().first(tx).await
}

/// Finds a deleted customer too.
pub async fn lock_by_id(tx: &mut Tx, id: Id) -> Result<Customer> {
    Select::new(tx).filter("id = $?", id).locked().require(tx).await
}

/// Whether the customer has anything that fixes its currency.
pub async fn is_in_use(tx: &mut Tx, id: Id) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM subscriptions WHERE organization_id = $1 AND customer_id = $2)";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(id).fetch_one(tx.connection().await?).await?)
}
