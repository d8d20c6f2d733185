//! Invoice custom sections.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::catalog::Catalog;
use crate::domain::custom_section::CustomSection;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct CustomSectionView {
    lago_id: Uuid,
    organization_id: Uuid,
    code: String,
    name: String,
    description: Option<String>,
    display_name: Option<String>,
    details: Option<String>,
    /// Whether the default billing entity selects it.
    applied_to_organization: bool,
    created_at: Seconds,
}

impl CustomSectionView {
    pub fn new(section: &CustomSection, catalog: &Catalog) -> Self {
        let is_selected = catalog.default_entity().is_ok_and(|entity| entity.custom_section_ids.contains(&section.id));
        Self {
            lago_id: section.id,
            organization_id: catalog.organization.id,
            code: section.code.clone(),
            name: section.name.clone(),
            description: section.description.clone(),
            display_name: section.display_name.clone(),
            details: section.details.clone(),
            applied_to_organization: is_selected && section.deleted_at.is_none(),
            created_at: Seconds(section.created_at),
        }
    }

    pub fn all<'a>(sections: impl IntoIterator<Item = &'a CustomSection>, catalog: &Catalog) -> Vec<Self> {
        sections.into_iter().map(|section| Self::new(section, catalog)).collect()
    }
}
