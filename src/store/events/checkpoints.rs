//! Stored folds. A checkpoint holds exactly the events of its stream up to one arrival, so it stays true
//! whatever arrives later. Only a withdrawal makes it wrong, and that discards it.

use chrono::TimeDelta;
use sqlx::PgConnection;

use super::stream::Owner;
use crate::domain::error::Result;
use crate::domain::usage::{Arrival, Meter, Presences, Tally, ValueKey};
use crate::domain::{Id, new_id};
use crate::store::Tx;
use crate::store::record::{from_json, to_json};

/// Selections and edits each give a charge another checkpoint. It keeps the newest few.
const KEPT_PER_CHARGE: i64 = 8;
/// A checkpoint is kept this long after its window, for the sake of draft invoices.
const KEPT_FOR: TimeDelta = TimeDelta::days(62);

/// Deletes those of the owner's checkpoints that meet a condition, with their values.
macro_rules! delete_where {
    ($condition:literal) => {
        concat!(
            "WITH gone AS (DELETE FROM usage_checkpoints WHERE organization_id = $1 AND external_subscription_id = $2
                           AND (",
            $condition,
            ") RETURNING id)
             DELETE FROM usage_values WHERE organization_id = $1 AND checkpoint_id = ANY(ARRAY(SELECT id FROM gone))"
        )
    };
}

pub(super) struct Checkpoint {
    pub id: Id,
    pub through: Arrival,
    pub tally: Tally,
}

impl Checkpoint {
    pub fn empty() -> Self {
        Self { id: new_id(), through: 0, tally: Tally::default() }
    }
}

/// Whoever changes an owner's checkpoints holds this lock until the end of the transaction.
pub(super) async fn lock(connection: &mut PgConnection, owner: Owner<'_>) -> Result<()> {
    let sql = "SELECT pg_advisory_xact_lock(hashtextextended('usage of ' || $1::text || $2, 0))";
    sqlx::query(sql).bind(owner.tenant_id).bind(owner.external_id).execute(connection).await?;
    Ok(())
}

pub(super) async fn find(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    meter: &Meter<'_>,
) -> Result<Option<Checkpoint>> {
    let sql = "SELECT id, through, tally::text FROM usage_checkpoints
               WHERE organization_id = $1 AND external_subscription_id = $2 AND fingerprint = $3";
    let query = sqlx::query_as(sql).bind(owner.tenant_id).bind(owner.external_id).bind(meter.fingerprint());
    let row: Option<(Id, Arrival, String)> = query.fetch_optional(connection).await?;
    row.map(|(id, through, tally)| Ok(Checkpoint { id, through, tally: from_json(&tally)? })).transpose()
}

pub(super) async fn save(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    meter: &Meter<'_>,
    checkpoint: &Checkpoint,
) -> Result<()> {
    let sql = "INSERT INTO usage_checkpoints (organization_id, external_subscription_id, fingerprint, id, charge_id,
                                              code, window_to, through, tally)
               VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9::json)
               ON CONFLICT (organization_id, external_subscription_id, fingerprint)
               DO UPDATE SET through = excluded.through, tally = excluded.tally";
    let query = sqlx::query(sql).bind(owner.tenant_id).bind(owner.external_id).bind(meter.fingerprint());
    let query = query.bind(checkpoint.id).bind(meter.charge.id).bind(&meter.metric.code).bind(meter.window.to);
    query.bind(checkpoint.through).bind(to_json(&checkpoint.tally)?).execute(connection).await?;
    Ok(())
}

/// Makes room for a new checkpoint of the meter: removes its present one, and those that are out of use.
pub(super) async fn clear(connection: &mut PgConnection, owner: Owner<'_>, meter: &Meter<'_>) -> Result<()> {
    let sql = delete_where!(
        "fingerprint = $3 OR window_to < $4 OR id IN (
             SELECT id FROM usage_checkpoints WHERE organization_id = $1 AND external_subscription_id = $2
             AND charge_id = $5 ORDER BY through DESC OFFSET $6)"
    );
    let query = sqlx::query(sql).bind(owner.tenant_id).bind(owner.external_id).bind(meter.fingerprint());
    let query = query.bind(meter.window.from - KEPT_FOR).bind(meter.charge.id).bind(KEPT_PER_CHARGE - 1);
    query.execute(connection).await?;
    Ok(())
}

/// Removes every checkpoint that holds events of this code.
pub(super) async fn discard(tx: &mut Tx, external_id: &str, code: &str) -> Result<()> {
    let owner = Owner::new(tx, external_id);
    let connection = tx.connection().await?;
    lock(connection, owner).await?;
    sqlx::query(delete_where!("code = $3"))
        .bind(owner.tenant_id)
        .bind(external_id)
        .bind(code)
        .execute(connection)
        .await?;
    Ok(())
}

/// What is known of some values, and the arrival that the checkpoint has reached in the same snapshot, if it is saved.
pub(super) async fn values(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    checkpoint_id: Id,
    keys: &[ValueKey],
) -> Result<(Option<Arrival>, Presences)> {
    let sql = "SELECT (SELECT through FROM usage_checkpoints
                       WHERE organization_id = $1 AND external_subscription_id = $2 AND id = $3),
                      (SELECT json_object_agg(wanted, presence)::text FROM unnest($4::uuid[]) wanted,
                       LATERAL (SELECT presence FROM usage_values
                                WHERE checkpoint_id = $3 AND key = wanted AND organization_id = $1 LIMIT 1) known)";
    let query = sqlx::query_as(sql).bind(owner.tenant_id).bind(owner.external_id).bind(checkpoint_id).bind(keys);
    let (through, values): (Option<Arrival>, Option<String>) = query.fetch_one(connection).await?;
    Ok((through, values.as_deref().map(from_json).transpose()?.unwrap_or_default()))
}

pub(super) async fn save_values(
    connection: &mut PgConnection,
    owner: Owner<'_>,
    checkpoint_id: Id,
    values: &Presences,
) -> Result<()> {
    if !values.is_empty() {
        let sql = "INSERT INTO usage_values (organization_id, checkpoint_id, key, presence)
                   SELECT $1, $2, key::uuid, value FROM json_each($3::json)
                   ON CONFLICT (checkpoint_id, key, organization_id) DO UPDATE SET presence = excluded.presence";
        sqlx::query(sql).bind(owner.tenant_id).bind(checkpoint_id).bind(to_json(values)?).execute(connection).await?;
    }
    Ok(())
}
