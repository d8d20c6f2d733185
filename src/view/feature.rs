//! Features and their privileges.

use serde::Serialize;
use utoipa::ToSchema;

use crate::domain::feature::{Feature, Privilege, ValueType};
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct FeatureView {
    #[serde(flatten)]
    heading: FeatureHeading,
    privileges: Vec<PrivilegeView>,
    created_at: Seconds,
}

#[derive(Debug, Serialize, ToSchema)]
pub(super) struct FeatureHeading {
    code: String,
    name: Option<String>,
    description: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub(super) struct PrivilegeView {
    code: String,
    name: Option<String>,
    value_type: ValueType,
    config: PrivilegeConfig,
}

#[derive(Debug, Serialize, ToSchema)]
struct PrivilegeConfig {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    select_options: Vec<String>,
}

impl FeatureView {
    pub fn new(feature: &Feature) -> Self {
        Self {
            heading: FeatureHeading::new(feature),
            privileges: feature.privileges.iter().map(PrivilegeView::new).collect(),
            created_at: Seconds(feature.created_at),
        }
    }
}

impl FeatureHeading {
    pub fn new(feature: &Feature) -> Self {
        Self { code: feature.code.clone(), name: feature.name.clone(), description: feature.description.clone() }
    }
}

impl PrivilegeView {
    pub fn new(privilege: &Privilege) -> Self {
        Self {
            code: privilege.code.clone(),
            name: privilege.name.clone(),
            value_type: privilege.value_type,
            config: PrivilegeConfig { select_options: privilege.select_options.clone() },
        }
    }
}
