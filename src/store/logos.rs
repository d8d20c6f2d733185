//! The logos of billing entities.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::logo::Logo;

record!(Logo, "logos", "logo");

pub async fn find(tx: &mut Tx, entity_id: Id) -> Result<Option<Logo>> {
    Select::new(tx).filter("id = $?", entity_id).first(tx).await
}

pub async fn delete(tx: &mut Tx, entity_id: Id) -> Result<()> {
    let query = sqlx::query("DELETE FROM logos WHERE organization_id = $1 AND id = $2");
    query.bind(tx.tenant.id).bind(entity_id).execute(tx.connection().await?).await?;
    Ok(())
}
