//! All that assigning a plan has to look at first, in one round trip.

use super::{Record, Tx};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::plan::Plan;

pub struct Parties {
    /// Locked.
    pub customer: Option<Customer>,
    /// It cannot change until the transaction ends.
    pub plan: Option<Plan>,
    /// Whether an active or incomplete subscription has the external id.
    pub is_id_held: bool,
}

/// Also checks the version of the catalog. The subqueries run in order, so the customer is locked before the plan.
pub async fn lock(tx: &mut Tx, external_customer_id: &str, plan_code: &str, external_id: &str) -> Result<Parties> {
    let sql = "SELECT (SELECT catalog_version FROM tenants WHERE organization_id = $1),
                      (SELECT row_to_json(t)::text FROM customers t
                       WHERE organization_id = $1 AND external_id = $2 AND deleted_at IS NULL FOR NO KEY UPDATE),
                      (SELECT row_to_json(t)::text FROM plans t
                       WHERE organization_id = $1 AND code = $3 AND parent_id IS NULL AND deleted_at IS NULL
                       AND NOT pending_deletion FOR KEY SHARE),
                      EXISTS (SELECT FROM subscriptions
                              WHERE organization_id = $1 AND external_id = $4 AND status IN ('active', 'incomplete'))";
    let query = sqlx::query_as(sql).bind(tx.tenant.id).bind(external_customer_id).bind(plan_code).bind(external_id);
    let (version, customer, plan, is_id_held): (Id, Option<String>, Option<String>, bool) =
        query.fetch_one(tx.connection().await?).await?;
    super::catalog::confirm(tx, version);
    tx.held_plan = plan.as_deref().map(Plan::from_row).transpose()?;
    Ok(Parties {
        customer: customer.as_deref().map(Customer::from_row).transpose()?,
        plan: tx.held_plan.clone(),
        is_id_held,
    })
}
