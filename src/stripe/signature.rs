//! Checks `Stripe-Signature: t=<Unix time>,v1=<HMAC-SHA256 of "<time>.<body>">`.

use aws_lc_rs::hmac::{self, HMAC_SHA256, Key};

use crate::domain::time::Instant;

const TOLERANCE_SECONDS: u64 = 300;

/// While a secret is being rolled, the header has several signatures. One that fits is enough.
pub fn is_valid(header: &str, body: &[u8], secret: &str, real_now: Instant) -> bool {
    let values = |name: &'static str| header.split(',').filter_map(move |part| part.trim().strip_prefix(name));
    let Some(time) = values("t=").next() else { return false };
    let is_fresh = time.parse::<i64>().is_ok_and(|time| time.abs_diff(real_now.timestamp()) <= TOLERANCE_SECONDS);
    let (key, signed) = (Key::new(HMAC_SHA256, secret.as_bytes()), [time.as_bytes(), b".", body].concat());
    is_fresh && values("v1=").filter_map(from_hex).take(8).any(|tag| hmac::verify(&key, &signed, &tag).is_ok())
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    (0..text.len()).step_by(2).map(|at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Made by Stripe's Python library.
    const TAG: &str = "7063b1aa8319ec503494445ab21c2a9fed9226a5408f1d935334cfbf9ce0a1ac";

    #[test]
    fn a_signature_must_fit_and_be_recent() {
        for (header, body, now, is_accepted) in [
            (format!("t=1000,v1={TAG}"), "{}", 1300, true),
            (format!("t=1000,v1=00,v1={TAG},v0=00"), "{}", 1000, true),
            (format!("t=1000,v1={TAG}"), "{}", 1301, false),
            (format!("t=1000,v1={TAG}"), "{ }", 1000, false),
            (format!("t=1001,v1={TAG}"), "{}", 1000, false),
            (format!("t=1000,v0={TAG}"), "{}", 1000, false),
            ("t=1000,v1=é".to_owned(), "{}", 1000, false),
        ] {
            let now = Instant::from_timestamp(now, 0).unwrap();
            assert_eq!(is_valid(&header, body.as_bytes(), "whsec_1", now), is_accepted, "{header}");
        }
    }
}
