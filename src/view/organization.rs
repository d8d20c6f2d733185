//! The organization.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::issuer::{IssuerBillingView, IssuerView};
use super::tax::TaxView;
use crate::domain::catalog::Catalog;
use crate::domain::error::Result;
use crate::domain::organization::OrganizationNumbering;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct OrganizationView {
    lago_id: Uuid,
    name: String,
    slug: Option<String>,
    #[serde(flatten)]
    issuer: IssuerView,
    document_numbering: OrganizationNumbering,
    billing_configuration: IssuerBillingView,
    webhook_url: String,
    webhook_urls: Vec<String>,
    events_store: &'static str,
    /// Only in the answer to an update.
    #[serde(skip_serializing_if = "Option::is_none")]
    taxes: Option<Vec<TaxView>>,
    created_at: Seconds,
}

impl OrganizationView {
    pub fn new(catalog: &Catalog) -> Self {
        let organization = &catalog.organization;
        let webhook_urls: Vec<_> = catalog.webhook_endpoints.iter().map(|endpoint| endpoint.url.clone()).collect();
        Self {
            lago_id: organization.id,
            name: organization.name.clone(),
            slug: organization.slug.clone(),
            issuer: IssuerView::new(&organization.issuer),
            document_numbering: organization.issuer.document_numbering.into(),
            billing_configuration: IssuerBillingView::new(&organization.issuer),
            webhook_url: webhook_urls.first().cloned().unwrap_or_default(),
            webhook_urls,
            events_store: "postgres",
            taxes: None,
            created_at: Seconds(organization.created_at),
        }
    }

    pub fn with_taxes(catalog: &Catalog) -> Result<Self> {
        Ok(Self { taxes: Some(TaxView::all(&catalog.default_entity()?.tax_ids, catalog)), ..Self::new(catalog) })
    }
}
