//! Creating and updating a customer.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::metadata::{CustomerMetadata, CustomerMetadataInput};
use super::{Customer, ProviderLinkInput, ZeroInvoices};
use crate::domain::address::AddressInput;
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::SectionChoiceInput;
use crate::domain::email;
use crate::domain::error::{Result, code, ensure};
use crate::domain::input::{Edit, Flag, Integer, List, Nested, Raw, Text};
use crate::domain::issuer::DAYS;
use crate::domain::time::Instant;

#[derive(Debug, Default, PartialEq, Deserialize, ToSchema)]
#[serde(default)]
pub struct CustomerInput {
    pub external_id: Text,
    /// Ignored once the customer is in use.
    pub billing_entity_code: Text,
    /// `customer` or `partner`. Ignored once the customer is in use.
    pub account_type: Text,
    /// `company` or `individual`.
    pub customer_type: Text,
    pub name: Text,
    pub firstname: Text,
    pub lastname: Text,
    pub legal_name: Text,
    pub legal_number: Text,
    pub tax_identification_number: Text,
    /// One address, or several separated by commas.
    pub email: Text,
    pub phone: Text,
    pub url: Text,
    pub logo_url: Text,
    pub external_salesforce_id: Text,
    #[serde(flatten)]
    pub address: AddressInput,
    pub shipping_address: Nested<AddressInput>,
    /// Cannot change once the customer is in use.
    pub currency: Text,
    pub timezone: Text,
    /// In days.
    pub net_payment_term: Integer,
    /// `inherit`, `skip` or `finalize`.
    pub finalize_zero_amount_invoice: Text,
    pub billing_configuration: Nested<CustomerBillingInput>,
    pub tax_codes: List<String>,
    pub skip_invoice_custom_sections: Flag,
    /// Unknown codes are ignored.
    pub invoice_custom_section_codes: List<String>,
    pub metadata: List<CustomerMetadataInput>,
    /// Must be empty: there are no accounting or CRM integrations.
    #[schema(value_type = Option<Vec<serde_json::Value>>)]
    pub integration_customers: List<Raw>,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct CustomerBillingInput {
    /// In days.
    pub invoice_grace_period: Integer,
    pub document_locale: Text,
    pub subscription_invoice_issuing_date_anchor: Text,
    pub subscription_invoice_issuing_date_adjustment: Text,
    #[serde(flatten)]
    pub link: ProviderLinkInput,
}

impl Customer {
    /// The customer after an upsert. One that is in use keeps its currency, billing entity and account type.
    pub fn edited(mut self, mut input: CustomerInput, in_use: bool, catalog: &Catalog, now: Instant) -> Result<Self> {
        if let Some(code) = input.billing_entity_code.filled() {
            let entity = catalog.billing_entities.require(code)?;
            if !in_use {
                self.billing_entity_id = entity.id;
            }
        }
        ensure(input.metadata.items().len() <= CustomerMetadata::MAX_ENTRIES, "metadata", "invalid_count")?;
        ensure(input.integration_customers.items().is_empty(), "integration_customers", "integration_not_found")?;

        let (tax_codes, entries) = (std::mem::take(&mut input.tax_codes), input.metadata.0.take());
        let billing = std::mem::take(&mut input.billing_configuration);
        let sections = SectionChoiceInput {
            skip_invoice_custom_sections: input.skip_invoice_custom_sections,
            invoice_custom_section_codes: std::mem::take(&mut input.invoice_custom_section_codes),
        };
        self.edit_fields(input, in_use)?;
        catalog.taxes.select(&tax_codes, &mut self.tax_ids)?;
        self.choose_sections(sections, catalog)?;
        if let Some(entries) = entries {
            self.metadata = CustomerMetadata::replaced(&self.metadata, entries, now)?;
        }
        self.configure_billing(billing.or_empty(), catalog)?;
        Ok(Self { updated_at: now, ..self })
    }

    fn edit_fields(&mut self, input: CustomerInput, in_use: bool) -> Result<()> {
        let mut edit = Edit::updating();
        edit.text("external_id", input.external_id.or(Text::Null), &mut self.external_id);
        edit.max_length("name", input.name.as_str(), 255);
        input.name.apply(&mut self.name);
        input.firstname.apply(&mut self.firstname);
        input.lastname.apply(&mut self.lastname);
        input.legal_name.apply(&mut self.legal_name);
        input.legal_number.apply(&mut self.legal_number);
        input.tax_identification_number.apply(&mut self.tax_identification_number);
        input.phone.apply(&mut self.phone);
        input.url.apply(&mut self.url);
        input.logo_url.apply(&mut self.logo_url);
        input.external_salesforce_id.apply(&mut self.external_salesforce_id);
        email::apply(&mut edit, input.email, &mut self.email);
        self.address.apply(&mut edit, "country", input.address.blanks_as_null());
        self.shipping_address.apply(&mut edit, "shipping_country", input.shipping_address.or_empty().blanks_as_null());
        edit.optional_choice("customer_type", input.customer_type.blank_as_null(), &mut self.customer_type);
        edit.optional_choice("timezone", input.timezone, &mut self.timezone);
        edit.optional_integer("net_payment_term", input.net_payment_term, DAYS, &mut self.net_payment_term);

        let mut zero_invoices = Some(self.finalize_zero_amount_invoice);
        edit.optional_choice("finalize_zero_amount_invoice", input.finalize_zero_amount_invoice, &mut zero_invoices);
        self.finalize_zero_amount_invoice = zero_invoices.unwrap_or(ZeroInvoices::Inherit);

        let currency = self.currency;
        edit.optional_choice("currency", input.currency, &mut self.currency);
        edit.reject_if(in_use && self.currency != currency, "currency", code::CURRENCY_MISMATCH);
        if !in_use && input.account_type.filled().is_some() {
            edit.choice("account_type", input.account_type, &mut self.account_type);
        }
        edit.finish()
    }

    /// Unlike on a subscription, naming sections also stops skipping them.
    fn choose_sections(&mut self, input: SectionChoiceInput, catalog: &Catalog) -> Result<()> {
        if !input.invoice_custom_section_codes.is_absent() {
            let skips = input.skip_invoice_custom_sections.is_true();
            ensure(!skips, "invoice_custom_sections", "skip_sections_and_selected_ids_sent_together")?;
            self.custom_sections.skip = false;
        }
        self.custom_sections.apply(&input, &catalog.custom_sections);
        Ok(())
    }

    fn configure_billing(&mut self, input: CustomerBillingInput, catalog: &Catalog) -> Result<()> {
        let mut edit = Edit::updating();
        let anchor = input.subscription_invoice_issuing_date_anchor.blank_as_null();
        let adjustment = input.subscription_invoice_issuing_date_adjustment.blank_as_null();
        edit.optional_choice("subscription_invoice_issuing_date_anchor", anchor, &mut self.issuing_anchor);
        edit.optional_choice("subscription_invoice_issuing_date_adjustment", adjustment, &mut self.issuing_adjustment);
        edit.optional_integer("invoice_grace_period", input.invoice_grace_period, DAYS, &mut self.invoice_grace_period);
        edit.optional_choice("document_locale", input.document_locale, &mut self.document_locale);
        edit.finish()?;
        self.link(input.link, catalog)
    }
}
