//! Plans.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::plan::Plan;

record!(Plan, "plans", "plan");

/// The plans that `/plans` shows: neither children nor deleted.
fn listed(tx: &Tx) -> Select<Plan> {
    Select::new(tx).only("parent_id IS NULL AND deleted_at IS NULL")
}

pub async fn find(tx: &mut Tx, code: &str) -> Result<Option<Plan>> {
    listed(tx).filter("code = $?", code).first(tx).await
}

pub async fn require(tx: &mut Tx, code: &str) -> Result<Plan> {
    listed(tx).filter("code = $?", code).require(tx).await
}

/// The plan for a change. It waits for subscriptions that are being made on it.
pub async fn lock(tx: &mut Tx, code: &str) -> Result<Plan> {
    listed(tx).filter("code = $?", code).locking("FOR UPDATE").require(tx).await
}

/// The plan for a new subscription. It cannot change until the transaction ends.
pub async fn hold(tx: &mut Tx, code: &str) -> Result<Plan> {
    listed(tx).filter("code = $?", code).only("NOT pending_deletion").locking("FOR KEY SHARE").require(tx).await
}

/// The catalog plan of a child plan.
pub async fn parent_of(tx: &mut Tx, plan: &Plan) -> Result<Option<Plan>> {
    match plan.parent_id {
        Some(id) => super::get(tx, id).await.map(Some),
        None => Ok(None),
    }
}

/// Whether any subscription, in any status, points directly at the plan.
pub async fn is_subscribed(tx: &mut Tx, id: Id) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM subscriptions WHERE organization_id = $1 AND plan_id = $2)";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(id).fetch_one(tx.connection().await?).await?)
}
