//! The real binary as a child process, on a free port.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::json;

use super::{Client, Database, Tenant};

pub const ADMIN_KEY: &str = "admin-key-for-tests";

pub struct Server {
    pub url: String,
    /// What it printed while starting.
    pub greeting: String,
    process: Child,
    /// Kills the server when this process ends, even if no destructor runs.
    watchdog: Child,
}

impl Server {
    /// The server that tests share, each with a tenant of its own.
    pub fn shared() -> &'static Self {
        static SHARED: LazyLock<Server> = LazyLock::new(|| Server::on(Server::shared_database()));
        &SHARED
    }

    pub fn shared_database() -> &'static Database {
        static DATABASE: LazyLock<Database> = LazyLock::new(Database::empty);
        &DATABASE
    }

    pub fn on(database: &Database) -> Self {
        Self::start(Self::command().env("DATABASE_URL", &database.url))
    }

    /// The binary, with none of the caller's settings.
    pub fn command() -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_billhook"));
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default()).envs([
            ("BILLHOOK_LISTEN", "127.0.0.1:0"),
            ("BILLHOOK_ADMIN_KEY", ADMIN_KEY),
            ("BILLHOOK_WEBHOOK_ALLOW_PRIVATE", "true"),
            // A closed port.
            ("BILLHOOK_STRIPE_URL", "http://127.0.0.1:1"),
            ("BILLHOOK_LOG", "error"),
        ]);
        command
    }

    pub fn start(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let script = format!("read _; kill {}", process.id());
        let watchdog = Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut server = Self { url: String::new(), greeting: String::new(), process, watchdog };
        for line in lines.map(Result::unwrap) {
            server.greeting += &format!("{line}\n");
            if let Some(url) = line.strip_prefix("Billhook is listening on ") {
                server.url = url.to_owned();
                return server;
            }
        }
        panic!("the server did not start: {}", server.greeting);
    }

    /// Asks the server to stop, and says whether it did so cleanly.
    pub fn stop(mut self) -> bool {
        kill(Pid::from_raw(self.process.id().cast_signed()), Signal::SIGTERM).unwrap();
        self.process.wait().unwrap().success()
    }

    /// A client of the paths below `base`.
    pub fn client(&self, base: &str, key: Option<&str>) -> Client {
        Client::new(format!("{}{base}", self.url), key)
    }

    pub fn admin(&self) -> Client {
        self.client("/admin/v1", Some(ADMIN_KEY))
    }

    /// A new tenant: a sandbox whose clock stands at the instant given, or else one on real time.
    pub fn tenant(&self, test_clock_at: Option<&str>) -> Tenant {
        let body = json!({"organization": {"name": "Acme", "test_clock_at": test_clock_at}});
        let organization = self.admin().post("/organizations", body).object();
        let text = |key: &str| organization[key].as_str().unwrap().to_owned();
        Tenant::new(self.client("/api/v1", Some(&text("api_key"))), text("lago_id"), test_clock_at)
    }
}

/// Dropping a server is `kill -9`.
impl Drop for Server {
    fn drop(&mut self) {
        for child in [&mut self.watchdog, &mut self.process] {
            let _ = (child.kill(), child.wait());
        }
    }
}
