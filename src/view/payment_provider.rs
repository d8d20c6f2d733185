//! Connections to a payment provider. Their secrets are never shown.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::payment_provider::{PaymentProvider, ProviderType};
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct PaymentProviderView {
    lago_id: Uuid,
    r#type: ProviderType,
    code: String,
    name: String,
    success_redirect_url: Option<String>,
    supports_3ds: bool,
    require_terms_of_service_consent: bool,
    /// Where the provider sends its events.
    webhook_url: String,
    /// Whether Billhook has the secret that signs them.
    webhook_ready: bool,
    created_at: Seconds,
}

impl PaymentProviderView {
    pub fn new(provider: &PaymentProvider, webhook_url: String) -> Self {
        Self {
            lago_id: provider.id,
            r#type: ProviderType::Stripe,
            code: provider.code.clone(),
            name: provider.name.clone(),
            success_redirect_url: provider.success_redirect_url.clone(),
            supports_3ds: provider.supports_3ds,
            require_terms_of_service_consent: provider.requires_terms,
            webhook_url,
            webhook_ready: provider.webhook_secret.is_some(),
            created_at: Seconds(provider.created_at),
        }
    }
}
