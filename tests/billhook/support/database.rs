//! One private Postgres for the whole test run, with a database for each server.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use billhook::postgres::{Durability, PrivatePostgres};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use sqlx::{AssertSqlSafe, Connection, PgConnection, Row};
use tempfile::TempDir;
use tokio::runtime::Runtime;

use super::eventually;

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

    /// Runs SQL in a transaction that keeps its locks until the result is dropped.
    pub fn hold(&self, sql: &str) -> Held {
        RUNTIME.block_on(async {
            let mut connection = PgConnection::connect(&self.url).await.unwrap();
            sqlx::raw_sql(AssertSqlSafe(format!("BEGIN; {sql}"))).execute(&mut connection).await.unwrap();
            Held { _connection: connection }
        })
    }
}

pub struct Held {
    _connection: PgConnection,
}

/// A durable Postgres for one test, which may crash it or take it away.
pub struct OwnPostgres {
    pub database: Database,
    running: Option<PrivatePostgres>,
    directory: TempDir,
}

impl OwnPostgres {
    pub fn start() -> Self {
        let directory = tempfile::tempdir().unwrap();
        let postgres = Self::launch(&directory);
        Self { database: Database { url: postgres.url() }, running: Some(postgres), directory }
    }

    fn launch(directory: &TempDir) -> PrivatePostgres {
        RUNTIME.block_on(PrivatePostgres::start(directory.path(), Durability::Durable)).unwrap()
    }

    /// Ends all its processes without a checkpoint, and returns when it has recovered from its write-ahead log.
    pub fn crash(&self) {
        let pid_file = self.directory.path().join("postgres/data/postmaster.pid");
        let postmaster = || std::fs::read_to_string(&pid_file).ok()?.lines().next()?.parse().ok().map(Pid::from_raw);
        let crashed = postmaster().unwrap();
        kill(crashed, Signal::SIGQUIT).unwrap();
        eventually(|| postmaster().filter(|&restarted| restarted != crashed));
        eventually(|| RUNTIME.block_on(PgConnection::connect(&self.database.url)).ok());
    }

    pub fn stop(&mut self) {
        self.running = None;
    }

    pub fn resume(&mut self) {
        self.running = Some(Self::launch(&self.directory));
    }
}
