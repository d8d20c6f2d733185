//! Webhook deliveries, and the tenant's HMAC key. Endpoints are part of the catalog.

use serde::Serialize;

use super::record::{from_json, to_json};
use super::{Db, Select, Tx, record};
use crate::domain::error::Result;
use crate::domain::page::{Page, Paging};
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;
use crate::domain::webhook::{Attempt, Delivery, DeliveryFilter, DeliveryStatus};
use crate::domain::{Id, parse_id};

record!(Delivery, "webhook_deliveries", "webhook_delivery");

/// A deleted endpoint takes its deliveries with it.
fn visible(tx: &Tx) -> Select<Delivery> {
    Select::new(tx)
        .only("endpoint_id IN (SELECT id FROM webhook_endpoints WHERE organization_id = $1 AND deleted_at IS NULL)")
}

pub async fn require(tx: &mut Tx, id: Id) -> Result<Delivery> {
    visible(tx).filter("id = $?", id).require(tx).await
}

pub async fn lock(tx: &mut Tx, id: Id) -> Result<Delivery> {
    visible(tx).filter("id = $?", id).locked().require(tx).await
}

pub async fn list(tx: &mut Tx, filter: &DeliveryFilter, paging: Paging) -> Result<Page<Delivery>> {
    visible(tx)
        .maybe("endpoint_id = $?", filter.webhook_endpoint_id.filled().map(parse_id))
        .maybe("object_id = $?", filter.object_id.filled().map(parse_id))
        .maybe("status = ANY($?)", filter.status.words())
        .maybe("webhook_type = ANY($?)", filter.webhook_type.words())
        .order_by("id DESC")
        .page(tx, paging)
        .await
}

/// The endpoints, of any tenant, that have a delivery due.
pub async fn busy_endpoints(db: &Db, now: Instant) -> Result<Vec<(Tenant, Id)>> {
    let sql = "SELECT e.organization_id, t.test_clock_at, e.id FROM webhook_endpoints e JOIN tenants t USING (organization_id)
               WHERE e.deleted_at IS NULL AND $1 >= (SELECT min(next_attempt_at) FROM webhook_deliveries
                                                     WHERE organization_id = e.organization_id AND endpoint_id = e.id)";
    let rows: Vec<(Id, Option<Instant>, Id)> = sqlx::query_as(sql).bind(now).fetch_all(&db.pool).await?;
    Ok(rows.into_iter().map(|(id, test_clock_at, endpoint_id)| (Tenant { id, test_clock_at }, endpoint_id)).collect())
}

/// Begins an attempt at the endpoint's longest due deliveries. Nobody else takes them until the lease ends.
pub async fn claim(
    tx: &mut Tx,
    endpoint_id: Id,
    count: u16,
    now: Instant,
    lease_end: Instant,
) -> Result<Vec<Delivery>> {
    let sql = "UPDATE webhook_deliveries t SET attempts = attempts + 1, next_attempt_at = $5
               WHERE organization_id = $1 AND id = ANY(ARRAY(
                   SELECT id FROM webhook_deliveries
                   WHERE organization_id = $1 AND endpoint_id = $2 AND next_attempt_at <= $4
                   ORDER BY next_attempt_at LIMIT $3 FOR NO KEY UPDATE SKIP LOCKED))
               RETURNING row_to_json(t)::text";
    let query =
        sqlx::query_scalar(sql).bind(tx.tenant.id).bind(endpoint_id).bind(i64::from(count)).bind(now).bind(lease_end);
    let rows: Vec<String> = query.fetch_all(tx.connection().await?).await?;
    rows.iter().map(|row| from_json(row)).collect()
}

#[derive(Serialize)]
struct Outcome<'a> {
    id: Id,
    status: DeliveryStatus,
    next_attempt_at: Option<Instant>,
    last_attempt: &'a Option<Attempt>,
}

/// Saves how claimed attempts ended. A delivery that has since been claimed or sent again is left alone.
pub async fn conclude(tx: &mut Tx, deliveries: &[Delivery], lease_end: Instant) -> Result<()> {
    let sql = "UPDATE webhook_deliveries t
               SET (status, next_attempt_at, last_attempt) = (new.status, new.next_attempt_at, new.last_attempt)
               FROM json_populate_recordset(NULL::webhook_deliveries, $2::json) new
               WHERE t.organization_id = $1 AND t.id = ANY($3) AND t.id = new.id AND t.next_attempt_at = $4";
    let outcomes = deliveries.iter().map(|Delivery { id, status, next_attempt_at, last_attempt, .. }| Outcome {
        id: *id,
        status: *status,
        next_attempt_at: *next_attempt_at,
        last_attempt,
    });
    let ids: Vec<Id> = deliveries.iter().map(|delivery| delivery.id).collect();
    let query =
        sqlx::query(sql).bind(tx.tenant.id).bind(to_json(&outcomes.collect::<Vec<_>>())?).bind(ids).bind(lease_end);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn hmac_key(tx: &mut Tx) -> Result<String> {
    let query = sqlx::query_scalar("SELECT hmac_key FROM tenants WHERE organization_id = $1").bind(tx.tenant.id);
    Ok(query.fetch_one(tx.connection().await?).await?)
}

pub async fn rotate_hmac_key(tx: &mut Tx) -> Result<String> {
    let query =
        sqlx::query_scalar("UPDATE tenants SET hmac_key = DEFAULT WHERE organization_id = $1 RETURNING hmac_key");
    Ok(query.bind(tx.tenant.id).fetch_one(tx.connection().await?).await?)
}
