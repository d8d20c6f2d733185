//! New rows that wait for company. A statement costs more than a row does, so a transaction gathers its inserts,
//! and writes them all with one statement when something could tell the difference: before any other write, before
//! a read that names one of their tables, and at the commit.

use std::fmt::Write;
use std::sync::Arc;

use sqlx::postgres::PgArguments;
use sqlx::{Arguments, AssertSqlSafe, PgConnection};

use crate::domain::error::{Error, Result};

#[derive(Default)]
pub(super) struct Pending(Vec<Rows>);

struct Rows {
    table: &'static str,
    /// `$1` is the tenant, and `$?` the rows.
    insert: Arc<str>,
    /// A JSON array that is not empty.
    json: String,
}

impl Pending {
    pub fn push(&mut self, table: &'static str, insert: Arc<str>, json: String) {
        match self.0.iter_mut().find(|rows| Arc::ptr_eq(&rows.insert, &insert)) {
            Some(rows) => {
                rows.json.pop();
                rows.json.extend([",", json.strip_prefix('[').unwrap_or(&json)]);
            }
            None => self.0.push(Rows { table, insert, json }),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_named_in(&self, sql: &str) -> bool {
        self.0.iter().any(|rows| sql.contains(rows.table))
    }

    /// Writes the rows as part of another statement, which does not see them, and whose `$1` is the tenant.
    /// Foreign keys are checked at its end, so the order of the tables does not matter.
    pub async fn write_with(
        self,
        connection: &mut PgConnection,
        statement: &str,
        mut arguments: PgArguments,
    ) -> Result<()> {
        let mut sql = String::new();
        for Rows { insert, json, .. } in self.0 {
            arguments.add(json).map_err(Error::internal)?;
            let (joint, number) = (if sql.is_empty() { "WITH" } else { "," }, arguments.len());
            let (before, after) = insert.split_once("$?").unwrap_or_default();
            write!(sql, "{joint} rows_{number} AS ({before}${number}{after}) ").map_err(Error::internal)?;
        }
        sqlx::query_with(AssertSqlSafe(sql + statement), arguments).execute(connection).await?;
        Ok(())
    }
}
