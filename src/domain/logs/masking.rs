//! Keeps secrets out of the API log. A secret is known by the name of its field.

use serde_json::Value;

const MASK: &str = "[FILTERED]";

/// Keys and passwords, then links that let their holder in.
const SECRET_ENDINGS: &[&str] = &[
    "api_key",
    "hmac_key",
    "secret_key",
    "secret",
    "password",
    "token",
    "checkout_url",
    "file_url",
    "payment_url",
    "portal_url",
    "next_action",
];

pub fn mask(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(mask),
        Value::Object(fields) => {
            for (key, value) in fields {
                let key = key.to_ascii_lowercase();
                if SECRET_ENDINGS.iter().any(|ending| key.ends_with(ending)) { hide(value) } else { mask(value) }
            }
        }
        _ => {}
    }
}

fn hide(value: &mut Value) {
    if !value.is_null() && value.as_object().is_none_or(|fields| !fields.is_empty()) {
        *value = MASK.into();
    }
}

/// Whether JSON text is worth parsing for [`mask`]. Only for text that we wrote, whose keys hold no escapes.
pub fn may_hold_secrets(json: &str) -> bool {
    let json = json.to_ascii_lowercase();
    SECRET_ENDINGS.iter().any(|ending| json.contains(ending))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn secrets_are_masked_at_any_depth_and_nothing_else_is() {
        let mut body = json!({
            "a": [{"secret_key": "sk_1", "Webhook_Secret": 1, "key": "region", "file_url": null, "next_action": {}}],
            "customer": {"portal_url": "https://a/b", "url": "https://c", "next_action": {"url": "https://d"}},
        });
        assert!(may_hold_secrets(&body.to_string()));
        mask(&mut body);
        let masked = json!({
            "a": [{"secret_key": MASK, "Webhook_Secret": MASK, "key": "region", "file_url": null, "next_action": {}}],
            "customer": {"portal_url": MASK, "url": "https://c", "next_action": MASK},
        });
        assert_eq!(body, masked);
    }
}
