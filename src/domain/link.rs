//! Signed links, which open one thing without an API key. Nothing is stored: the token holds the whole grant.

use std::sync::Arc;

use aws_lc_rs::hmac;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use super::Id;
use super::time::Instant;

/// The numbers are in links that have been handed out, so they never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Invoice = 1,
    CreditNote = 2,
    Receipt = 3,
    /// Of a billing entity.
    Logo = 4,
    /// Of a customer.
    Portal = 5,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Grant {
    pub tenant_id: Id,
    pub target: Target,
    pub id: Id,
    /// By the tenant's clock.
    pub expires_at: Option<Instant>,
}

impl Grant {
    pub fn is_valid_at(&self, now: Instant) -> bool {
        self.expires_at.is_none_or(|end| now < end)
    }

    fn to_bytes(self) -> Vec<u8> {
        let expiry = self.expires_at.into_iter().flat_map(|end| end.timestamp().to_be_bytes());
        let ids = [self.tenant_id, self.id].into_iter().flat_map(Id::into_bytes);
        [self.target as u8].into_iter().chain(ids).chain(expiry).collect()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&number, rest) = bytes.split_first()?;
        let (&tenant_id, rest) = rest.split_first_chunk()?;
        let (&id, expiry) = rest.split_first_chunk()?;
        let targets = [Target::Invoice, Target::CreditNote, Target::Receipt, Target::Logo, Target::Portal];
        let expires_at = match expiry {
            [] => None,
            seconds => Some(Instant::from_timestamp(i64::from_be_bytes(seconds.try_into().ok()?), 0)?),
        };
        let target = targets.into_iter().find(|&target| target as u8 == number)?;
        Some(Self { tenant_id: Id::from_bytes(tenant_id), target, id: Id::from_bytes(id), expires_at })
    }
}

/// Holds the installation's secret.
#[derive(Clone)]
pub struct Signer(hmac::Key);

impl Signer {
    pub fn new(secret: &[u8]) -> Self {
        Self(hmac::Key::new(hmac::HMAC_SHA256, secret))
    }

    pub fn sign(&self, grant: Grant) -> String {
        let bytes = grant.to_bytes();
        URL_SAFE_NO_PAD.encode([hmac::sign(&self.0, &bytes).as_ref(), &bytes].concat())
    }

    /// The grant in a token of ours, expired or not.
    pub fn verify(&self, token: &str) -> Option<Grant> {
        let decoded = URL_SAFE_NO_PAD.decode(token).ok()?;
        let (signature, bytes) = decoded.split_first_chunk::<32>()?;
        hmac::verify(&self.0, bytes, signature).ok()?;
        Grant::from_bytes(bytes)
    }
}

/// Makes the links of one tenant.
#[derive(Clone)]
pub struct Links {
    pub signer: Signer,
    pub tenant_id: Id,
    /// What stands before the paths.
    pub base: Arc<str>,
    pub expires_at: Option<Instant>,
}

impl Links {
    pub fn pdf(&self, target: Target, id: Id, number: &str) -> String {
        format!("{}/files/{}?token={}", self.base, pdf_name(number), self.token(target, id))
    }

    pub fn logo(&self, entity_id: Id) -> String {
        format!("{}/files/logo?token={}", self.base, self.token(Target::Logo, entity_id))
    }

    pub fn portal(&self, customer_id: Id) -> String {
        format!("{}/customer-portal/{}", self.base, self.token(Target::Portal, customer_id))
    }

    fn token(&self, target: Target, id: Id) -> String {
        self.signer.sign(Grant { tenant_id: self.tenant_id, target, id, expires_at: self.expires_at })
    }
}

/// A document's file name, safe in a URL and in a header.
pub fn pdf_name(number: &str) -> String {
    format!("{}.pdf", number.replace(|character: char| !character.is_ascii_alphanumeric(), "-"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::new_id;
    use crate::domain::time::at;

    #[test]
    fn a_token_is_good_only_whole_and_under_its_own_secret() {
        let signer = Signer::new(b"secret");
        for expires_at in [None, Some(at("2026-03-01T12:00:00Z"))] {
            let grant = Grant { tenant_id: new_id(), target: Target::Portal, id: new_id(), expires_at };
            let token = signer.sign(grant);
            assert_eq!(signer.verify(&token), Some(grant));
            assert_eq!(Signer::new(b"another").verify(&token), None);

            for place in 0..token.len() {
                let (before, after) = token.split_at(place);
                let other = if after.starts_with('A') { 'B' } else { 'A' };
                assert_eq!(signer.verify(&format!("{before}{other}{}", &after[1..])), None);
                assert_eq!(signer.verify(before), None);
            }
        }
    }
}
