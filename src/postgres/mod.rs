//! The private Postgres: a real server that Billhook initializes, starts, watches and stops when it is given no
//! `DATABASE_URL`.

mod account;
mod binaries;
mod download;
mod error;
mod home;
mod janitor;
mod lock;
mod pid_file;
mod server;
mod settings;
mod socket;
mod supervisor;
#[cfg(test)]
mod tests;

use std::path::Path;

use sqlx::{Connection, PgConnection};

use account::Account;
use binaries::Binaries;
pub use error::PostgresError;
use home::Home;
use janitor::Janitor;
use lock::OwnerLock;
use pid_file::PidFile;
use server::Server;
use socket::Socket;
use supervisor::Supervisor;

const DATABASE: &str = "billhook";
const SUPERUSER: &str = "billhook";

type Result<T, E = PostgresError> = std::result::Result<T, E>;

/// Whether the data is meant to last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// A commit is on disk when it is acknowledged.
    Durable,
    /// For tests only: no `fsync`, and the files are removed when the server is stopped or this process ends.
    Disposable,
}

/// A running server. Dropping it stops the server.
#[derive(Debug)]
pub struct PrivatePostgres {
    socket: Socket,
    // Fields drop in this order: stop the server, clean up, and only then let the next Billhook in.
    supervisor: Supervisor,
    _janitor: Option<Janitor>,
    _lock: OwnerLock,
}

impl PrivatePostgres {
    /// Initializes on first use, starts, waits until it accepts connections, makes sure database `billhook` exists.
    pub async fn start(data_dir: &Path, durability: Durability) -> Result<Self> {
        let data_dir = data_dir.to_owned();
        let postgres = tokio::task::spawn_blocking(move || Self::launch(&data_dir, durability)).await??;
        postgres.ensure_database().await?;
        Ok(postgres)
    }

    /// The URL of database `billhook`, in a form that both sqlx and `psql` accept.
    pub fn url(&self) -> String {
        self.socket.url(DATABASE)
    }

    /// The URL of the server that another Billhook is running on this directory, if there is one.
    pub async fn running_url(data_dir: &Path) -> Option<String> {
        let data_dir = data_dir.to_owned();
        let find = move || PidFile::read(&Home::existing(&data_dir).ok()?)?.live_socket();
        let socket = tokio::task::spawn_blocking(find).await.ok()??;
        Some(socket.url(DATABASE))
    }

    /// Shuts down fast and cleanly: open transactions are rolled back, and the next start needs no recovery.
    pub async fn stop(mut self) -> Result<()> {
        tokio::task::spawn_blocking(move || {
            let stopped = self.supervisor.stop();
            drop(self);
            stopped
        })
        .await?
    }

    fn launch(data_dir: &Path, durability: Durability) -> Result<Self> {
        let account = Account::choose(data_dir)?;
        let home = Home::prepare(data_dir, &account)?;
        let lock = OwnerLock::take(&home)?;
        let socket = Socket::of(&home);
        let janitor = match durability {
            Durability::Durable => None,
            Durability::Disposable => Some(Janitor::hire(&home, &socket)?),
        };
        let binaries = Binaries::find_or_download(&home, &account)?;
        let server = Server { account, binaries, home, socket: socket.clone(), durability };
        server.initialize_once()?;
        Ok(Self { socket, supervisor: Supervisor::start(server)?, _janitor: janitor, _lock: lock })
    }

    async fn ensure_database(&self) -> Result<()> {
        let mut connection = PgConnection::connect(&self.socket.url("postgres")).await?;
        let exists: bool = sqlx::query_scalar("SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)")
            .bind(DATABASE)
            .fetch_one(&mut connection)
            .await?;
        if !exists {
            sqlx::query("CREATE DATABASE billhook").execute(&mut connection).await?;
        }
        Ok(connection.close().await?)
    }
}
