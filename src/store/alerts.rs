//! Alerts. They are written under their customer's lock, and deleted for good.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::alert::{Alert, Watched};
use crate::domain::error::Result;

record!(Alert, "alerts", "alert");

/// Newest first, like the next two.
pub async fn on(tx: &mut Tx, watched: &Watched) -> Result<Vec<Alert>> {
    match watched {
        Watched::Subscription { external_id, .. } => on_subscription(tx, external_id).await,
        Watched::Wallet(wallet) => on_wallet(tx, wallet.id).await,
    }
}

pub async fn on_subscription(tx: &mut Tx, external_id: &str) -> Result<Vec<Alert>> {
    Select::new(tx).filter("external_subscription_id = $?", external_id).newest_first().all(tx).await
}

pub async fn on_wallet(tx: &mut Tx, wallet_id: Id) -> Result<Vec<Alert>> {
    Select::new(tx).filter("wallet_id = $?", wallet_id).newest_first().all(tx).await
}

pub async fn delete(tx: &mut Tx, ids: Vec<Id>) -> Result<()> {
    let query = sqlx::query("DELETE FROM alerts WHERE organization_id = $1 AND id = ANY($2)");
    query.bind(tx.tenant.id).bind(ids).execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn delete_on_metric(tx: &mut Tx, metric_id: Id) -> Result<()> {
    let query = sqlx::query("DELETE FROM alerts WHERE organization_id = $1 AND metric_id = $2");
    query.bind(tx.tenant.id).bind(metric_id).execute(tx.connection().await?).await?;
    Ok(())
}
