//! Follows a signed link.

use super::App;
use crate::domain::error::{Error, Result};
use crate::domain::link::Grant;
use crate::store::{self, Tx};

/// The grant, and a transaction that reads its tenant. A forged token and an expired one get the same answer.
pub async fn open(app: &App, token: &str) -> Result<(Grant, Tx)> {
    let grant = store::secrets::link_signer(&app.db).await?.verify(token).ok_or(Error::NotFound("link"))?;
    let tx = app.reading(store::tenants::by_id(&app.db, grant.tenant_id).await?);
    if grant.is_valid_at(tx.now) { Ok((grant, tx)) } else { Err(Error::NotFound("link")) }
}
