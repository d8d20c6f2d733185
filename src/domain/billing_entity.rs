//! Billing entities: the companies in whose name an organization invoices.

use serde::{Deserialize, Serialize};

use super::catalog::Entry;
use super::issuer::{Issuer, IssuingAdjustment, IssuingAnchor};
use super::organization::Organization;
use super::time::Instant;
use super::{Id, slug};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct BillingEntity {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub issuer: Issuer,
    pub phone: Option<String>,
    pub issuing_anchor: IssuingAnchor,
    pub issuing_adjustment: IssuingAdjustment,
    pub tax_ids: Vec<Id>,
    pub custom_section_ids: Vec<Id>,
    pub created_at: Instant,
    pub updated_at: Instant,
}

impl BillingEntity {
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
