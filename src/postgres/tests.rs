//! The private Postgres's life, with real servers.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, getpgid};

use super::Durability::{Disposable, Durable};
use super::*;

// A test binary keeps its server in a static.
static _SHAREABLE: std::sync::OnceLock<PrivatePostgres> = std::sync::OnceLock::new();

/// A data directory whose parent only its owner can enter, as `/root` is.
struct Sandbox {
    parent: tempfile::TempDir,
    data_dir: PathBuf,
}

impl Sandbox {
    fn new() -> Self {
        Self::with(0o700, "data")
    }

    fn with(mode: u32, name: &str) -> Self {
        let parent = tempfile::tempdir().unwrap();
        fs::set_permissions(parent.path(), Permissions::from_mode(mode)).unwrap();
        Self { data_dir: parent.path().join(name), parent }
    }

    async fn start(&self) -> PrivatePostgres {
        PrivatePostgres::start(&self.data_dir, Durable).await.unwrap()
    }

    fn home(&self) -> Home {
        Home::existing(&self.data_dir).unwrap()
    }

    fn postmaster(&self) -> Pid {
        PidFile::read(&self.home()).unwrap().pid
    }

    /// Starts a server in another process, writes a note, and kills that process. Returns the server's URL.
    async fn abandon(&self, durability: Durability) -> String {
        let mut owner = Command::new(std::env::current_exe().unwrap())
            .args(["--ignored", "--nocapture", "--exact", "postgres::tests::own_a_server_until_killed"])
            .env(format!("OWN_{durability:?}"), &self.data_dir)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let ready = BufReader::new(owner.stdout.as_mut().unwrap()).lines().any(|line| line.unwrap().ends_with("ready"));
        let url = PrivatePostgres::running_url(&self.data_dir).await;
        owner.kill().unwrap();
        owner.wait().unwrap();
        assert!(ready);
        url.unwrap()
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        if let Ok(home) = Home::existing(&self.data_dir) {
            let _ = fs::remove_dir_all(home.path);
        }
    }
}

async fn ask(url: &str, query: &'static str) -> sqlx::Result<String> {
    sqlx::query_scalar(query).fetch_one(&mut PgConnection::connect(url).await?).await
}

async fn write_note(url: &str) {
    let mut connection = PgConnection::connect(url).await.unwrap();
    sqlx::query("CREATE TABLE notes AS SELECT 'kept'::text AS note").execute(&mut connection).await.unwrap();
}

async fn has_note(url: &str) -> bool {
    ask(url, "SELECT note FROM notes").await.is_ok_and(|note| note == "kept")
}

