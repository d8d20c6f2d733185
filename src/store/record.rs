//! Saves and loads any domain struct whose fields are the columns of a table.
//!
//! Rows travel as JSON, and Postgres converts each field to or from its column's type. A nested struct or list
//! is a `json` column. So a table needs no mapping code, and many rows are written with one statement.

use std::any::type_name;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock, Mutex};

use futures_util::FutureExt;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use sqlx::AssertSqlSafe;

use super::originals::Originals;
use super::{Select, Tx};
use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::lock::locked;

/// A struct that is a row. Its table has the key `(organization_id, id)`, and it serializes every field every time.
pub trait Record: Serialize + DeserializeOwned + Send + Sync {
    const TABLE: &'static str;
    /// Its name in a 404.
    const KIND: &'static str;
    const IN_CATALOG: bool = false;

    fn id(&self) -> Id;

    fn from_row(json: &str) -> Result<Self> {
        from_json(json)
    }
}

/// `record!(Fee, "fees", "fee")` names the table and the 404. Catalog entries add `in_catalog`.
macro_rules! record {
    ($type:ty, $table:literal, $kind:literal) => {
        $crate::store::record!(@ $type, $table, $kind, false);
    };
    ($type:ty, $table:literal, $kind:literal, in_catalog) => {
        $crate::store::record!(@ $type, $table, $kind, true);
    };
    (@ $type:ty, $table:literal, $kind:literal, $in_catalog:literal) => {
        impl $crate::store::Record for $type {
            const TABLE: &'static str = $table;
            const KIND: &'static str = $kind;
            const IN_CATALOG: bool = $in_catalog;

            fn id(&self) -> $crate::domain::Id {
                self.id
            }
        }
    };
}

pub(super) use record;

/// The record with this id, even if it is marked as deleted.
pub async fn get<T: Record>(tx: &mut Tx, id: Id) -> Result<T> {
    Select::new(tx).filter("id = $?", id).require(tx).await
}

pub async fn get_all<T: Record>(tx: &mut Tx, ids: impl IntoIterator<Item = Id>) -> Result<HashMap<Id, T>> {
    let ids: Vec<Id> = ids.into_iter().collect();
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    let records = Select::<T>::new(tx).filter("id = ANY($?)", ids).all(tx).await?;
    Ok(records.into_iter().map(|record| (record.id(), record)).collect())
}

pub async fn insert<T: Record>(tx: &mut Tx, record: &T) -> Result<()> {
    insert_all(tx, std::slice::from_ref(record)).await
}

pub async fn update<T: Record>(tx: &mut Tx, record: &T) -> Result<()> {
    update_all(tx, std::slice::from_ref(record)).await
}

/// The rows are written a little later, with others: see [`super::pending`].
pub async fn insert_all<T: Record>(tx: &mut Tx, records: &[T]) -> Result<()> {
    let Some(first) = records.first() else { return Ok(()) };
    if T::IN_CATALOG {
        super::catalog::mark_changed(tx).boxed().await?;
    }
    tx.pending.push(T::TABLE, statements(first)?.insert, to_json(records)?);
    Ok(())
}

pub async fn update_all<T: Record>(tx: &mut Tx, records: &[T]) -> Result<()> {
    let Some(first) = records.first() else { return Ok(()) };
    for (id, row) in replace(tx, statements(first)?.update, to_json(records)?, T::IN_CATALOG).boxed().await? {
        tx.originals.keep(T::TABLE, id, row);
    }
    Ok(())
}

/// Returns the rows that were replaced, if the statement gives them.
async fn replace(tx: &mut Tx, statement: Arc<str>, rows: String, in_catalog: bool) -> Result<Vec<(Id, String)>> {
    if in_catalog {
        super::catalog::mark_changed(tx).await?;
    }
    Ok(sqlx::query_as(AssertSqlSafe(statement)).bind(tx.tenant.id).bind(rows).fetch_all(tx.connection().await?).await?)
}

pub(super) fn to_json<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    serde_json::to_string(value).map_err(Error::internal)
}

pub(super) fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| Error::internal(format!("{}: {error}", type_name::<T>())))
}

pub(super) fn from_json_rows<T: DeserializeOwned>(rows: Vec<String>) -> Result<Vec<T>> {
    rows.iter().map(|row| from_json(row)).collect()
}

/// One field of each row, for a statement that takes its rows as arrays.
pub(super) fn column<'a, R, T>(rows: &'a [R], field: impl Fn(&'a R) -> T) -> Vec<T> {
    rows.iter().map(field).collect()
}

#[derive(Clone)]
struct Statements {
    insert: Arc<str>,
    update: Arc<str>,
}

/// A type's statements, made from the field names of the first record that is written.
fn statements<T: Record>(sample: &T) -> Result<Statements> {
    static BY_TYPE: LazyLock<Mutex<HashMap<&str, Statements>>> = LazyLock::new(Mutex::default);
    let mut by_type = locked(&BY_TYPE);
    if let Some(statements) = by_type.get(type_name::<T>()) {
        return Ok(statements.clone());
    }
    let statements = Statements::new(T::TABLE, &to_json(sample)?)?;
    by_type.insert(type_name::<T>(), statements.clone());
    Ok(statements)
}

impl Statements {
    fn new(table: &str, sample: &str) -> Result<Self> {
        let fields: BTreeMap<String, IgnoredAny> = from_json(sample)?;
        let list =
            |prefix: &str| fields.keys().map(|name| format!("{prefix}\"{name}\"")).collect::<Vec<_>>().join(", ");
        let (columns, values) = (list(""), list("new."));
        let rows = |json: &str| format!("json_populate_recordset(NULL::{table}, {json}::json) new");
        let (inserted, updated) = (rows("$?"), rows("$2"));
        // The planner cannot count the rows in JSON. Listing their ids makes it use the primary key whatever it guesses.
        let mut update = format!(
            "WITH new AS MATERIALIZED (SELECT * FROM {updated}) UPDATE {table} target SET ({columns}) = \
             (SELECT {values} FROM new WHERE new.id = target.id) \
             WHERE target.organization_id = $1 AND target.id = ANY(ARRAY(SELECT id FROM new))"
        );
        if Originals::are_kept_of(table) {
            // A subquery still sees the table as it was when the statement began.
            update += &format!(
                " RETURNING target.id, (SELECT row_to_json(t)::text FROM {table} t WHERE t.organization_id = $1 AND t.id = target.id)"
            );
        }
        let insert = format!("INSERT INTO {table} (organization_id, {columns}) SELECT $1, {values} FROM {inserted}");
        Ok(Self { insert: insert.into(), update: update.into() })
    }
}
