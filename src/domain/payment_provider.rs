//! Connections to a payment provider. Stripe is the only one.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Registry, catalog_entry};
use super::error::{Error, Result, code};
use super::input::{Edit, Flag, Text};
use super::named::named;
use super::time::Instant;
use super::webhook::is_web_url;
use super::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct PaymentProvider {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub secret_key: Sealed,
    /// Signs the provider's events.
    pub webhook_secret: Option<Sealed>,
    /// The endpoint at the provider, if we registered it.
    pub webhook_id: Option<String>,
    pub success_redirect_url: Option<String>,
    pub supports_3ds: bool,
    pub requires_terms: bool,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(PaymentProvider, "payment_provider");

/// An encrypted secret.
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Sealed(pub String);

named! {
    #[derive(Default)]
    pub enum ProviderType or "unsupported_payment_provider" {
        #[default]
        Stripe = "stripe",
    }
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PaymentProviderInput {
    /// Only `stripe`, the default.
    pub r#type: Text,
    /// Only on creation.
    pub code: Text,
    pub name: Text,
    /// A secret or restricted key. A sandbox takes only test keys. A new key must belong to the same account.
    pub secret_key: Text,
    /// The signing secret of an endpoint that you have added at Stripe. Without it, Billhook registers one.
    pub webhook_secret: Text,
    /// Where Checkout sends the customer afterwards.
    pub success_redirect_url: Text,
    /// Whether a charge that needs 3D Secure is tried again in a way that lets the customer authenticate.
    pub supports_3ds: Flag,
    /// Whether Checkout asks for consent to your terms of service.
    pub require_terms_of_service_consent: Flag,
}

impl PaymentProvider {
    pub fn blank(now: Instant) -> Self {
        Self { id: new_id(), created_at: now, ..Self::default() }
    }

    /// Applies all of the input but its secrets, which are only checked.
    pub fn edit(&mut self, input: &PaymentProviderInput, all: &Registry<Self>, is_sandbox: bool) -> Result<()> {
        let mut edit = Edit::new(all.get(self.id).is_none());
        edit.defaulted_choice("type", input.r#type.clone(), &mut ProviderType::Stripe);
        if edit.is_creating() {
            edit.text("code", input.code.clone(), &mut self.code);
            edit.max_length("code", Some(&self.code), 255);
            edit.reject_if(all.is_code_taken(self), "code", code::TAKEN);
        }
        edit.text("name", input.name.clone(), &mut self.name);
        check_secrets(&mut edit, input, is_sandbox);

        let url = input.success_redirect_url.filled();
        edit.reject_if(url.is_some_and(|url| !is_web_url(url)), "success_redirect_url", "url_is_invalid");
        edit.max_length("success_redirect_url", url, 1024);
        input.success_redirect_url.clone().blank_as_null().apply(&mut self.success_redirect_url);
        input.supports_3ds.set(&mut self.supports_3ds);
        input.require_terms_of_service_consent.set(&mut self.requires_terms);
        edit.finish()
    }

    pub fn success_url(&self) -> &str {
        self.success_redirect_url.as_deref().unwrap_or("https://stripe.com/")
    }
}

impl Registry<PaymentProvider> {
    /// The connection with this code. With only one, the code may be left out.
    pub fn pick(&self, code: Option<&str>) -> Result<&PaymentProvider> {
        let mut matching = self.iter().filter(|provider| code.is_none_or(|code| provider.code == code));
        match (matching.next(), matching.next()) {
            (Some(only), None) => Ok(only),
            (Some(_), Some(_)) => Err(Error::invalid("base", "payment_provider_code_missing")),
            (None, _) => Err(Error::invalid("base", "payment_provider_not_found")),
        }
    }
}

fn check_secrets(edit: &mut Edit, input: &PaymentProviderInput, is_sandbox: bool) {
    let mut key = String::new();
    edit.text("secret_key", input.secret_key.clone(), &mut key);
    if !key.is_empty() {
        let mode = key.strip_prefix("sk_").or(key.strip_prefix("rk_")).filter(|_| is_token(&key));
        edit.reject_if(mode.is_none(), "secret_key", code::INVALID);
        let is_live = mode.is_some_and(|mode| !mode.starts_with("test_"));
        edit.reject_if(is_live && is_sandbox, "secret_key", "live_key_in_sandbox");
    }
    edit.reject_if(
        input.webhook_secret.filled().is_some_and(|secret| !is_token(secret)),
        "webhook_secret",
        code::INVALID,
    );
}

/// Whether the text can be one of Stripe's keys or ids.
pub fn is_token(text: &str) -> bool {
    text.len() <= 255 && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}
