//! The directory with everything of one server: `postgres` in the data directory, or a link from there.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use uuid::Uuid;

use super::account::Account;
use super::error::IoContext;
use super::{PostgresError, Result};

/// Holds the homes of data directories that the unprivileged user cannot reach, such as those under `/root`.
const REACHABLE_HOMES: &str = "/var/lib/billhook";

#[derive(Debug)]
pub struct Home {
    /// Its name in the data directory.
    pub entry: PathBuf,
    /// Where it really is.
    pub path: PathBuf,
}

impl Home {
    pub fn existing(data_dir: &Path) -> Result<Self> {
        let entry = std::path::absolute(data_dir.join("postgres")).to("find", data_dir)?;
        match (entry.canonicalize(), entry.read_link()) {
            (Err(error), Ok(target)) if error.kind() == ErrorKind::NotFound => {
                Err(PostgresError::DataMissing { link: entry, target })
            }
            (path, _) => Ok(Self { path: path.to("open", &entry)?, entry }),
        }
    }

    /// Finds or creates the home, in a place that `account` can reach.
    pub fn prepare(data_dir: &Path, account: &Account) -> Result<Self> {
        fs::create_dir_all(data_dir).to("create", data_dir)?;
        let data_dir = data_dir.canonicalize().to("open", data_dir)?;
        let entry = data_dir.join("postgres");
        if entry.symlink_metadata().is_err() {
            match account.check_reach(&data_dir) {
                Ok(()) => create_passable(&entry)?,
                Err(PostgresError::Unreachable { .. }) => create_elsewhere(&entry)?,
                Err(error) => return Err(error),
            }
            sync(&data_dir)?;
        }
        let home = Self::existing(&data_dir)?;
        account.check_reach(&home.path)?;
        if home.path != entry {
            tracing::info!("the database's files are in {}, linked from {}", home.path.display(), entry.display());
        }
        Ok(home)
    }

    /// The cluster. It exists only once it is completely initialized.
    pub fn data(&self) -> PathBuf {
        self.path.join("data")
    }

    pub fn log(&self) -> PathBuf {
        self.path.join("postgres.log")
    }

    /// The major version of Postgres that made the data, if there is data.
    pub fn data_version(&self) -> Result<Option<u32>> {
        if !self.data().exists() {
            return Ok(None);
        }
        let file = self.data().join("PG_VERSION");
        let version = fs::read_to_string(&file).and_then(|text| text.trim().parse().map_err(io::Error::other));
        version.map(Some).to("read", &file)
    }
}

/// The name is random, so the link is the only tie: a deleted data directory starts afresh, a moved one does not.
fn create_elsewhere(link: &Path) -> Result<()> {
    let homes = Path::new(REACHABLE_HOMES);
    let home = homes.join(Uuid::new_v4().simple().to_string());
    create_passable(homes)?;
    create_passable(&home)?;
    sync(homes)?;
    match symlink(&home, link) {
        // Another Billhook was faster. The lock in its home decides between the two.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => fs::remove_dir(&home).to("remove", &home),
        linked => linked.to("create", link),
    }
}

/// Creates a directory that others can pass through but not list, whatever the umask. An existing one is left as is.
pub fn create_passable(path: &Path) -> Result<()> {
    match fs::create_dir(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        created => created.and_then(|()| fs::set_permissions(path, Permissions::from_mode(0o711))).to("create", path),
    }
}

/// Opens a file for appending, and creates it for our eyes only.
pub fn open_private(path: &Path) -> Result<File> {
    OpenOptions::new().read(true).append(true).create(true).mode(0o600).open(path).to("open", path)
}

/// Makes a directory's entries survive a power cut.
pub fn sync(directory: &Path) -> Result<()> {
    File::open(directory).and_then(|directory| directory.sync_all()).to("sync", directory)
}

/// For removals: what is not there needs no removing.
pub fn unless_absent(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
