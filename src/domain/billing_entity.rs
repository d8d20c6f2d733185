//! Billing entities: the companies in whose name an organization invoices.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::catalog::{Catalog, Entry};
use super::error::{Result, code};
use super::input::{Edit, Flag, List, Nested, Text};
use super::issuer::{Issuer, IssuerBillingInput, IssuerInput, IssuingAdjustment, IssuingAnchor, Numbering};
use super::named::Named;
use super::organization::{Organization, OrganizationInput};
use super::time::Instant;
use super::{Id, new_id, slug};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct BillingEntity {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub issuer: Issuer,
    pub phone: Option<String>,
    pub issuing_anchor: IssuingAnchor,
    pub issuing_adjustment: IssuingAdjustment,
    pub einvoicing: bool,
    pub eu_tax_management: bool,
    pub has_logo: bool,
    pub tax_ids: Vec<Id>,
    pub custom_section_ids: Vec<Id>,
    pub created_at: Instant,
    pub updated_at: Instant,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct BillingEntityInput {
    /// Only on creation.
    pub code: Text,
    pub name: Text,
    pub phone: Text,
    /// `per_customer` or `per_billing_entity`.
    pub document_numbering: Text,
    #[serde(flatten)]
    pub issuer: IssuerInput,
    pub billing_configuration: Nested<EntityBillingInput>,
    /// Stored and returned. No e-invoice is made.
    pub einvoicing: Flag,
    /// Stored and returned. No tax is chosen automatically.
    pub eu_tax_management: Flag,
    /// A PNG or JPEG of up to 800 kB, as a base64 data URI.
    pub logo: Text,
    /// Only on update. In any case.
    pub tax_codes: List<String>,
    /// Only on update. Unknown codes are ignored.
    pub invoice_custom_section_codes: List<String>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct EntityBillingInput {
    #[serde(flatten)]
    pub shared: IssuerBillingInput,
    pub subscription_invoice_issuing_date_anchor: Text,
    pub subscription_invoice_issuing_date_adjustment: Text,
}

impl BillingEntity {
    /// Whether its invoices are numbered in one row, whoever they are for.
    pub fn counts_its_invoices(&self) -> bool {
        self.issuer.document_numbering == Numbering::PerBillingEntity
    }

    /// An organization's first entity, which shares its id, name and document prefix.
    pub fn default_of(organization: &Organization) -> Self {
        Self {
            id: organization.id,
            code: slug(&organization.name).unwrap_or_else(|| "default".to_owned()),
            name: organization.name.clone(),
            issuer: organization.issuer.clone(),
            created_at: organization.created_at,
            updated_at: organization.created_at,
            ..Self::default()
        }
    }

    pub fn create(mut input: BillingEntityInput, catalog: &Catalog, now: Instant) -> Result<Self> {
        let id = new_id();
        let issuer = Issuer::new(input.name.as_str().unwrap_or_default(), id);
        let mut entity = Self { id, issuer, created_at: now, ..Self::default() };
        let mut edit = Edit::updating();
        edit.text("code", input.code.clone().or(Text::Null), &mut entity.code);
        edit.reject_if(catalog.billing_entities.is_code_taken(&entity), "code", code::TAKEN);
        edit.choice("document_numbering", input.document_numbering.clone(), &mut entity.issuer.document_numbering);
        input.name = input.name.or(Text::Null);
        if input.issuer.document_number_prefix == Text::Null {
            input.issuer.document_number_prefix = Text::Absent;
        }
        entity.apply(&mut edit, input);
        entity.checked(edit, now)
    }

    pub fn updated(&self, mut input: BillingEntityInput, catalog: &Catalog, now: Instant) -> Result<Self> {
        let (mut entity, mut edit) = (self.clone(), Edit::updating());
        catalog.taxes.select(&spelled_as_stored(&input.tax_codes, catalog), &mut entity.tax_ids)?;
        if let Some(codes) = &input.invoice_custom_section_codes.0 {
            entity.custom_section_ids = catalog.custom_sections.known_ids(codes);
        }
        if let Some(word) = input.document_numbering.as_str() {
            entity.issuer.document_numbering = Numbering::parse(word).unwrap_or(Numbering::PerBillingEntity);
        }
        input.issuer.default_currency = input.issuer.default_currency.uppercased();
        entity.apply(&mut edit, input);
        entity.checked(edit, now)
    }

    /// The default entity after an update of the organization.
    pub fn following(&self, input: &OrganizationInput, now: Instant) -> Result<Self> {
        let (mut entity, mut edit) = (self.clone(), Edit::updating());
        input.apply_to(&mut edit, &mut entity.issuer);
        entity.checked(edit, now)
    }

    /// Whether going from the other settings to these moves billing days or the dates of drafts.
    pub fn dates_invoices_unlike(&self, other: &Self) -> bool {
        let dating = |&Self { ref issuer, issuing_anchor, issuing_adjustment, .. }: &Self| {
            (issuer.timezone, issuer.invoice_grace_period, issuer.net_payment_term, issuing_anchor, issuing_adjustment)
        };
        dating(self) != dating(other)
    }

    fn apply(&mut self, edit: &mut Edit, input: BillingEntityInput) {
        let billing = input.billing_configuration.or_empty();
        let anchor = billing.subscription_invoice_issuing_date_anchor;
        let adjustment = billing.subscription_invoice_issuing_date_adjustment;
        edit.text("name", input.name, &mut self.name);
        edit.choice("subscription_invoice_issuing_date_anchor", anchor, &mut self.issuing_anchor);
        edit.choice("subscription_invoice_issuing_date_adjustment", adjustment, &mut self.issuing_adjustment);
        self.issuer.apply(edit, input.issuer, billing.shared);
        if !input.logo.is_absent() {
            self.has_logo = input.logo.filled().is_some();
        }
        input.phone.apply(&mut self.phone);
        input.einvoicing.set(&mut self.einvoicing);
        let turns_on_eu_taxes = input.eu_tax_management.is_true() && !self.eu_tax_management;
        edit.reject_if(turns_on_eu_taxes, "eu_tax_management", "not_supported");
        input.eu_tax_management.set(&mut self.eu_tax_management);
    }

    fn checked(self, mut edit: Edit, now: Instant) -> Result<Self> {
        match self.issuer.address.country.map(Named::name) {
            _ if !self.einvoicing => {}
            Some("FR" | "DE") => {}
            None if !edit.has_rejected("country") => edit.reject("einvoicing", "country_must_be_present"),
            _ => edit.reject("einvoicing", "country_not_supported"),
        }
        edit.finish().map(|()| Self { updated_at: now, ..self })
    }
}

/// Tax codes, each in the case of the tax that it names.
fn spelled_as_stored(codes: &List<String>, catalog: &Catalog) -> List<String> {
    let respell = |code: &String| {
        let in_any_case = || catalog.taxes.iter().find(|tax| tax.code.eq_ignore_ascii_case(code));
        catalog.taxes.find(code).or_else(in_any_case).map_or(code, |tax| &tax.code).clone()
    };
    List(codes.0.as_ref().map(|codes| codes.iter().map(respell).collect()))
}

impl Entry for BillingEntity {
    const KIND: &'static str = "billing_entity";

    fn id(&self) -> Id {
        self.id
    }

    fn code(&self) -> &str {
        &self.code
    }

    fn is_deleted(&self) -> bool {
        false
    }
}
