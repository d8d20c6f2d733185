//! Two file locks: one tells that a Billhook owns the home, the other that a Postgres process still uses it.
//! The kernel releases both when their holders die, so neither can go stale as a process id can.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};

use super::error::IoContext;
use super::home::{Home, open_private};
use super::pid_file::PidFile;
use super::{PostgresError, Result};

const ORPHAN_TIMEOUT: Duration = Duration::from_secs(120);

/// Held by the Billhook that runs the server.
#[derive(Debug)]
pub struct OwnerLock(File);

impl OwnerLock {
    pub fn take(home: &Home) -> Result<Self> {
        let file = try_lock(&home.path.join("billhook.lock"))?;
        file.map(Self).ok_or_else(|| PostgresError::AlreadyRunning(home.entry.clone()))
    }
}

impl Drop for OwnerLock {
    fn drop(&mut self) {
        // Closing is not enough while a child that another thread has just forked still shares the file.
        let _ = self.0.unlock();
    }
}

/// Stops what is left of an earlier server, and returns the lock to give to the next one as its standard input.
/// Every process of that server inherits it, so it is free again exactly when the last of them has gone.
pub fn take_over_from_orphans(home: &Home) -> Result<File> {
    let started = Instant::now();
    let mut asked_to_stop = false;
    while started.elapsed() < ORPHAN_TIMEOUT {
        if let Some(file) = try_lock(&home.path.join("postgres.lock"))? {
            return Ok(file);
        }
        if !asked_to_stop && let Some(orphan) = PidFile::read(home) {
            tracing::warn!("stopping what is left of an earlier Postgres (pid {})", orphan.pid);
            // The postmaster may be gone already, with only its children left.
            let _ = kill(orphan.pid, Signal::SIGINT);
            asked_to_stop = true;
        }
        sleep(Duration::from_millis(20));
    }
    Err(PostgresError::StillInUse(home.data()))
}

fn try_lock(path: &Path) -> Result<Option<File>> {
    let file = open_private(path)?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error).to("lock", path),
    }
}
