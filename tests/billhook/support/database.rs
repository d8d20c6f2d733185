//! One private Postgres for the whole test run, with a database for each server.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use billhook::postgres::{Durability, PrivatePostgres};
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row};
use tokio::runtime::Runtime;

static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());

static POSTGRES: LazyLock<PrivatePostgres> = LazyLock::new(|| {
    let directory = tempfile::tempdir().unwrap().keep();
    RUNTIME.block_on(PrivatePostgres::start(&directory, Durability::Disposable)).unwrap()
});

#[derive(Clone)]
pub struct Database {
    pub url: String,
}

impl Database {
    pub fn empty() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test_{}", COUNT.fetch_add(1, Ordering::Relaxed));
        Self { url: POSTGRES.url() }.query(&format!("CREATE DATABASE {name}"));
        Self { url: format!("{}?dbname={name}", POSTGRES.url()) }
    }

    /// Runs SQL, and returns the first column of each row as text.
    pub fn query(&self, sql: &str) -> Vec<String> {
        RUNTIME.block_on(async {
            let mut connection = PgConnection::connect(&self.url).await.unwrap();
            let rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&mut connection).await.unwrap();
            rows.iter().map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default()).collect()
        })
    }
}
