//! The connection pool, the migrations, and what Postgres's errors mean to a caller.

use std::sync::Arc;
use std::time::Duration;

use sqlx::PgPool;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection};

use super::catalog::CatalogCache;
use super::tenants::KeyCache;
use crate::domain::error::{Error, Result, code};

/// How long a request waits for a connection before it is answered with a 503.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// A connection that has been idle for longer is tried before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_secs(1);
/// By connection. Room for all that a busy server runs.
const PREPARED_STATEMENTS: usize = 300;

/// One pointer, since every transaction takes a copy.
#[derive(Clone)]
pub struct Db(Arc<Shared>);

impl std::ops::Deref for Db {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

pub struct Shared {
    pub(super) pool: PgPool,
    pub(super) limits: StoreLimits,
    pub(super) catalogs: CatalogCache,
    pub(super) keys: KeyCache,
    pub(super) events: super::events::Queues,
    pub(super) secrets: super::secrets::SecretCache,
    /// Where the links in views point.
    pub(super) public_url: Arc<str>,
}

#[derive(Clone, Copy)]
pub struct StoreLimits {
    /// For both time-outs, 0 stands for none.
    pub query_seconds: u16,
    pub lock_seconds: u16,
    /// A fold is given up at more groups than this, before it can fill the memory.
    pub charge_groups: usize,
}

impl Db {
    /// Applies the migrations that the database lacks, then opens a pool on it.
    pub async fn open(url: &str, max_connections: u32, limits: StoreLimits, public_url: &str) -> Result<Self> {
        let options = url.parse::<PgConnectOptions>()?.application_name("billhook").disable_statement_logging();
        let options = options.statement_cache_capacity(PREPARED_STATEMENTS);
        let mut connection = options.connect().await?;
        sqlx::migrate!().run(&mut connection).await.map_err(Error::internal)?;
        connection.close().await?;

        let pool = PgPoolOptions::new()
            .max_connections(max_connections)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .test_before_acquire(false)
            .before_acquire(|connection, seen| {
                Box::pin(async move { Ok(seen.idle_for < TRUSTED_IDLE_TIME || connection.ping().await.is_ok()) })
            })
            .after_connect(move |connection, _| {
                Box::pin(async move { sqlx::raw_sql(session_settings(limits)).execute(connection).await.map(drop) })
            })
            .connect_lazy_with(options);
        let db = Self(Arc::new(Shared {
            pool,
            limits,
            catalogs: Default::default(),
            keys: Default::default(),
            events: Default::default(),
            secrets: Default::default(),
            public_url: public_url.into(),
        }));
        // Read now, so that no transaction needs a second connection for it.
        super::secrets::link_signer(&db).await.map(|_| db)
    }

    pub fn max_connections(&self) -> usize {
        self.pool.options().get_max_connections() as usize
    }

    /// Whether Billhook has ever run on this database. Asking changes nothing.
    pub async fn is_set_up(url: &str) -> Result<bool> {
        let mut connection = url.parse::<PgConnectOptions>()?.connect().await?;
        Ok(sqlx::query_scalar("SELECT to_regclass('tenants') IS NOT NULL").fetch_one(&mut connection).await?)
    }

    pub async fn ping(&self) -> Result<()> {
        Ok(self.pool.acquire().await?.ping().await?)
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

/// An answer of 200 promises a durable commit, whatever the server's default. The keepalives make Postgres notice
/// within a minute that this machine has vanished, and free its locks.
///
/// Statements are planned without their values. A plan made for one tenant takes a tenant that is newer than the
/// statistics to have no rows, picks any index that begins with the tenant, and reads all its rows for each lookup.
fn session_settings(StoreLimits { query_seconds, lock_seconds, .. }: StoreLimits) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!(
        "SET jit = off; SET statement_timeout = '{query_seconds}s'; SET lock_timeout = '{lock_seconds}s';
         SET plan_cache_mode = force_generic_plan;
         SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3;
         SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
    ))
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls};
        let text = error.to_string();
        match error {
            Database(error) => from_sql_state(error.code().as_deref().unwrap_or_default(), text),
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed => Self::Unavailable(text),
            _ => Self::Internal(text),
        }
    }
}

fn from_sql_state(state: &str, text: String) -> Error {
    match (state.get(..2).unwrap_or_default(), state) {
        // A unique key that was free when we looked, a deadlock, or a lock that was not granted.
        (_, "23505" | "55P03") | ("40", _) => Error::Conflict(text),
        (_, "57014") => Error::TimedOut(text),
        // A value too long for an index.
        ("54", _) => Error::invalid("base", code::TOO_LONG),
        (_, "22003" | "22008") => Error::invalid("base", code::OUT_OF_RANGE),
        // The connection, resources, or an operator's intervention.
        ("08" | "53" | "57" | "58", _) => Error::Unavailable(text),
        _ => Error::Internal(text),
    }
}
