//! Events that name the wallet to pay for them.

use sqlx::AssertSqlSafe;

use super::conditions::newly_arrived;
use super::{COLUMNS, Row};
use crate::domain::error::Result;
use crate::domain::event::{Event, Notice};
use crate::domain::wallet::TARGET_WALLET_KEY;
use crate::store::Tx;

/// A subscription's newly arrived events of these codes that name a wallet other than these.
pub async fn with_unknown_wallet(
    tx: &mut Tx,
    external_id: &str,
    codes: &[&str],
    wallet_codes: &[&str],
    notice: &Notice,
) -> Result<Vec<Event>> {
    let sql = format!(
        "SELECT {COLUMNS} FROM events WHERE {} AND properties::json->>$7 <> ALL($8::text[] || ''::text) ORDER BY arrival",
        newly_arrived!()
    );
    let months = Vec::from_iter(notice.months.iter().copied());
    let query = sqlx::query_as(AssertSqlSafe(sql)).bind(tx.tenant.id).bind(external_id).bind(codes).bind(months);
    let query = query.bind(notice.first).bind(notice.last).bind(TARGET_WALLET_KEY).bind(wallet_codes);
    let rows: Vec<Row> = query.fetch_all(tx.connection().await?).await?;
    Ok(rows.into_iter().map(Event::from).collect())
}
