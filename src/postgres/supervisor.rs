//! Keeps the server running until it is told to stop. It is a thread, not a task, so that it outlives any runtime.

use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Result;
use super::server::Server;

const CHECK_INTERVAL: Duration = Duration::from_millis(200);
const RETRY_INTERVAL: Duration = Duration::from_secs(3);

#[derive(Debug)]
pub struct Supervisor {
    stop: Sender<()>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl Supervisor {
    pub fn start(server: Server) -> Result<Self> {
        let postmaster = server.start()?;
        let (stop, stop_requests) = mpsc::channel();
        let thread = thread::spawn(move || supervise(&server, postmaster, &stop_requests));
        Ok(Self { stop, thread: Some(thread) })
    }

    /// Blocks until the server has shut down.
    pub fn stop(&mut self) -> Result<()> {
        let Some(thread) = self.thread.take() else { return Ok(()) };
        let _ = self.stop.send(());
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            tracing::error!("{error}");
        }
    }
}

fn supervise(server: &Server, mut postmaster: Child, stop_requests: &Receiver<()>) -> Result<()> {
    while !told_to_stop(stop_requests, CHECK_INTERVAL) {
        if let Ok(Some(status)) = postmaster.try_wait() {
            tracing::error!("the private Postgres ended ({status}); restarting it");
            let Some(restarted) = restart(server, stop_requests) else { return Ok(()) };
            postmaster = restarted;
        }
    }
    server.stop(postmaster)
}

/// Tries until it works or is no longer wanted.
fn restart(server: &Server, stop_requests: &Receiver<()>) -> Option<Child> {
    loop {
        match server.start() {
            Ok(postmaster) => return Some(postmaster),
            Err(error) => tracing::error!("{error}"),
        }
        if told_to_stop(stop_requests, RETRY_INTERVAL) {
            return None;
        }
    }
}

fn told_to_stop(stop_requests: &Receiver<()>, within: Duration) -> bool {
    stop_requests.recv_timeout(within) != Err(RecvTimeoutError::Timeout)
}
