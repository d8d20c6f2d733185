//! Builds a query for the records of one table. It is always limited to the tenant, and its SQL is
//! made of literals only: values are bound.

use std::marker::PhantomData;

use futures_util::FutureExt;
use sqlx::postgres::PgArguments;
use sqlx::{Arguments, AssertSqlSafe, Encode, Postgres, Type};

use super::{Record, Tx};
use crate::domain::error::{Error, Result};
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};

/// In conditions, `t` is the table, `$1` the tenant and `$?` the value given.
pub(super) struct Select<T> {
    query: Query,
    record: PhantomData<fn() -> T>,
}

impl<T: Record> Select<T> {
    pub fn new(tx: &Tx) -> Self {
        let query = Query { source: format!("FROM {} t", T::TABLE), order: "id", ..Query::default() };
        Self { query, record: PhantomData }.condition(" WHERE ", "organization_id = $?", tx.tenant.id)
    }

    pub fn filter<'a>(self, condition: &'static str, value: impl Encode<'a, Postgres> + Type<Postgres>) -> Self {
        self.condition(" AND ", condition, value)
    }

    /// A filter that applies only if there is a value.
    pub fn maybe<'a>(self, condition: &'static str, value: Option<impl Encode<'a, Postgres> + Type<Postgres>>) -> Self {
        match value {
            Some(value) => self.filter(condition, value),
            None => self,
        }
    }

    /// A filter such as `status = ANY($?)` that applies only if there are words.
    pub fn among(self, condition: &'static str, words: &[impl Named]) -> Self {
        let words: Vec<&str> = words.iter().map(|word| word.name()).collect();
        self.maybe(condition, Some(words).filter(|words| !words.is_empty()))
    }

    /// A filter such as `name ILIKE $?` for a part of a text. `%` and `_` in the term are literal.
    pub fn search(self, condition: &'static str, term: Option<&str>) -> Self {
        self.maybe(condition, term.map(|term| format!("%{}%", literally(term))))
    }

    /// Keeps the rows of the customer with this external id, if one is given. A deleted customer has none.
    pub fn of_customer(self, external_id: Option<&str>) -> Self {
        let condition = "customer_id = (SELECT id FROM customers WHERE organization_id = $1 AND external_id = $? AND deleted_at IS NULL)";
        self.maybe(condition, external_id)
    }

    /// A condition without a value.
    pub fn only(mut self, condition: &'static str) -> Self {
        self.query.source += &format!(" AND ({condition})");
        self
    }

    /// The default is the order of creation.
    pub fn order_by(mut self, order: &'static str) -> Self {
        self.query.order = order;
        self
    }

    pub fn newest_first(self) -> Self {
        self.order_by("created_at DESC, id DESC")
    }

    /// Locks the rows against other writers until the transaction ends.
    pub fn locked(self) -> Self {
        self.locking("FOR NO KEY UPDATE")
    }

    pub fn locking(mut self, clause: &'static str) -> Self {
        self.query.lock = clause;
        self
    }

    pub async fn all(self, tx: &mut Tx) -> Result<Vec<T>> {
        parse(self.query.rows(tx, String::new()).boxed().await?)
    }

    /// The count is part of the statement's text, so it must be one of a few constants.
    pub async fn take(self, tx: &mut Tx, count: usize) -> Result<Vec<T>> {
        parse(self.query.rows(tx, format!("LIMIT {count}")).boxed().await?)
    }

    pub async fn first(self, tx: &mut Tx) -> Result<Option<T>> {
        Ok(self.take(tx, 1).await?.pop())
    }

    /// The first record, or a 404.
    pub async fn require(self, tx: &mut Tx) -> Result<T> {
        self.first(tx).await?.ok_or(Error::NotFound(T::KIND))
    }

    pub async fn exists(self, tx: &mut Tx) -> Result<bool> {
        let sql = format!("SELECT EXISTS (SELECT {})", self.query.source);
        let connection = tx.connection_for(&sql).await?;
        Ok(sqlx::query_scalar_with(AssertSqlSafe(sql), self.query.arguments()?).fetch_one(connection).await?)
    }

    pub async fn count(self, tx: &mut Tx) -> Result<i64> {
        self.query.count(tx).await
    }

    pub async fn page(self, tx: &mut Tx, paging: Paging) -> Result<Page<T>> {
        let Page { items, meta } = self.query.page(tx, paging).boxed().await?;
        Ok(Page { items: parse(items)?, meta })
    }

    fn condition<'a>(
        mut self,
        joint: &str,
        condition: &str,
        value: impl Encode<'a, Postgres> + Type<Postgres>,
    ) -> Self {
        let placeholder = self.query.bind(value);
        self.query.source += &format!("{joint}({})", condition.replace("$?", &placeholder));
        self
    }
}

/// A `LIKE` pattern that matches just this text.
pub(super) fn literally(text: &str) -> String {
    text.replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_")
}

fn parse<T: Record>(rows: Vec<String>) -> Result<Vec<T>> {
    rows.iter().map(|row| T::from_row(row)).collect()
}

#[derive(Default, Clone)]
struct Query {
    /// `FROM ... WHERE ...`
    source: String,
    order: &'static str,
    lock: &'static str,
    arguments: PgArguments,
    unencodable: Option<String>,
}

impl Query {
    fn bind<'a>(&mut self, value: impl Encode<'a, Postgres> + Type<Postgres>) -> String {
        if let Err(error) = self.arguments.add(value) {
            self.unencodable = Some(error.to_string());
        }
        format!("${}", self.arguments.len())
    }

    fn arguments(self) -> Result<PgArguments> {
        self.unencodable.map_or(Ok(self.arguments), |error| Err(Error::Internal(error)))
    }

    async fn rows(self, tx: &mut Tx, window: String) -> Result<Vec<String>> {
        let Self { source, order, lock, .. } = &self;
        // The subquery keeps rows that are skipped or sorted away from being turned into JSON.
        let sql = format!("SELECT row_to_json(r)::text FROM (SELECT t.* {source} ORDER BY {order} {window} {lock}) r");
        let connection = tx.connection_for(&sql).await?;
        Ok(sqlx::query_scalar_with(AssertSqlSafe(sql), self.arguments()?).fetch_all(connection).await?)
    }

    async fn count(self, tx: &mut Tx) -> Result<i64> {
        let sql = format!("SELECT count(*) {}", self.source);
        let connection = tx.connection_for(&sql).await?;
        Ok(sqlx::query_scalar_with(AssertSqlSafe(sql), self.arguments()?).fetch_one(connection).await?)
    }

    async fn page(self, tx: &mut Tx, paging: Paging) -> Result<Page<String>> {
        let mut windowed = self.clone();
        let window = format!("LIMIT {} OFFSET {}", windowed.bind(paging.size), windowed.bind(paging.offset()));
        let items = windowed.rows(tx, window).await?;
        let found = i64::try_from(items.len()).unwrap_or(paging.size);
        let is_last = found < paging.size && (found > 0 || paging.page == 1);
        let total = if is_last { paging.offset() + found } else { self.count(tx).await? };
        Ok(Page { items, meta: paging.meta(total) })
    }
}
