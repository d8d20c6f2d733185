//! Which documents have been announced as generated. The PDFs themselves are not stored.

use super::Tx;
use crate::domain::Id;
use crate::domain::error::Result;

/// Says whether this is the first time.
pub async fn mark_generated(tx: &mut Tx, document_id: Id) -> Result<bool> {
    let sql = "INSERT INTO generated_documents (organization_id, id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(document_id);
    Ok(query.execute(tx.connection().await?).await?.rows_affected() == 1)
}
