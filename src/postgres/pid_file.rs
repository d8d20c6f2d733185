//! Reads `postmaster.pid`, in which a server says who it is, where it listens and whether it is ready.

use std::fs;
use std::path::{Path, PathBuf};

use nix::unistd::Pid;

use super::Result;
use super::error::IoContext;
use super::home::{Home, unless_absent};
use super::socket::Socket;

pub struct PidFile {
    pub pid: Pid,
    pub ready: bool,
    /// Absent before the server listens, and in a file that was copied or moved here from another cluster.
    socket: Option<Socket>,
}

impl PidFile {
    pub fn path(home: &Home) -> PathBuf {
        home.data().join("postmaster.pid")
    }

    pub fn read(home: &Home) -> Option<Self> {
        let text = fs::read_to_string(Self::path(home)).ok()?;
        let lines: Vec<&str> = text.lines().collect();
        // To `kill`, zero and negative numbers mean whole groups of processes.
        let pid = lines.first()?.parse().ok().filter(|&pid| pid > 0)?;
        let socket = match lines[..] {
            [_, data, _, port, directory, ..] if Path::new(data) == home.data() => {
                port.parse().ok().map(|port| Socket { directory: directory.into(), port })
            }
            _ => None,
        };
        let ready = lines.get(7).is_some_and(|status| status.trim() == "ready");
        Some(Self { pid: Pid::from_raw(pid), ready, socket })
    }

    pub fn live_socket(self) -> Option<Socket> {
        self.socket.filter(Socket::answers)
    }

    /// Postgres would take a zombie, or an unrelated process with the recorded id, for a running server.
    /// The files of a server that answers, which someone has started by hand, stay: Postgres then refuses to start.
    pub fn remove_if_stale(home: &Home, socket: &Socket) -> Result<()> {
        if Self::read(home).and_then(Self::live_socket).is_none() {
            for file in [Self::path(home), socket.lock_file()] {
                unless_absent(fs::remove_file(&file)).to("remove", &file)?;
            }
        }
        Ok(())
    }
}
