//! The record of which events were in time for each finalized invoice.

use serde::{Deserialize, Serialize};

use crate::domain::error::Result;
use crate::domain::event::Invoiced;
use crate::domain::{Id, new_id};
use crate::store::record::from_json_rows;
use crate::store::{self, Tx, record};

#[derive(Serialize, Deserialize)]
struct InvoicedUsage {
    id: Id,
    external_subscription_id: String,
    charges: Vec<Invoiced>,
}

record!(InvoicedUsage, "invoiced_usage", "invoiced_usage");

pub async fn insert(tx: &mut Tx, external_id: &str, charges: Vec<Invoiced>) -> Result<()> {
    store::insert(tx, &InvoicedUsage { id: new_id(), external_subscription_id: external_id.to_owned(), charges }).await
}

pub async fn all(tx: &mut Tx, external_id: &str) -> Result<Vec<Invoiced>> {
    let sql = "SELECT json_array_elements(charges)::text FROM invoiced_usage
               WHERE organization_id = $1 AND external_subscription_id = $2";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(external_id);
    from_json_rows(query.fetch_all(tx.connection().await?).await?)
}
