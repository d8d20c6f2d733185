//! Customers.

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::custom_section::CustomSectionView;
use super::tax::TaxView;
use crate::domain::address::Address;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::{AccountType, Customer, CustomerMetadata, CustomerType, MethodType, ZeroInvoices};
use crate::domain::error::Result;
use crate::domain::issuer::{IssuingAdjustment, IssuingAnchor};
use crate::domain::payment_provider::ProviderType;
use crate::domain::place::{Locale, Timezone};
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct CustomerView {
    lago_id: Uuid,
    external_id: String,
    sequential_id: i64,
    slug: String,
    billing_entity_code: String,
    account_type: AccountType,
    customer_type: Option<CustomerType>,
    name: Option<String>,
    firstname: Option<String>,
    lastname: Option<String>,
    legal_name: Option<String>,
    legal_number: Option<String>,
    tax_identification_number: Option<String>,
    email: Option<String>,
    phone: Option<String>,
    url: Option<String>,
    logo_url: Option<String>,
    external_salesforce_id: Option<String>,
    #[serde(flatten)]
    address: Address,
    shipping_address: Address,
    currency: Option<Currency>,
    timezone: Option<Timezone>,
    applicable_timezone: Timezone,
    net_payment_term: Option<i64>,
    finalize_zero_amount_invoice: ZeroInvoices,
    billing_configuration: CustomerBillingView,
    skip_invoice_custom_sections: bool,
    metadata: Vec<CustomerMetadataView>,
    /// Always empty.
    integration_customers: Vec<Value>,
    /// Not inside other objects.
    #[serde(skip_serializing_if = "Option::is_none")]
    taxes: Option<Vec<TaxView>>,
    /// Neither in lists nor inside other objects.
    #[serde(skip_serializing_if = "Option::is_none")]
    applicable_invoice_custom_sections: Option<Vec<CustomSectionView>>,
    /// Always empty. Neither in lists nor inside other objects.
    #[serde(skip_serializing_if = "Option::is_none")]
    error_details: Option<Vec<Value>>,
    created_at: Seconds,
    updated_at: Seconds,
}

#[derive(Debug, Serialize, ToSchema)]
struct CustomerBillingView {
    invoice_grace_period: Option<i64>,
    document_locale: Option<Locale>,
    subscription_invoice_issuing_date_anchor: Option<IssuingAnchor>,
    subscription_invoice_issuing_date_adjustment: Option<IssuingAdjustment>,
    payment_provider: Option<ProviderType>,
    payment_provider_code: Option<String>,
    /// This and the field below are left out without a provider.
    #[serde(skip_serializing_if = "Option::is_none")]
    provider_customer_id: Option<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    provider_payment_methods: Option<Vec<MethodType>>,
}

#[derive(Debug, Serialize, ToSchema)]
struct CustomerMetadataView {
    lago_id: Uuid,
    key: String,
    value: String,
    display_in_invoice: bool,
    created_at: Seconds,
}

impl CustomerView {
    /// A customer by itself.
    pub fn full(customer: &Customer, catalog: &Catalog) -> Result<Self> {
        let sections = CustomSectionView::all(customer.applicable_sections(catalog), catalog);
        Ok(Self {
            applicable_invoice_custom_sections: Some(sections),
            error_details: Some(Vec::new()),
            ..Self::listed(customer, catalog)?
        })
    }

    pub fn listed(customer: &Customer, catalog: &Catalog) -> Result<Self> {
        Ok(Self { taxes: Some(TaxView::all(&customer.tax_ids, catalog)), ..Self::embedded(customer, catalog)? })
    }

    /// A customer inside another object, such as an invoice.
    pub fn embedded(customer: &Customer, catalog: &Catalog) -> Result<Self> {
        Ok(Self {
            lago_id: customer.id,
            external_id: customer.external_id.clone(),
            sequential_id: customer.sequential_id,
            slug: customer.slug.clone(),
            billing_entity_code: customer.entity(catalog)?.code.clone(),
            account_type: customer.account_type,
            customer_type: customer.customer_type,
            name: customer.name.clone(),
            firstname: customer.firstname.clone(),
            lastname: customer.lastname.clone(),
            legal_name: customer.legal_name.clone(),
            legal_number: customer.legal_number.clone(),
            tax_identification_number: customer.tax_identification_number.clone(),
            email: customer.email.clone(),
            phone: customer.phone.clone(),
            url: customer.url.clone(),
            logo_url: customer.logo_url.clone(),
            external_salesforce_id: customer.external_salesforce_id.clone(),
            address: customer.address.clone(),
            shipping_address: customer.shipping_address.clone(),
            currency: customer.currency,
            timezone: customer.timezone,
            applicable_timezone: customer.applicable_timezone(catalog)?,
            net_payment_term: customer.net_payment_term,
            finalize_zero_amount_invoice: customer.finalize_zero_amount_invoice,
            billing_configuration: CustomerBillingView::new(customer, catalog),
            skip_invoice_custom_sections: customer.custom_sections.skip,
            metadata: customer.metadata.iter().map(CustomerMetadataView::new).collect(),
            integration_customers: Vec::new(),
            taxes: None,
            applicable_invoice_custom_sections: None,
            error_details: None,
            created_at: Seconds(customer.created_at),
            updated_at: Seconds(customer.updated_at),
        })
    }
}

impl CustomerBillingView {
    fn new(customer: &Customer, catalog: &Catalog) -> Self {
        let (link, provider) = customer.connection(catalog).unzip();
        Self {
            invoice_grace_period: customer.invoice_grace_period,
            document_locale: customer.document_locale,
            subscription_invoice_issuing_date_anchor: customer.issuing_anchor,
            subscription_invoice_issuing_date_adjustment: customer.issuing_adjustment,
            payment_provider: provider.map(|_| ProviderType::Stripe),
            payment_provider_code: provider.map(|provider| provider.code.clone()),
            provider_customer_id: link.map(|link| link.customer_id.clone()),
            provider_payment_methods: link.map(|link| link.method_types.clone()),
        }
    }
}

impl CustomerMetadataView {
    fn new(entry: &CustomerMetadata) -> Self {
        Self {
            lago_id: entry.id,
            key: entry.key.clone(),
            value: entry.value.clone(),
            display_in_invoice: entry.display_in_invoice,
            created_at: Seconds(entry.created_at),
        }
    }
}
