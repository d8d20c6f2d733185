//! The custom sections that a subscription or a wallet has chosen.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::custom_section::CustomSectionView;
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::{CustomSection, SectionChoice};
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct AppliedSectionView {
    lago_id: Uuid,
    invoice_custom_section_id: Uuid,
    invoice_custom_section: CustomSectionView,
    created_at: Seconds,
}

impl AppliedSectionView {
    pub fn all(choice: &SectionChoice, catalog: &Catalog) -> Vec<Self> {
        let view = |section: &CustomSection| Self {
            lago_id: section.id,
            invoice_custom_section_id: section.id,
            invoice_custom_section: CustomSectionView::new(section, catalog),
            created_at: Seconds(section.created_at),
        };
        catalog.custom_sections.all_of(&choice.ids).map(view).collect()
    }
}