async fn eventually(condition: impl AsyncFn() -> bool) {
    for _ in 0..2400 {
        if condition().await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    panic!("it never happened");
}

#[tokio::test]
#[ignore = "the other process of `Sandbox::abandon`"]
async fn own_a_server_until_killed() {
    for durability in [Durable, Disposable] {
        if let Some(data_dir) = std::env::var_os(format!("OWN_{durability:?}")) {
            let postgres = PrivatePostgres::start(data_dir.as_ref(), durability).await.unwrap();
            write_note(&postgres.url()).await;
            println!("ready");
            std::io::stdin().read_line(&mut String::new()).unwrap();
        }
    }
}

#[tokio::test]
async fn a_first_start_gives_a_durable_private_server() {
    let sandbox = Sandbox::new();
    let postgres = sandbox.start().await;
    for (query, expected) in [
        ("SELECT current_database()::text", "billhook"),
        ("SELECT datcollate::text FROM pg_database WHERE datname = 'billhook'", "C"),
        ("SHOW server_encoding", "UTF8"),
        ("SHOW listen_addresses", ""),
        ("SHOW fsync", "on"),
        ("SHOW synchronous_commit", "on"),
        ("SHOW jit", "off"),
    ] {
        assert_eq!(ask(&postgres.url(), query).await.unwrap(), expected, "{query}");
    }
    for private in [&postgres.socket.directory, sandbox.parent.path()] {
        assert_eq!(private.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    }
    assert_eq!(getpgid(Some(sandbox.postmaster())).unwrap(), sandbox.postmaster());
}

#[tokio::test]
async fn data_survives_a_restart_and_a_move() {
    let mut sandbox = Sandbox::new();
    let postgres = sandbox.start().await;
    write_note(&postgres.url()).await;
    postgres.stop().await.unwrap();

    let moved = sandbox.parent.path().join("moved");
    fs::rename(&sandbox.data_dir, &moved).unwrap();
    sandbox.data_dir = moved;
    let postgres = sandbox.start().await;
    assert!(has_note(&postgres.url()).await);
}

#[test]
fn a_deleted_data_directory_starts_afresh() {
    let sandbox = Sandbox::new();
    let account = Account::choose(&sandbox.data_dir).unwrap();
    let first = Home::prepare(&sandbox.data_dir, &account).unwrap();
    fs::create_dir(first.data()).unwrap();
    fs::remove_dir_all(&sandbox.data_dir).unwrap();
    assert!(!Home::prepare(&sandbox.data_dir, &account).unwrap().data().exists());
    fs::remove_dir_all(first.path).unwrap();
}

#[tokio::test]
async fn a_link_to_lost_data_is_an_error_and_not_an_empty_database() {
    let sandbox = Sandbox::new();
    fs::create_dir(&sandbox.data_dir).unwrap();
    std::os::unix::fs::symlink(sandbox.parent.path().join("gone"), sandbox.data_dir.join("postgres")).unwrap();
    let started = PrivatePostgres::start(&sandbox.data_dir, Durable).await;
    assert!(matches!(started, Err(PostgresError::DataMissing { .. })), "{started:?}");
}

#[tokio::test]
async fn a_second_billhook_is_refused_but_can_find_the_server() {
    let sandbox = Sandbox::with(0o755, &"a deep, odd path/".repeat(8));
    assert_eq!(PrivatePostgres::running_url(&sandbox.data_dir).await, None);
    let first = sandbox.start().await;

    let second = PrivatePostgres::start(&sandbox.data_dir, Durable).await;
    assert!(matches!(second, Err(PostgresError::AlreadyRunning(_))), "{second:?}");
    assert_eq!(PrivatePostgres::running_url(&sandbox.data_dir).await, Some(first.url()));
    drop(first);
    assert_eq!(PrivatePostgres::running_url(&sandbox.data_dir).await, None);
}

#[tokio::test]
async fn a_half_initialized_cluster_is_made_again() {
    let sandbox = Sandbox::new();
    let home = Home::prepare(&sandbox.data_dir, &Account::choose(&sandbox.data_dir).unwrap()).unwrap();
    fs::create_dir_all(home.path.join("data.new/base")).unwrap();
    let postgres = sandbox.start().await;
    assert_eq!(ask(&postgres.url(), "SELECT 'up'").await.unwrap(), "up");
}

#[tokio::test]
async fn a_killed_postgres_is_restarted() {
    let sandbox = Sandbox::new();
    let postgres = sandbox.start().await;
    write_note(&postgres.url()).await;
    let killed = sandbox.postmaster();
    kill(killed, Signal::SIGKILL).unwrap();
    eventually(async || PidFile::read(&sandbox.home()).is_some_and(|file| file.ready && file.pid != killed)).await;
    assert!(has_note(&postgres.url()).await);
    postgres.stop().await.unwrap();
}

#[tokio::test]
async fn the_server_of_a_killed_billhook_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.abandon(Durable).await;
    let orphan = sandbox.postmaster();
    let postgres = sandbox.start().await;
    assert_ne!(sandbox.postmaster(), orphan);
    assert!(has_note(&postgres.url()).await);
}

#[tokio::test]
async fn data_survives_when_both_are_killed() {
    let sandbox = Sandbox::new();
    sandbox.abandon(Durable).await;
    kill(sandbox.postmaster(), Signal::SIGKILL).unwrap();
    let postgres = sandbox.start().await;
    assert!(has_note(&postgres.url()).await);
}

#[tokio::test]
async fn a_disposable_server_goes_away_with_its_owner() {
    let sandbox = Sandbox::new();
    let home = Home::prepare(&sandbox.data_dir, &Account::choose(&sandbox.data_dir).unwrap()).unwrap();
    let in_use = home::open_private(&home.path.join("postgres.lock")).unwrap();
    let url = sandbox.abandon(Disposable).await;
    eventually(async || !sandbox.data_dir.exists() && in_use.try_lock().is_ok()).await;
    assert!(!home.path.exists());
    assert!(!has_note(&url).await);
}
