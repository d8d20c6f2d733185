//! The keys that the organization and billing entities have in common.

use serde::Serialize;
use utoipa::ToSchema;

use crate::domain::address::Address;
use crate::domain::currency::Currency;
use crate::domain::issuer::{EmailSetting, Issuer};
use crate::domain::place::{Locale, Timezone};

#[derive(Debug, Serialize, ToSchema)]
pub struct IssuerView {
    #[serde(flatten)]
    address: Address,
    email: Option<String>,
    legal_name: Option<String>,
    legal_number: Option<String>,
    tax_identification_number: Option<String>,
    default_currency: Currency,
    timezone: Timezone,
    document_number_prefix: String,
    net_payment_term: i64,
    finalize_zero_amount_invoice: bool,
    email_settings: Vec<EmailSetting>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct IssuerBillingView {
    invoice_footer: Option<String>,
    invoice_grace_period: i64,
    document_locale: Locale,
}

impl IssuerView {
    pub fn new(issuer: &Issuer) -> Self {
        Self {
            address: issuer.address.clone(),
            email: issuer.email.clone(),
            legal_name: issuer.legal_name.clone(),
            legal_number: issuer.legal_number.clone(),
            tax_identification_number: issuer.tax_identification_number.clone(),
            default_currency: issuer.default_currency,
            timezone: issuer.timezone,
            document_number_prefix: issuer.document_number_prefix.clone(),
            net_payment_term: issuer.net_payment_term,
            finalize_zero_amount_invoice: issuer.finalize_zero_amount_invoice,
            email_settings: issuer.email_settings.clone(),
        }
    }
}

impl IssuerBillingView {
    pub fn new(issuer: &Issuer) -> Self {
        Self {
            invoice_footer: issuer.invoice_footer.clone(),
            invoice_grace_period: issuer.invoice_grace_period,
            document_locale: issuer.document_locale,
        }
    }
}
