//! The two forms of `X-Lago-Signature`.

use aws_lc_rs::encoding::{AsDer, Pkcs8V1Der, PublicKeyX509Der};
use aws_lc_rs::rand::SystemRandom;
use aws_lc_rs::signature::{KeyPair, RSA_PKCS1_SHA256};
use aws_lc_rs::{hmac, rsa};
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use serde_json::json;

use crate::domain::error::{Error, Result};

pub fn hmac_signature(key: &str, body: &str) -> String {
    STANDARD.encode(hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes()), body.as_bytes()))
}

/// The installation's RSA key pair.
pub struct SigningKey(rsa::KeyPair);

impl SigningKey {
    /// A new key, as PKCS #8.
    pub fn generate() -> Result<Vec<u8>> {
        let pair = rsa::KeyPair::generate(rsa::KeySize::Rsa2048).map_err(Error::internal)?;
        let der: Pkcs8V1Der = pair.as_der().map_err(Error::internal)?;
        Ok(der.as_ref().to_vec())
    }

    pub fn from_pkcs8(der: &[u8]) -> Result<Self> {
        rsa::KeyPair::from_pkcs8(der).map(Self).map_err(Error::internal)
    }

    /// An RS256 token whose claim `data` is the body.
    pub fn jwt(&self, issuer: &str, body: &str) -> Result<String> {
        let claims = json!({"data": body, "iss": issuer}).to_string();
        let signed = format!("{}.{}", URL_SAFE_NO_PAD.encode(r#"{"alg":"RS256"}"#), URL_SAFE_NO_PAD.encode(claims));
        let mut signature = vec![0; self.0.public_modulus_len()];
        self.0
            .sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature)
            .map_err(Error::internal)?;
        Ok(format!("{signed}.{}", URL_SAFE_NO_PAD.encode(signature)))
    }

    /// The public key as Lago's SDKs expect it: PEM text, put through Base64 once more.
    pub fn published(&self) -> Result<String> {
        let der: PublicKeyX509Der = self.0.public_key().as_der().map_err(Error::internal)?;
        let pem = format!("-----BEGIN PUBLIC KEY-----\n{}-----END PUBLIC KEY-----\n", base64_lines(der.as_ref(), 64));
        Ok(base64_lines(pem.as_bytes(), 60))
    }
}

fn base64_lines(bytes: &[u8], width: usize) -> String {
    bytes.chunks(width / 4 * 3).map(|line| STANDARD.encode(line) + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hmac_is_that_of_rfc_4231_in_padded_base64() {
        let signature = hmac_signature("Jefe", "what do ya want for nothing?");
        assert_eq!(signature, "W9zBRr9gdU5qBCQmCJV1x1oAPwidJzmDnexYuWTsOEM=");
    }
}
