//! Encrypts the secrets that tenants entrust to us, with AES-256-GCM under the server's encryption key.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use aws_lc_rs::aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey};
use aws_lc_rs::digest::{SHA256, digest};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::domain::Id;
use crate::domain::error::{Error, Result};
use crate::domain::payment_provider::Sealed;

const SHORTEST_KEY: usize = 32;

pub struct Vault(RandomizedNonceKey);

impl Vault {
    pub fn new(key: Option<&str>) -> Result<Self> {
        let key = key.map(str::trim).filter(|key| key.len() >= SHORTEST_KEY).ok_or_else(|| {
            Error::invalid("base", "encryption_key_missing: set BILLHOOK_ENCRYPTION_KEY to 32 characters or more")
        })?;
        RandomizedNonceKey::new(&AES_256_GCM, digest(&SHA256, key.as_bytes()).as_ref())
            .map(Self)
            .map_err(Error::internal)
    }

    /// The result opens only for the same `owner`, so it is of no use in another row.
    pub fn seal(&self, secret: &str, owner: Id) -> Result<Sealed> {
        let mut bytes = secret.as_bytes().to_vec();
        let nonce =
            self.0.seal_in_place_append_tag(Aad::from(owner.as_bytes()), &mut bytes).map_err(Error::internal)?;
        Ok(Sealed(STANDARD.encode([&nonce.as_ref()[..], &bytes].concat())))
    }

    pub fn open(&self, sealed: &Sealed, owner: Id) -> Result<String> {
        let opened = || {
            let mut bytes = STANDARD.decode(&sealed.0).ok()?;
            let (nonce, rest) = bytes.split_at_mut_checked(NONCE_LEN)?;
            let nonce = Nonce::try_assume_unique_for_key(nonce).ok()?;
            String::from_utf8(self.0.open_in_place(nonce, Aad::from(owner.as_bytes()), rest).ok()?.to_vec()).ok()
        };
        opened().ok_or_else(|| Error::invalid("base", "encryption_key_changed: set the provider's secrets again"))
    }
}

/// The key in the data directory, which is made at first need.
pub fn key_in(data_dir: &Path) -> io::Result<String> {
    let path = data_dir.join("encryption.key");
    if !path.exists() {
        let mut random = [0; 32];
        aws_lc_rs::rand::fill(&mut random).map_err(io::Error::other)?;
        // Written aside and then linked, the key is never seen half-written and never replaced.
        let draft = data_dir.join(format!("encryption.key.{}", Id::new_v4()));
        let mut file = File::options().write(true).create_new(true).mode(0o600).open(&draft)?;
        file.write_all(STANDARD.encode(random).as_bytes())?;
        file.sync_all()?;
        let linked = fs::hard_link(&draft, &path);
        fs::remove_file(&draft)?;
        linked.or_else(|error| if path.exists() { Ok(()) } else { Err(error) })?;
        File::open(data_dir)?.sync_all()?;
    }
    fs::read_to_string(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_opens_only_under_its_key_and_for_its_owner() {
        let vault = |letter: &str| Vault::new(Some(&letter.repeat(32))).unwrap();
        let owner = Id::from_u128(1);
        let sealed = vault("a").seal("sk_test_1", owner).unwrap();
        assert_eq!(vault("a").open(&sealed, owner).unwrap(), "sk_test_1");
        assert!(vault("b").open(&sealed, owner).is_err());
        assert!(vault("a").open(&sealed, Id::from_u128(2)).is_err());
        assert!(Vault::new(Some("short")).is_err());
    }

    #[test]
    fn the_key_in_a_data_directory_is_made_once() {
        let directory = tempfile::tempdir().unwrap();
        let key = key_in(directory.path()).unwrap();
        assert_eq!(key_in(directory.path()).unwrap(), key);
        assert!(Vault::new(Some(&key)).is_ok());
    }
}
