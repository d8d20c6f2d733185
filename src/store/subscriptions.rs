//! Subscriptions.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::billing::Bill;
use crate::domain::error::{Error, Result};
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};
use crate::domain::plan::Plan;
use crate::domain::subscription::{Contract, Status, Subscription, SubscriptionFilter};

record!(Subscription, "subscriptions", "subscription");

fn named(tx: &Tx, external_id: &str) -> Select<Subscription> {
    Select::new(tx).filter("external_id = $?", external_id)
}

/// The one with this external id and status; of several, the last to end.
pub async fn find(tx: &mut Tx, external_id: &str, status: Status) -> Result<Option<Subscription>> {
    let matching = named(tx, external_id).filter("status = $?", status.name());
    matching.order_by("terminated_at DESC, id DESC").first(tx).await
}

/// All with this external id, whichever customer's, oldest first.
pub async fn chain(tx: &mut Tx, external_id: &str) -> Result<Vec<Subscription>> {
    named(tx, external_id).all(tx).await
}

/// The active and terminated ones with any of these external ids.
pub async fn started(tx: &mut Tx, external_ids: Vec<&str>) -> Result<Vec<Subscription>> {
    Select::new(tx)
        .filter("external_id = ANY($?)", external_ids)
        .only("status IN ('active', 'terminated')")
        .all(tx)
        .await
}

/// The external ids of those whose plans have a charge on the metric.
pub async fn charged_for(tx: &mut Tx, metric_id: Id) -> Result<Vec<String>> {
    let sql = "SELECT DISTINCT external_id FROM subscriptions WHERE organization_id = $1 AND plan_id IN (
                   SELECT id FROM plans WHERE organization_id = $1 AND deleted_at IS NULL
                   AND charges::jsonb @> jsonb_build_array(jsonb_build_object('metric_id', $2::uuid)))";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(metric_id).fetch_all(tx.connection().await?).await?)
}

/// The customer's pending, incomplete and active ones, oldest first.
pub async fn open_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Subscription>> {
    open_of_all(tx, &[customer_id]).await
}

pub async fn open_of_all(tx: &mut Tx, customer_ids: &[Id]) -> Result<Vec<Subscription>> {
    let of_customers = Select::new(tx).filter("customer_id = ANY($?)", customer_ids);
    of_customers.only("status IN ('pending', 'incomplete', 'active')").all(tx).await
}

/// Those that are not over and point directly at the plan.
pub async fn open_on(tx: &mut Tx, plan_id: Id) -> Result<Vec<Subscription>> {
    Select::new(tx).filter("plan_id = $?", plan_id).only("status IN ('pending', 'incomplete', 'active')").all(tx).await
}

/// The active and pending subscriptions on these plans.
pub async fn current_on(tx: &mut Tx, ids: Vec<Id>) -> Result<Vec<Subscription>> {
    Select::new(tx).filter("plan_id = ANY($?)", ids).only("status IN ('active', 'pending')").all(tx).await
}

/// The pending downgrades to or from the plan.
pub async fn downgrades_touching(tx: &mut Tx, plan_id: Id) -> Result<Vec<Subscription>> {
    let touching =
        "plan_id = $? OR previous_id IN (SELECT id FROM subscriptions WHERE organization_id = $1 AND plan_id = $?)";
    Select::new(tx).only("status = 'pending' AND previous_id IS NOT NULL").filter(touching, plan_id).all(tx).await
}

/// The customers that have had a subscription on the plan or on one of its children.
pub async fn customers_on(tx: &mut Tx, plan_id: Id) -> Result<Vec<Id>> {
    let sql = "SELECT DISTINCT customer_id FROM subscriptions WHERE organization_id = $1 AND plan_id IN
                   (SELECT id FROM plans WHERE organization_id = $1 AND (id = $2 OR parent_id = $2)) ORDER BY 1";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(plan_id).fetch_all(tx.connection().await?).await?)
}

/// The subscriptions that these bills are for, in their order.
pub async fn of_bills(tx: &mut Tx, bills: &[Bill]) -> Result<Vec<Contract>> {
    let ids: Vec<Id> = bills.iter().map(|bill| bill.subscription_id).collect();
    let mut found = super::get_all::<Subscription>(tx, ids).await?;
    with_plans(tx, bills.iter().filter_map(|bill| found.remove(&bill.subscription_id)).collect()).await
}

/// The first subscription that an invoice bills.
pub async fn first_on(tx: &mut Tx, invoice_id: Id) -> Result<Option<Subscription>> {
    let is_first =
        "id = (SELECT subscription_id FROM bills WHERE organization_id = $1 AND invoice_id = $? ORDER BY id LIMIT 1)";
    Select::new(tx).filter(is_first, invoice_id).first(tx).await
}

/// Those among these that may have thresholds: their own, their plan's or its parent's.
pub async fn with_thresholds(tx: &mut Tx, ids: Vec<Id>) -> Result<Vec<Subscription>> {
    let has_any = "json_array_length(usage_thresholds) > 0 OR EXISTS (SELECT FROM plans own
                       JOIN plans p ON p.organization_id = $1 AND p.id IN (own.id, own.parent_id)
                       WHERE own.organization_id = $1 AND own.id = t.plan_id AND json_array_length(p.usage_thresholds) > 0)";
    Select::new(tx).filter("id = ANY($?)", ids).only("NOT progressive_billing_disabled").only(has_any).all(tx).await
}

pub async fn with_plans(tx: &mut Tx, subscriptions: Vec<Subscription>) -> Result<Vec<Contract>> {
    let plan_ids: Vec<Id> = subscriptions.iter().map(|subscription| subscription.plan_id).collect();
    let plans = super::get_all::<Plan>(tx, plan_ids).await?;
    let contract = |subscription: Subscription| {
        let plan = plans.get(&subscription.plan_id).cloned().ok_or(Error::NotFound("plan"))?;
        Ok(Contract { subscription, plan })
    };
    subscriptions.into_iter().map(contract).collect()
}

pub async fn list(tx: &mut Tx, filter: &SubscriptionFilter, paging: Paging) -> Result<Page<Subscription>> {
    let entity_ids = tx.catalog().await?.entity_filter(&filter.billing_entity_codes)?;
    Select::new(tx)
        .among("status = ANY($?)", &filter.statuses())
        .maybe("external_id = $?", filter.external_id.filled())
        .of_customer(filter.external_customer_id.filled())
        .maybe(
            "customer_id IN (SELECT id FROM customers WHERE organization_id = $1 AND billing_entity_id = ANY($?))",
            entity_ids,
        )
        .maybe("plan_id IN (SELECT id FROM plans WHERE organization_id = $1 AND code = $?)", filter.plan_code.filled())
        .maybe(
            "plan_id IN (SELECT id FROM plans WHERE organization_id = $1 AND amount_currency = $?)",
            filter.currency.filled(),
        )
        .maybe(
            "plan_id IN (SELECT id FROM plans WHERE organization_id = $1 AND (parent_id IS NOT NULL) = $?)",
            filter.overridden.value(),
        )
        .order_by("subscription_at DESC, created_at DESC, id DESC")
        .page(tx, paging)
        .await
}
