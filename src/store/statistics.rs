//! Keeps the planner's statistics in step with tables that are growing fast.
//!
//! Postgres plans a prepared statement once, and for a tiny table any index will do, even one that matches only
//! the tenant. It keeps that plan until the table is analyzed, which autovacuum does once a minute at best. A minute
//! of a first import or a first billing run would thus scan ever more rows for each one that it adds.

use sqlx::AssertSqlSafe;

use super::Db;
use crate::domain::error::Result;

/// Beyond this many pages, the statistics tell the indexes apart, and autovacuum is quick enough.
const SMALL_TABLE_PAGES: i32 = 50;

/// Analyzes the small tables that have doubled in size since they were last analyzed.
pub async fn refresh(db: &Db) -> Result<()> {
    let sql = "SELECT oid::regclass::text FROM pg_class
               WHERE relnamespace = to_regnamespace(current_schema()) AND relkind = 'r' AND relpages < $1
               AND pg_has_role(relowner, 'USAGE') AND pg_relation_size(oid) / 8192 > 2 * relpages + 2";
    let grown: Vec<String> = sqlx::query_scalar(sql).bind(SMALL_TABLE_PAGES).fetch_all(&db.pool).await?;
    if !grown.is_empty() {
        sqlx::raw_sql(AssertSqlSafe(format!("ANALYZE (SKIP_LOCKED) {}", grown.join(", ")))).execute(&db.pool).await?;
    }
    Ok(())
}
