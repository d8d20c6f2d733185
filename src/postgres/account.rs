//! The user that Postgres runs as: our own, or an unprivileged one when we are root, which Postgres refuses.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder};
use std::io::ErrorKind;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, lchown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use nix::unistd::{Uid, User};

use super::error::IoContext;
use super::home::Home;
use super::{PostgresError, Result};

#[derive(Debug)]
pub enum Account {
    Own,
    Unprivileged { name: String, uid: u32, gid: u32 },
}

impl Account {
    pub fn choose(data_dir: &Path) -> Result<Self> {
        if !Uid::effective().is_root() {
            return Ok(Self::Own);
        }
        Self::owner_of_data(data_dir)
            .or_else(|| Self::named("postgres"))
            .or_else(|| Self::named("nobody"))
            .ok_or(PostgresError::NoAccount)
    }

    /// Data made by `nobody` stays theirs when a `postgres` user appears later.
    fn owner_of_data(data_dir: &Path) -> Option<Self> {
        let data = Home::existing(data_dir).ok()?.data().metadata().ok()?;
        let user = User::from_uid(Uid::from_raw(data.uid())).ok()??;
        (!user.uid.is_root()).then(|| user.into())
    }

    fn named(name: &str) -> Option<Self> {
        User::from_name(name).ok()?.map(Self::from)
    }

    /// A command that runs as this user, without our secrets and `PG*` variables, and in a process group of its
    /// own: the terminal's Ctrl-C must not stop Postgres while Billhook is still finishing requests.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let inherited = std::env::vars_os().filter(|(name, _)| name == "PATH" || name == "LD_LIBRARY_PATH");
        let mut command = Command::new(program);
        command.env_clear().envs(inherited).env("LC_ALL", "C").current_dir("/").stdin(Stdio::null()).process_group(0);
        if let Self::Unprivileged { uid, gid, .. } = self {
            command.uid(*uid).gid(*gid);
        }
        command
    }

    /// Tries it out, because mode bits do not tell about ACLs.
    pub fn check_reach(&self, directory: &Path) -> Result<()> {
        let Self::Unprivileged { name, .. } = self else { return Ok(()) };
        let shell = Path::new("/bin/sh");
        let entered = self.command(shell).args(["-c", r#"cd "$0""#]).arg(directory).output().to("run", shell)?;
        if entered.status.success() {
            Ok(())
        } else {
            Err(PostgresError::Unreachable { user: name.clone(), path: directory.to_owned() })
        }
    }

    /// Makes sure that `path` is a directory which only this user can enter.
    pub fn private_directory(&self, path: &Path) -> Result<()> {
        match (DirBuilder::new().mode(0o700).create(path), self) {
            (Ok(()), Self::Unprivileged { uid, gid, .. }) => lchown(path, Some(*uid), Some(*gid)).to("hand over", path),
            (Err(error), _) if error.kind() == ErrorKind::AlreadyExists => self.check_private(path),
            (created, _) => created.to("create", path),
        }
    }

    fn check_private(&self, path: &Path) -> Result<()> {
        let uid = match self {
            Self::Own => Uid::effective().as_raw(),
            Self::Unprivileged { uid, .. } => *uid,
        };
        let found = fs::symlink_metadata(path).to("read", path)?;
        if found.is_dir() && found.uid() == uid && found.mode() & 0o077 == 0 {
            Ok(())
        } else {
            Err(PostgresError::ForeignDirectory(path.to_owned()))
        }
    }
}

impl From<User> for Account {
    fn from(user: User) -> Self {
        Self::Unprivileged { name: user.name, uid: user.uid.as_raw(), gid: user.gid.as_raw() }
    }
}
