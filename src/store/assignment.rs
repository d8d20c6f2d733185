//! All that assigning a plan has to look at first, in one round trip.

use super::{Record, Tx};
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::plan::Plan;
use crate::domain::subscription::ExternalIds;

pub struct Parties {
    /// Locked.
    pub customer: Option<Customer>,
    /// It cannot change until the transaction ends.
    pub plan: Option<Plan>,
    /// Whether an active or incomplete subscription has the external id.
    pub is_id_held: bool,
}

/// The version of the catalog, and the plan whose code is `$2`.
macro_rules! version_and_plan {
    () => {
        "(SELECT catalog_version FROM tenants WHERE organization_id = $1),
         (SELECT row_to_json(t)::text FROM plans t
          WHERE organization_id = $1 AND code = $2 AND parent_id IS NULL AND deleted_at IS NULL
          AND NOT pending_deletion FOR KEY SHARE)"
    };
}

/// The subqueries run in order, so the customer is locked before the plan.
pub async fn lock(tx: &mut Tx, plan_code: &str, ids: ExternalIds<'_>) -> Result<Parties> {
    let sql = concat!(
        "SELECT (SELECT row_to_json(t)::text FROM customers t
                 WHERE organization_id = $1 AND external_id = $3 AND deleted_at IS NULL FOR NO KEY UPDATE), ",
        version_and_plan!(),
        ", EXISTS (SELECT FROM subscriptions
                   WHERE organization_id = $1 AND external_id = $4 AND status IN ('active', 'incomplete'))"
    );
    let query = sqlx::query_as(sql).bind(tx.tenant.id).bind(plan_code).bind(ids.customer).bind(ids.subscription);
    let (customer, version, plan, is_id_held): (Option<String>, Id, Option<String>, bool) =
        query.fetch_one(tx.connection().await?).await?;
    let customer = customer.as_deref().map(Customer::from_row).transpose()?;
    Ok(Parties { customer, plan: hold(tx, version, plan)?, is_id_held })
}

/// For several requests: the plan as in [`Parties`], and of each request whether both of its ids are unused.
pub async fn lock_plan(tx: &mut Tx, plan_code: &str, ids: &[ExternalIds<'_>]) -> Result<(Option<Plan>, Vec<bool>)> {
    // With EXISTS, the planner may read all of the tenant's rows into a hash table.
    let sql = concat!(
        "SELECT ",
        version_and_plan!(),
        ", ARRAY(SELECT coalesce(
                (SELECT false FROM customers WHERE organization_id = $1 AND external_id = customer AND deleted_at IS NULL),
                (SELECT false FROM subscriptions WHERE organization_id = $1 AND external_id = subscription LIMIT 1),
                true)
            FROM unnest($3::text[], $4::text[]) WITH ORDINALITY wanted (customer, subscription, place) ORDER BY place)"
    );
    let (customers, subscriptions): (Vec<_>, Vec<_>) = ids.iter().map(|ids| (ids.customer, ids.subscription)).unzip();
    let query = sqlx::query_as(sql).bind(tx.tenant.id).bind(plan_code).bind(customers).bind(subscriptions);
    let (version, plan, are_unused) = query.fetch_one(tx.connection().await?).await?;
    Ok((hold(tx, version, plan)?, are_unused))
}

fn hold(tx: &mut Tx, catalog_version: Id, plan: Option<String>) -> Result<Option<Plan>> {
    super::catalog::confirm(tx, catalog_version);
    tx.held_plan = plan.as_deref().map(Plan::from_row).transpose()?;
    Ok(tx.held_plan.clone())
}
