//! The steps of a server's life: initialize, start, stop.

use std::fs;
use std::io::Write;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::account::Account;
use super::binaries::Binaries;
use super::error::IoContext;
use super::home::{self, Home, open_private, unless_absent};
use super::pid_file::PidFile;
use super::socket::Socket;
use super::{Durability, PostgresError, Result, SUPERUSER, lock, settings};

const LOG_LINES_SHOWN: usize = 12;

pub struct Server {
    pub account: Account,
    pub binaries: Binaries,
    pub home: Home,
    pub socket: Socket,
    pub durability: Durability,
}

impl Server {
    /// Builds the cluster under another name and renames it, so that a crash never leaves half of one.
    pub fn initialize_once(&self) -> Result<()> {
        if self.home.data().exists() {
            return Ok(());
        }
        tracing::info!("creating a private Postgres in {}", self.home.path.display());
        let mut initdb = self.sole_command("initdb")?;
        let draft = self.home.path.join("data.new");
        unless_absent(fs::remove_dir_all(&draft)).to("remove", &draft)?;
        self.account.private_directory(&draft)?;

        initdb.arg("--pgdata").arg(&draft).args(["--username", SUPERUSER]);
        initdb.args(["--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject"]);
        initdb.arg(match self.durability {
            Durability::Durable => "--data-checksums",
            Durability::Disposable => "--no-sync",
        });
        if !initdb.status().to("run", &self.binaries.program("initdb"))?.success() {
            return Err(self.failure("initialize"));
        }

        let path = draft.join("postgresql.conf");
        let mut configuration = open_private(&path)?;
        configuration
            .write_all(settings::TUNING.as_bytes())
            .and_then(|()| configuration.sync_all())
            .to("write", &path)?;
        fs::rename(&draft, self.home.data()).to("rename", &draft)?;
        home::sync(&self.home.path)
    }

    /// Returns the postmaster once it accepts connections. There is no timeout: crash recovery takes what it takes.
    pub fn start(&self) -> Result<Child> {
        let mut postgres = self.sole_command("postgres")?;
        self.account.private_directory(&self.socket.directory)?;
        PidFile::remove_if_stale(&self.home, &self.socket)?;

        let program = self.binaries.program("postgres");
        postgres.arg("-D").arg(self.home.data()).args(settings::arguments(&self.socket, self.durability));
        let mut postmaster = postgres.spawn().to("run", &program)?;
        while postmaster.try_wait().to("watch", &program)?.is_none() {
            if PidFile::read(&self.home).is_some_and(|file| file.ready && file.pid == pid(&postmaster)) {
                return Ok(postmaster);
            }
            sleep(Duration::from_millis(10));
        }
        Err(self.failure("start"))
    }

    pub fn stop(&self, mut postmaster: Child) -> Result<()> {
        // SIGINT is Postgres's "fast" shutdown. If it has died just now, the exit status tells.
        let _ = kill(pid(&postmaster), Signal::SIGINT);
        let status = postmaster.wait().to("watch", &self.binaries.program("postgres"))?;
        let _ = fs::remove_dir(&self.socket.directory);
        if status.success() { Ok(()) } else { Err(self.failure("stop cleanly")) }
    }

    /// A command that has the cluster to itself and writes to the log.
    fn sole_command(&self, program: &str) -> Result<Command> {
        let in_use = lock::take_over_from_orphans(&self.home)?;
        let log = self.home.log();
        let mut command = self.account.command(self.binaries.program(program));
        command.stdin(in_use).stdout(open_private(&log)?).stderr(open_private(&log)?);
        Ok(command)
    }

    fn failure(&self, action: &'static str) -> PostgresError {
        let log = self.home.log();
        let bytes = fs::read(&log).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let mut tail: Vec<&str> = text.lines().rev().take(LOG_LINES_SHOWN).collect();
        tail.reverse();
        PostgresError::Failed { action, log, tail: tail.join("\n") }
    }
}

fn pid(child: &Child) -> Pid {
    Pid::from_raw(child.id().cast_signed())
}
