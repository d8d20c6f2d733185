//! Plans.

use super::{Record, Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::page::{Page, Paging};
use crate::domain::plan::{Cascade, Plan};

record!(Cascade, "plan_cascades", "cascade");

impl Record for Plan {
    const TABLE: &'static str = "plans";
    const KIND: &'static str = "plan";

    fn id(&self) -> Id {
        self.id
    }

    fn from_row(json: &str) -> Result<Self> {
        super::plan_memo::parse(json)
    }
}

/// How many plans are held in memory at once by a change to many.
const BATCH: usize = 200;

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

/// Reads a subscription's plan again for an override: a catalog plan cannot change until the transaction ends,
/// and a child is locked.
pub async fn hold(tx: &mut Tx, plan: &Plan) -> Result<Plan> {
    let lock = if plan.parent_id.is_some() { "FOR NO KEY UPDATE" } else { "FOR KEY SHARE" };
    Select::new(tx).filter("id = $?", plan.id).locking(lock).require(tx).await
}

/// The catalog plan of a child plan.
pub async fn parent_of(tx: &mut Tx, plan: &Plan) -> Result<Option<Plan>> {
    match plan.parent_id {
        Some(id) if tx.held_plan.as_ref().is_some_and(|held| held.id == id) => Ok(tx.held_plan.clone()),
        Some(id) => super::get(tx, id).await.map(Some),
        None => Ok(None),
    }
}

/// Those of these plans that have a pay-in-advance charge.
pub async fn billing_in_advance(tx: &mut Tx, ids: Vec<Id>) -> Result<Vec<Plan>> {
    Select::new(tx).filter("id = ANY($?)", ids).only(r#"charges::jsonb @> '[{"pay_in_advance": true}]'"#).all(tx).await
}

/// Those of these plans that have a charge whose events may name a wallet.
pub async fn targeting_wallets(tx: &mut Tx, ids: Vec<Id>) -> Result<Vec<Plan>> {
    let accepts = r#"charges::jsonb @> '[{"accepts_target_wallet": true}]'"#;
    Select::new(tx).filter("id = ANY($?)", ids).only(accepts).all(tx).await
}

/// Whether any subscription, in any status, points directly at the plan.
pub async fn is_subscribed(tx: &mut Tx, id: Id) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM subscriptions WHERE organization_id = $1 AND plan_id = $2)";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(id).fetch_one(tx.connection().await?).await?)
}

pub async fn page(tx: &mut Tx, paging: Paging) -> Result<Page<Plan>> {
    listed(tx).newest_first().page(tx, paging).await
}

/// Whether a plan with another code than `own` has this one.
pub async fn is_code_taken(tx: &mut Tx, code: Option<&str>, own: Option<&str>) -> Result<bool> {
    match code.filter(|&code| Some(code) != own) {
        Some(code) => listed(tx).filter("code = $?", code).exists(tx).await,
        None => Ok(false),
    }
}

/// The live plans, children included, whose charges use this metric, pricing unit or add-on. Each is named by a field
/// that ends in `_id`, and an id occurs nowhere else, so a search of the text saves parsing every plan.
fn using(tx: &Tx, id: Id) -> Select<Plan> {
    let key = format!("_id\":\"{id}\"");
    let live = Select::new(tx).only("deleted_at IS NULL");
    live.filter("strpos(charges::text, $?) > 0 OR strpos(fixed_charges::text, $?) > 0", key)
}

pub async fn any_uses(tx: &mut Tx, id: Id) -> Result<bool> {
    using(tx, id).exists(tx).await
}

/// Locks the next batch of catalog plans, or of children, that use a metric or an add-on.
pub async fn lock_users(tx: &mut Tx, id: Id, children: bool, after: Id) -> Result<Vec<Plan>> {
    let users = using(tx, id).filter("(parent_id IS NOT NULL) = $?", children);
    users.filter("id > $?", after).locking("FOR UPDATE").take(tx, BATCH).await
}

pub async fn last_child_id(tx: &mut Tx, id: Id) -> Result<Option<Id>> {
    Ok(children(tx, id).order_by("id DESC").first(tx).await?.map(|child| child.id))
}

fn children(tx: &Tx, id: Id) -> Select<Plan> {
    Select::new(tx).filter("parent_id = $?", id).only("deleted_at IS NULL")
}

/// The plan's oldest unfinished cascade.
pub async fn next_cascade(tx: &mut Tx, plan_id: Id) -> Result<Option<Cascade>> {
    Select::new(tx).filter("plan_id = $?", plan_id).first(tx).await
}

/// Locks the next batch of children that a cascade has yet to reach.
pub async fn lock_children(tx: &mut Tx, cascade: &Cascade) -> Result<Vec<Plan>> {
    let remaining = children(tx, cascade.plan_id).filter("id > $?", cascade.done_through);
    remaining.filter("id <= $?", cascade.last_child_id).locked().take(tx, BATCH).await
}

pub async fn finish_cascade(tx: &mut Tx, id: Id) -> Result<()> {
    let query = sqlx::query("DELETE FROM plan_cascades WHERE organization_id = $1 AND id = $2");
    query.bind(tx.tenant.id).bind(id).execute(tx.connection().await?).await?;
    Ok(())
}

/// Marks a plan and its children as deleted.
pub async fn delete_family(tx: &mut Tx, plan_id: Id) -> Result<()> {
    let sql = "UPDATE plans SET deleted_at = $3, entitlements = '[]' \
               WHERE organization_id = $1 AND (id = $2 OR parent_id = $2)";
    let query = sqlx::query(sql);
    query.bind(tx.tenant.id).bind(plan_id).bind(tx.now).execute(tx.connection().await?).await?;
    Ok(())
}
