//! The organization: a tenant as the API shows it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::error::{Result, code};
use super::input::{Edit, Nested, Text};
use super::issuer::{Issuer, IssuerBillingInput, IssuerInput, Numbering};
use super::named::named;
use super::time::Instant;
use super::{Id, new_id};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Organization {
    pub id: Id,
    pub name: String,
    pub slug: Option<String>,
    pub issuer: Issuer,
    pub created_at: Instant,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct OrganizationInput {
    /// 3 to 40 of `a-z`, `0-9` and inner hyphens, unique among all organizations.
    pub slug: Text,
    /// `per_customer` or `per_organization`.
    pub document_numbering: Text,
    /// Sets the URL of the oldest webhook endpoint, or creates the first. A blank one changes nothing.
    pub webhook_url: Text,
    #[serde(flatten)]
    pub issuer: IssuerInput,
    pub billing_configuration: Nested<IssuerBillingInput>,
}

named! {
    /// How invoices are numbered, in the organization's words.
    pub enum OrganizationNumbering { PerCustomer = "per_customer", PerOrganization = "per_organization" }
}

impl Organization {
    pub fn new(name: String, now: Instant) -> Self {
        let id = new_id();
        Self { id, issuer: Issuer::new(&name, id), name, slug: None, created_at: now }
    }

    pub fn updated(&self, input: &OrganizationInput, is_slug_taken: bool) -> Result<Self> {
        let (mut organization, mut edit) = (self.clone(), Edit::updating());
        input.apply_to(&mut edit, &mut organization.issuer);
        if let Some(slug) = input.slug.as_str() {
            let is_allowed = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-';
            let is_well_formed = slug.bytes().all(is_allowed) && slug.trim_matches('-') == slug;
            edit.reject_if(slug.chars().count() < 3, "slug", code::TOO_SHORT);
            edit.max_length("slug", Some(slug), 40);
            edit.reject_if(!is_well_formed, "slug", code::INVALID);
            edit.reject_if(is_slug_taken, "slug", code::TAKEN);
        }
        input.slug.clone().apply(&mut organization.slug);
        edit.finish().map(|()| organization)
    }
}

impl OrganizationInput {
    /// Writes the settings that the default billing entity shares.
    pub(super) fn apply_to(&self, edit: &mut Edit, issuer: &mut Issuer) {
        let default_currency = self.issuer.default_currency.clone().uppercased();
        let input = IssuerInput { default_currency, ..self.issuer.clone() };
        issuer.apply(edit, input, self.billing_configuration.clone().or_empty());

        let mut numbering = issuer.document_numbering.into();
        edit.choice("document_numbering", self.document_numbering.clone(), &mut numbering);
        issuer.document_numbering = match numbering {
            OrganizationNumbering::PerCustomer => Numbering::PerCustomer,
            OrganizationNumbering::PerOrganization => Numbering::PerBillingEntity,
        };
    }
}

impl From<Numbering> for OrganizationNumbering {
    fn from(numbering: Numbering) -> Self {
        match numbering {
            Numbering::PerCustomer => Self::PerCustomer,
            Numbering::PerBillingEntity => Self::PerOrganization,
        }
    }
}
