//! The record of which events were in time for each finalized invoice.

use crate::domain::error::Result;
use crate::domain::event::Invoiced;
use crate::domain::new_id;
use crate::store::Tx;
use crate::store::record::{from_json, to_json};

pub async fn insert(tx: &mut Tx, external_id: &str, charges: &[Invoiced]) -> Result<()> {
    let sql = "INSERT INTO invoiced_usage (organization_id, external_subscription_id, id, charges)
               VALUES ($1, $2, $3, $4::json)";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(external_id).bind(new_id()).bind(to_json(charges)?);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn all(tx: &mut Tx, external_id: &str) -> Result<Vec<Invoiced>> {
    let sql = "SELECT json_array_elements(charges)::text FROM invoiced_usage
               WHERE organization_id = $1 AND external_subscription_id = $2";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(external_id);
    let rows: Vec<String> = query.fetch_all(tx.connection().await?).await?;
    rows.iter().map(|row| from_json(row)).collect()
}
