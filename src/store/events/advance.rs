//! The line of events that wait for pay-in-advance fees, and the marks that those fees leave.

use sqlx::AssertSqlSafe;

use super::conditions::newly_arrived;
use super::{COLUMNS, Row};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::event::{Event, Notice};
use crate::domain::usage::{MarkedCell, Window};
use crate::store::Tx;
use crate::store::record::{from_json, to_json};

/// Puts a subscription's newly arrived events of these codes in line, each once. Says whether there were any.
pub async fn line_up(tx: &mut Tx, external_id: &str, codes: &[&str], notice: &Notice) -> Result<bool> {
    let sql = concat!(
        "INSERT INTO advance_events (organization_id, external_subscription_id, arrival, transaction_id)
         SELECT $1, $2, arrival, transaction_id FROM events WHERE ",
        newly_arrived!(),
        " ORDER BY arrival ON CONFLICT DO NOTHING"
    );
    let months = Vec::from_iter(notice.months.iter().copied());
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(external_id).bind(codes).bind(months);
    Ok(query.bind(notice.first).bind(notice.last).execute(tx.connection().await?).await?.rows_affected() > 0)
}

/// Takes the first events out of the line, in order of arrival, and says whether more may be waiting.
/// Those that were withdrawn or hidden in the meantime are not among the events.
pub async fn take_waiting(tx: &mut Tx, external_id: &str, limit: i64) -> Result<(Vec<Event>, bool)> {
    let sql = "UPDATE advance_events SET has_fee = false
               WHERE organization_id = $1 AND external_subscription_id = $2 AND has_fee IS NULL AND arrival = ANY(ARRAY(
                   SELECT arrival FROM advance_events WHERE organization_id = $1 AND external_subscription_id = $2
                   AND has_fee IS NULL ORDER BY arrival LIMIT $3))
               RETURNING transaction_id";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(external_id).bind(limit);
    let transaction_ids: Vec<String> = query.fetch_all(tx.connection().await?).await?;
    let sql = format!(
        "SELECT e.* FROM unnest($3::text[]) taken, LATERAL (
             SELECT {COLUMNS} FROM events WHERE transaction_id = taken AND organization_id = $1
             AND external_subscription_id = $2 AND withdrawn_at IS NULL AND NOT is_hidden LIMIT 1) e
         ORDER BY arrival"
    );
    let query = sqlx::query_as(AssertSqlSafe(sql)).bind(tx.tenant.id).bind(external_id).bind(&transaction_ids);
    let rows: Vec<Row> = query.fetch_all(tx.connection().await?).await?;
    Ok((rows.into_iter().map(Event::from).collect(), i64::try_from(transaction_ids.len()) == Ok(limit)))
}

pub async fn note_fee(tx: &mut Tx, event: &Event) -> Result<()> {
    let sql = "UPDATE advance_events SET has_fee = true
               WHERE organization_id = $1 AND external_subscription_id = $2 AND arrival = $3";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(&event.external_subscription_id).bind(event.arrival);
    query.execute(tx.connection().await?).await?;
    Ok(())
}

pub async fn has_fee(tx: &mut Tx, event: &Event) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM advance_events
               WHERE organization_id = $1 AND external_subscription_id = $2 AND arrival = $3 AND has_fee)";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(&event.external_subscription_id).bind(event.arrival);
    Ok(query.fetch_one(tx.connection().await?).await?)
}

/// The marks of all of a subscription's cells in the window's period.
pub async fn marks(tx: &mut Tx, subscription_id: Id, window: Window) -> Result<Vec<MarkedCell>> {
    let sql = "SELECT cell::text FROM advance_marks
               WHERE organization_id = $1 AND subscription_id = $2 AND period_first_day = $3";
    let query = sqlx::query_scalar(sql).bind(tx.tenant.id).bind(subscription_id).bind(window.first_day);
    let rows: Vec<String> = query.fetch_all(tx.connection().await?).await?;
    rows.iter().map(|row| from_json(row)).collect()
}

/// The cell with its stored mark, if it has one.
pub async fn mark(tx: &mut Tx, subscription_id: Id, window: Window, cell: MarkedCell) -> Result<MarkedCell> {
    let sql = "SELECT cell::text FROM advance_marks
               WHERE organization_id = $1 AND subscription_id = $2 AND period_first_day = $3 AND key = $4";
    let query =
        sqlx::query_scalar(sql).bind(tx.tenant.id).bind(subscription_id).bind(window.first_day).bind(cell.key());
    let row: Option<String> = query.fetch_optional(tx.connection().await?).await?;
    row.map_or(Ok(cell), |row| from_json(&row))
}

pub async fn save_mark(tx: &mut Tx, subscription_id: Id, window: Window, cell: &MarkedCell) -> Result<()> {
    let sql = "INSERT INTO advance_marks (organization_id, subscription_id, period_first_day, key, cell)
               VALUES ($1, $2, $3, $4, $5::json)
               ON CONFLICT (organization_id, subscription_id, period_first_day, key) DO UPDATE SET cell = excluded.cell";
    let query = sqlx::query(sql).bind(tx.tenant.id).bind(subscription_id).bind(window.first_day).bind(cell.key());
    query.bind(to_json(cell)?).execute(tx.connection().await?).await?;
    Ok(())
}
