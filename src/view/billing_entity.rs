//! Billing entities.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::custom_section::CustomSectionView;
use super::issuer::{IssuerBillingView, IssuerView};
use super::tax::TaxView;
use crate::domain::billing_entity::BillingEntity;
use crate::domain::catalog::Catalog;
use crate::domain::issuer::{IssuingAdjustment, IssuingAnchor, Numbering};
use crate::domain::link::Links;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct BillingEntityView {
    lago_id: Uuid,
    code: String,
    name: String,
    is_default: bool,
    #[serde(flatten)]
    issuer: IssuerView,
    #[serde(flatten)]
    billing: IssuerBillingView,
    phone: Option<String>,
    document_numbering: Numbering,
    subscription_invoice_issuing_date_anchor: IssuingAnchor,
    subscription_invoice_issuing_date_adjustment: IssuingAdjustment,
    einvoicing: bool,
    eu_tax_management: bool,
    logo_url: Option<String>,
    /// Only when one entity is read or updated.
    #[serde(skip_serializing_if = "Option::is_none")]
    taxes: Option<Vec<TaxView>>,
    /// Only when one entity is read or updated.
    #[serde(skip_serializing_if = "Option::is_none")]
    selected_invoice_custom_sections: Option<Vec<CustomSectionView>>,
    created_at: Seconds,
    updated_at: Seconds,
}

impl BillingEntityView {
    pub fn full(entity: &BillingEntity, catalog: &Catalog, links: &Links) -> Self {
        let sections = catalog.custom_sections.all_of(&entity.custom_section_ids);
        Self {
            taxes: Some(TaxView::all(&entity.tax_ids, catalog)),
            selected_invoice_custom_sections: Some(CustomSectionView::all(sections, catalog)),
            ..Self::new(entity, catalog, links)
        }
    }

    pub fn new(entity: &BillingEntity, catalog: &Catalog, links: &Links) -> Self {
        Self {
            lago_id: entity.id,
            code: entity.code.clone(),
            name: entity.name.clone(),
            is_default: catalog.default_entity().is_ok_and(|default| default.id == entity.id),
            issuer: IssuerView::new(&entity.issuer),
            billing: IssuerBillingView::new(&entity.issuer),
            phone: entity.phone.clone(),
            document_numbering: entity.issuer.document_numbering,
            subscription_invoice_issuing_date_anchor: entity.issuing_anchor,
            subscription_invoice_issuing_date_adjustment: entity.issuing_adjustment,
            einvoicing: entity.einvoicing,
            eu_tax_management: entity.eu_tax_management,
            logo_url: entity.has_logo.then(|| links.logo(entity.id)),
            taxes: None,
            selected_invoice_custom_sections: None,
            created_at: Seconds(entity.created_at),
            updated_at: Seconds(entity.updated_at),
        }
    }
}
