//! What can go wrong with the private Postgres, each with what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// Why the private Postgres could not be started or stopped.
#[derive(Debug, thiserror::Error)]
pub enum PostgresError {
    #[error("another Billhook is running on {0}; stop it, or give this one its own BILLHOOK_DATA_DIR")]
    AlreadyRunning(PathBuf),

    #[error(
        "{wanted} is not installed, and downloading it failed ({reason}). Install it (Debian, Ubuntu: \
         `apt install postgresql-{major}`; Fedora, RHEL: `dnf install postgresql{major}-server`; macOS: \
         `brew install postgresql@{major}`), or set DATABASE_URL to a Postgres of your own"
    )]
    NotInstalled { wanted: String, major: u32, reason: String },

    #[error(
        "Postgres does not run as root, and there is no user `postgres` or `nobody` to run it as; start Billhook as \
         an ordinary user, or set DATABASE_URL"
    )]
    NoAccount,

    #[error(
        "Postgres runs as user `{user}`, who cannot reach {path}; move that directory to a place they can reach, \
         such as /var/lib/billhook, and leave a symbolic link to it"
    )]
    Unreachable { user: String, path: PathBuf },

    #[error("{link} points to {target}, which is gone; restore it, or delete the link to start with an empty database")]
    DataMissing { link: PathBuf, target: PathBuf },

    #[error("{0} should be a directory of the user who runs Postgres, but is not; remove it and start again")]
    ForeignDirectory(PathBuf),

    #[error("processes of an earlier Postgres are still using {0}; wait for them or end them, then start again")]
    StillInUse(PathBuf),

    #[error("the private Postgres failed to {action}. The end of {log}:\n{tail}")]
    Failed { action: &'static str, log: PathBuf, tail: String },

    #[error("cannot {action} {path}: {cause}; check its permissions, or set BILLHOOK_DATA_DIR to another directory")]
    Io { action: &'static str, path: PathBuf, cause: io::Error },

    #[error("the private Postgres started, but its database could not be set up: {0}")]
    Database(#[from] sqlx::Error),

    #[error("starting or stopping the private Postgres was interrupted: {0}")]
    Interrupted(#[from] tokio::task::JoinError),
}

/// Names the action and the file in an I/O error.
pub(super) trait IoContext<T> {
    fn to(self, action: &'static str, path: &Path) -> Result<T, PostgresError>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn to(self, action: &'static str, path: &Path) -> Result<T, PostgresError> {
        self.map_err(|cause| PostgresError::Io { action, path: path.to_owned(), cause })
    }
}
