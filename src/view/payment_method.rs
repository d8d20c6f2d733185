//! Payment methods.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::payment_method::PaymentMethod;
use crate::domain::payment_provider::ProviderType;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct PaymentMethodView {
    lago_id: Uuid,
    is_default: bool,
    payment_provider_code: String,
    payment_provider_name: String,
    payment_provider_type: ProviderType,
    provider_method_id: String,
    created_at: Seconds,
}

impl PaymentMethodView {
    pub fn new(method: &PaymentMethod, customer: &Customer, catalog: &Catalog) -> Result<Self> {
        let provider = catalog.payment_providers.get_even_deleted(method.provider_id)?;
        Ok(Self {
            lago_id: method.id,
            is_default: customer.default_method_id() == Some(method.id),
            payment_provider_code: provider.code.clone(),
            payment_provider_name: provider.name.clone(),
            payment_provider_type: ProviderType::Stripe,
            provider_method_id: method.provider_method_id.clone(),
            created_at: Seconds(method.created_at),
        })
    }
}
