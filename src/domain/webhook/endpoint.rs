//! A URL that receives a tenant's webhooks.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::Url;
use utoipa::ToSchema;

use super::message;
use crate::domain::announcement::Topic;
use crate::domain::catalog::{Entry, Registry};
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Raw, Text, is_blank};
use crate::domain::named::named;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

const MAX_ENDPOINTS: usize = 10;
const MAX_URL_LENGTH: usize = 2048;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Endpoint {
    pub id: Id,
    pub url: String,
    pub name: Option<String>,
    pub signature_algo: SignatureAlgorithm,
    /// `None` stands for every type.
    pub event_types: Option<Vec<String>>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

named! {
    pub enum SignatureAlgorithm { Jwt = "jwt", Hmac = "hmac" }
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct EndpointInput {
    pub webhook_url: Text,
    pub name: Text,
    /// `jwt`, the default, or `hmac`.
    pub signature_algo: Text,
    /// An array of types. Null or `["*"]` means all, and `[]` none.
    pub event_types: Raw,
}

impl Entry for Endpoint {
    const KIND: &'static str = "webhook_endpoint";

    fn id(&self) -> Id {
        self.id
    }

    fn code(&self) -> &str {
        &self.url
    }

    fn is_deleted(&self) -> bool {
        self.deleted_at.is_some()
    }
}

impl Endpoint {
    pub fn create(input: EndpointInput, all: &Registry<Self>, now: Instant) -> Result<Self> {
        let mut edit = Edit::creating();
        edit.reject_if(all.iter().count() >= MAX_ENDPOINTS, "base", "Maximum number of webhook endpoints was reached");
        let blank = Self {
            id: new_id(),
            url: String::new(),
            name: None,
            signature_algo: SignatureAlgorithm::Jwt,
            event_types: None,
            created_at: now,
            deleted_at: None,
        };
        blank.edited(edit, input, all)
    }

    pub fn updated(&self, input: EndpointInput, all: &Registry<Self>) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, all)
    }

    pub fn wants(&self, topic: Topic) -> bool {
        let is_chosen = |types: &Vec<String>| types.iter().any(|chosen| message::is_type_of(topic, chosen));
        message::is_sent(topic) && self.event_types.as_ref().is_none_or(is_chosen)
    }

    fn edited(mut self, mut edit: Edit, input: EndpointInput, all: &Registry<Self>) -> Result<Self> {
        if edit.is_creating() || !input.webhook_url.is_absent() {
            self.url = input.webhook_url.value().unwrap_or_default();
            edit.reject_if(is_blank(&self.url), "webhook_url", code::MANDATORY);
            edit.reject_if(!is_web_url(&self.url), "webhook_url", "url_is_invalid");
            edit.max_length("webhook_url", Some(&self.url), MAX_URL_LENGTH);
            edit.reject_if(all.is_code_taken(&self), "webhook_url", code::TAKEN);
        }
        if input.signature_algo.filled().is_some() {
            edit.choice("signature_algo", input.signature_algo, &mut self.signature_algo);
        }
        input.name.apply(&mut self.name);
        match input.event_types.sent().map(|types| types.map_or(Ok(None), read_event_types)) {
            Some(Ok(types)) => self.event_types = types,
            Some(Err(reason)) => edit.reject("event_types", &reason),
            None => {}
        }
        edit.finish().map(|()| self)
    }
}

/// The parser alone would forgive spaces and missing slashes.
pub fn is_web_url(text: &str) -> bool {
    let is_plain = !text.contains(|character: char| character.is_whitespace() || character.is_control());
    let has_authority =
        text.split_once(':').is_some_and(|(_, rest)| rest.starts_with("//") && !rest.starts_with("///"));
    is_plain && has_authority && Url::parse(text).is_ok_and(|url| matches!(url.scheme(), "http" | "https"))
}

fn read_event_types(sent: Value) -> Result<Option<Vec<String>>, String> {
    let Value::Array(items) = sent else { return Err("must_be_array".to_owned()) };
    let (mut types, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for item in items.iter().filter(|item| !item.is_null()) {
        let name = item.as_str().map_or_else(|| item.to_string(), |name| name.trim().to_lowercase());
        if !name.is_empty() && seen.insert(name.clone()) {
            types.push(name);
        }
    }
    if types == ["*"] {
        return Ok(None);
    }
    let unknown: Vec<_> = types.iter().filter(|name| !message::is_known_type(name)).collect();
    if unknown.is_empty() { Ok(Some(types)) } else { Err(format!("contains invalid types: {unknown:?}")) }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_url_is_http_or_https_with_a_host() {
        for url in ["http://example.com", "HTTPS://user:pass@example.com:8443/a?b=c", "http://[2001:db8::1]/"] {
            assert!(is_web_url(url), "{url}");
        }
        for url in ["example.com", "ftp://example.com", "http:example.com", "http:///a", "http://", "http://a/b c"] {
            assert!(!is_web_url(url), "{url}");
        }
    }

    #[test]
    fn event_types_are_tidied_and_checked() {
        let types = |names: &[&str]| Ok(Some(names.iter().map(|&name| name.to_owned()).collect()));
        for (sent, read) in [
            (json!([" Plan.Created ", "plan.created", null, "fee.created"]), types(&["plan.created", "fee.created"])),
            (json!([]), types(&[])),
            (json!([" * ", "*"]), Ok(None)),
            (json!(["customer.vies_check"]), types(&["customer.vies_check"])),
            (json!("fee.created"), Err("must_be_array".to_owned())),
            (json!(["*", "coupon.created", 1]), Err(r#"contains invalid types: ["*", "coupon.created", "1"]"#.into())),
        ] {
            assert_eq!(read_event_types(sent.clone()), read, "{sent}");
        }
    }
}
