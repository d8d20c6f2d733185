//! Customers, and the invoicing terms that apply to them.

mod filter;
mod input;
mod link;
mod metadata;

use serde::{Deserialize, Serialize};

pub use filter::{CustomerFilter, CustomerQuery};
pub use input::{CustomerBillingInput, CustomerInput};
pub use link::{BankDetails, MethodType, ProviderLink, ProviderLinkInput};
pub use metadata::{CustomerMetadata, CustomerMetadataInput};

use super::address::Address;
use super::billing_entity::BillingEntity;
use super::catalog::Catalog;
use super::currency::Currency;
use super::custom_section::{CustomSection, SectionChoice};
use super::error::{Result, ensure};
use super::issuer::{IssuingAdjustment, IssuingAnchor};
use super::named::named;
use super::place::{Locale, Timezone};
use super::tax::Tax;
use super::time::Instant;
use super::{Id, new_id};

/// Settings that are `None` follow the billing entity: read them through [`Customer::terms`].
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Customer {
    pub id: Id,
    pub billing_entity_id: Id,
    pub external_id: String,
    pub sequential_id: i64,
    pub slug: String,
    pub account_type: AccountType,
    pub customer_type: Option<CustomerType>,
    pub name: Option<String>,
    pub firstname: Option<String>,
    pub lastname: Option<String>,
    pub legal_name: Option<String>,
    pub legal_number: Option<String>,
    pub tax_identification_number: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
    pub url: Option<String>,
    pub logo_url: Option<String>,
    pub external_salesforce_id: Option<String>,
    pub address: Address,
    pub shipping_address: Address,
    pub currency: Option<Currency>,
    pub timezone: Option<Timezone>,
    pub document_locale: Option<Locale>,
    pub net_payment_term: Option<i64>,
    pub invoice_grace_period: Option<i64>,
    pub issuing_anchor: Option<IssuingAnchor>,
    pub issuing_adjustment: Option<IssuingAdjustment>,
    pub finalize_zero_amount_invoice: ZeroInvoices,
    pub tax_ids: Vec<Id>,
    pub custom_sections: SectionChoice,
    pub metadata: Vec<CustomerMetadata>,
    /// Read it through [`Customer::connection`].
    pub provider: Option<ProviderLink>,
    pub created_at: Instant,
    pub updated_at: Instant,
    pub deleted_at: Option<Instant>,
    /// No later than the instant at which something of this customer's next needs attention.
    /// After the insert only `store::work` writes it, so saving a customer never moves it.
    #[serde(skip_serializing)]
    pub due_at: Option<Instant>,
}

named! {
    #[derive(Default)]
    pub enum AccountType {
        #[default]
        Customer = "customer",
        /// Is paid by us: its invoices are self-billed.
        Partner = "partner",
    }
}

named! {
    pub enum CustomerType { Company = "company", Individual = "individual" }
}

named! {
    /// What becomes of an invoice whose fees add up to zero.
    #[derive(Default)]
    pub enum ZeroInvoices or "invalid_value" {
        #[default]
        Inherit = "inherit",
        Skip = "skip",
        Finalize = "finalize",
    }
}

/// A customer's own settings, completed by its billing entity's.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Terms {
    pub timezone: Timezone,
    pub locale: Locale,
    pub net_payment_term: i64,
    pub grace_period: i64,
    pub issuing_anchor: IssuingAnchor,
    pub issuing_adjustment: IssuingAdjustment,
    pub finalizes_zero_invoices: bool,
}

impl Terms {
    /// Whether going from the other terms to these moves billing days or the dates of drafts.
    pub fn dates_invoices_unlike(&self, other: &Self) -> bool {
        let dating =
            |terms: &Self| (terms.timezone, terms.grace_period, terms.issuing_anchor, terms.issuing_adjustment);
        dating(self) != dating(other)
    }
}

impl Customer {
    /// A customer that is not yet numbered.
    pub fn new(external_id: String, entity: &BillingEntity, now: Instant) -> Self {
        Self {
            id: new_id(),
            billing_entity_id: entity.id,
            external_id,
            created_at: now,
            updated_at: now,
            ..Self::default()
        }
    }

    pub fn assign_number(&mut self, sequential_id: i64, catalog: &Catalog) {
        self.sequential_id = sequential_id;
        self.slug = format!("{}-{sequential_id:03}", catalog.organization.issuer.document_number_prefix);
    }

    pub fn entity<'a>(&self, catalog: &'a Catalog) -> Result<&'a BillingEntity> {
        catalog.billing_entities.get_even_deleted(self.billing_entity_id)
    }

    pub fn terms(&self, catalog: &Catalog) -> Result<Terms> {
        let entity = self.entity(catalog)?;
        Ok(Terms {
            timezone: self.timezone.unwrap_or(entity.issuer.timezone),
            locale: self.document_locale.unwrap_or(entity.issuer.document_locale),
            net_payment_term: self.net_payment_term.unwrap_or(entity.issuer.net_payment_term),
            grace_period: self.invoice_grace_period.unwrap_or(entity.issuer.invoice_grace_period),
            issuing_anchor: self.issuing_anchor.unwrap_or(entity.issuing_anchor),
            issuing_adjustment: self.issuing_adjustment.unwrap_or(entity.issuing_adjustment),
            finalizes_zero_invoices: match self.finalize_zero_amount_invoice {
                ZeroInvoices::Inherit => entity.issuer.finalize_zero_amount_invoice,
                own => own == ZeroInvoices::Finalize,
            },
        })
    }

    /// A request may name the billing entity that is to bill the customer, but cannot choose another than its own.
    pub fn check_entity(&self, code: Option<&str>, catalog: &Catalog) -> Result<()> {
        let is_own = code.is_none() || catalog.entity_or_default(code)?.id == self.billing_entity_id;
        ensure(is_own, "billing_entity_code", "must_be_the_billing_entity_of_the_customer")
    }

    pub fn applicable_timezone(&self, catalog: &Catalog) -> Result<Timezone> {
        Ok(self.terms(catalog)?.timezone)
    }

    /// The customer's own custom sections, or else its billing entity's, by name. None if it skips them.
    pub fn applicable_sections<'a>(&'a self, catalog: &'a Catalog) -> Vec<&'a CustomSection> {
        if self.custom_sections.skip {
            return Vec::new();
        }
        let mut sections: Vec<_> = catalog.custom_sections.all_of(&self.custom_sections.ids).collect();
        if let Some(entity) = self.entity(catalog).ok().filter(|_| sections.is_empty()) {
            sections.extend(catalog.custom_sections.all_of(&entity.custom_section_ids));
        }
        sections.sort_by_key(|section| section.name.to_lowercase());
        sections
    }

    /// The taxes of a fee: the first of these sets that has any, then the customer's, then its billing entity's.
    pub fn taxes<'a>(&'a self, nearer: &[&'a [Id]], catalog: &'a Catalog) -> Vec<&'a Tax> {
        let of_entity = self.entity(catalog).map_or(&[][..], |entity| &entity.tax_ids);
        let sets = nearer.iter().copied().chain([&self.tax_ids[..], of_entity]);
        sets.map(|ids| catalog.taxes.all_of(ids).collect::<Vec<_>>())
            .find(|taxes| !taxes.is_empty())
            .unwrap_or_default()
    }
}
