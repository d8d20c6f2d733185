//! Where the server listens: a Unix socket, whose private directory is the only access control.

use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use aws_lc_rs::digest::{SHA256, digest};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};

use super::SUPERUSER;
use super::home::Home;

/// A socket's path has at most 103 bytes on macOS and 107 on Linux; the file name takes 14.
const MAX_DIRECTORY_BYTES: usize = 88;

#[derive(Clone, Debug)]
pub struct Socket {
    pub directory: PathBuf,
    /// Only a part of the file name: nothing listens on TCP.
    pub port: u16,
}

impl Socket {
    /// In the home, unless that path is too long or has characters that Postgres or its clients would interpret.
    pub fn of(home: &Home) -> Self {
        let mut directory = home.path.join("socket");
        let bytes = directory.as_os_str().as_bytes();
        let plain = bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte));
        if !plain || bytes.len() > MAX_DIRECTORY_BYTES {
            directory = format!("/tmp/billhook-{}", URL_SAFE_NO_PAD.encode(digest(&SHA256, bytes))).into();
        }
        Self { directory, port: 5432 }
    }

    pub fn url(&self, database: &str) -> String {
        let host = percent_encode(self.directory.as_os_str().as_bytes(), NON_ALPHANUMERIC);
        format!("postgres://{SUPERUSER}@{host}:{}/{database}", self.port)
    }

    pub fn answers(&self) -> bool {
        UnixStream::connect(self.directory.join(format!(".s.PGSQL.{}", self.port))).is_ok()
    }

    pub fn lock_file(&self) -> PathBuf {
        self.directory.join(format!(".s.PGSQL.{}.lock", self.port))
    }
}
