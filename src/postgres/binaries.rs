//! Finds `postgres` and `initdb` of a version that suits the data.

use std::path::{Path, PathBuf};

use super::account::Account;
use super::home::Home;
use super::{PostgresError, Result, download};

const OLDEST_MAJOR: u32 = 15;
const DOWNLOADED_MAJOR: u32 = 17;

/// Where packages install versions side by side: a directory, and how the names in it start.
const INSTALLATIONS: [(&str, &str); 8] = [
    ("/usr/lib/postgresql", ""),                          // Debian, Ubuntu
    ("/usr", "pgsql-"),                                   // RHEL, Fedora
    ("/usr/lib", "postgresql"),                           // SUSE
    ("/usr/local", "pgsql"),                              // built from source
    ("/opt/homebrew/opt", "postgresql"),                  // Homebrew, Apple silicon
    ("/usr/local/opt", "postgresql"),                     // Homebrew, Intel
    ("/home/linuxbrew/.linuxbrew/opt", "postgresql"),     // Homebrew, Linux
    ("/Applications/Postgres.app/Contents/Versions", ""), // Postgres.app
];

#[derive(Debug)]
pub struct Binaries {
    directory: PathBuf,
    major: u32,
}

impl Binaries {
    /// The version that made the data, or for new data the newest one installed.
    pub fn find_or_download(home: &Home, account: &Account) -> Result<Self> {
        let required = home.data_version()?;
        let downloads = home.path.join("binaries");
        let installed = candidates(&downloads).into_iter().filter_map(|directory| Self::probe(directory, account));
        if let Some(binaries) = choose(installed, required) {
            return Ok(binaries);
        }
        let major = required.unwrap_or(DOWNLOADED_MAJOR);
        let wanted = match required {
            Some(major) => format!("Postgres {major}, which made the data in {},", home.path.display()),
            None => format!("Postgres {OLDEST_MAJOR} or later"),
        };
        download::install(major, &downloads)
            .and_then(|directory| Self::probe(directory, account).ok_or("it does not run on this system".into()))
            .map_err(|reason| PostgresError::NotInstalled { wanted, major, reason: reason.to_string() })
    }

    pub fn program(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    /// Runs as `account`, so binaries out of that user's reach are passed over.
    fn probe(directory: PathBuf, account: &Account) -> Option<Self> {
        let directory = directory.canonicalize().ok().filter(|directory| directory.join("initdb").is_file())?;
        let output = account.command(directory.join("postgres")).arg("--version").output().ok()?;
        Some(Self { directory, major: major_version(&String::from_utf8_lossy(&output.stdout))? })
    }
}

/// Among equals the first wins, so that `PATH` has its say.
fn choose(installed: impl Iterator<Item = Binaries>, required: Option<u32>) -> Option<Binaries> {
    installed
        .filter(|binaries| required.map_or(binaries.major >= OLDEST_MAJOR, |major| binaries.major == major))
        .min_by_key(|binaries| std::cmp::Reverse(binaries.major))
}

fn candidates(downloads: &Path) -> Vec<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let packaged = INSTALLATIONS.iter().flat_map(|(parent, prefix)| bin_directories(Path::new(parent), prefix));
    std::env::split_paths(&path).chain(packaged).chain(bin_directories(downloads, download::PREFIX)).collect()
}

fn bin_directories(parent: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = parent.read_dir().into_iter().flatten().flatten();
    let matching = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    matching.map(|entry| entry.path().join("bin")).collect()
}

fn major_version(banner: &str) -> Option<u32> {
    let (_, version) = banner.split_once("(PostgreSQL) ")?;
    version.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_major_version_is_read_from_the_banner() {
        for (banner, major) in [
            ("postgres (PostgreSQL) 15.8 (Debian 15.8-0+deb12u1)\n", Some(15)),
            ("postgres (PostgreSQL) 18beta1\n", Some(18)),
            ("", None),
        ] {
            assert_eq!(major_version(banner), major, "{banner}");
        }
    }

    #[test]
    fn data_keeps_its_version_and_new_data_gets_the_newest() {
        for (installed, required, chosen) in [
            (vec![15, 17, 16], None, Some(17)),
            (vec![15, 17, 16], Some(15), Some(15)),
            (vec![17], Some(16), None),
            (vec![14], None, None),
        ] {
            let binaries = installed.iter().map(|&major| Binaries { directory: PathBuf::new(), major });
            assert_eq!(choose(binaries, required).map(|found| found.major), chosen, "{installed:?} {required:?}");
        }
    }
}
