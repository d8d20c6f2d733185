//! The entitlements of plans and of subscriptions.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::feature::{FeatureHeading, PrivilegeView};
use crate::domain::catalog::Catalog;
use crate::domain::entitlement::{EffectiveEntitlement, EffectivePrivilege, Entitlement, Grant, PrivilegeValue};
use crate::domain::feature::Feature;
use crate::domain::plan::Plan;
use crate::domain::subscription::Contract;

#[derive(Debug, Serialize, ToSchema)]
pub struct PlanEntitlementView {
    #[serde(flatten)]
    feature: FeatureHeading,
    privileges: Vec<GrantView>,
}

#[derive(Debug, Serialize, ToSchema)]
struct GrantView {
    #[serde(flatten)]
    privilege: PrivilegeView,
    value: PrivilegeValue,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct SubscriptionEntitlementView {
    #[serde(flatten)]
    feature: FeatureHeading,
    privileges: Vec<EffectiveGrantView>,
    /// The overridden values, by privilege code.
    overrides: BTreeMap<String, PrivilegeValue>,
}

#[derive(Debug, Serialize, ToSchema)]
struct EffectiveGrantView {
    #[serde(flatten)]
    privilege: PrivilegeView,
    value: PrivilegeValue,
    plan_value: Option<PrivilegeValue>,
    override_value: Option<PrivilegeValue>,
}

impl PlanEntitlementView {
    pub fn all(plan: &Plan, catalog: &Catalog) -> Vec<Self> {
        let view =
            |entitlement: &Entitlement| Some(Self::new(entitlement, catalog.features.get(entitlement.feature_id)?));
        plan.entitlements.iter().filter_map(view).collect()
    }

    pub fn new(entitlement: &Entitlement, feature: &Feature) -> Self {
        let view = |grant: &Grant| {
            let privilege = PrivilegeView::new(feature.privilege(grant.privilege_id)?);
            Some(GrantView { privilege, value: grant.value.clone() })
        };
        Self { feature: FeatureHeading::new(feature), privileges: entitlement.grants.iter().filter_map(view).collect() }
    }
}

impl SubscriptionEntitlementView {
    /// `parent` is the catalog plan of a child plan, which has no entitlements of its own.
    pub fn all(Contract { subscription, plan }: &Contract, parent: Option<&Plan>, catalog: &Catalog) -> Vec<Self> {
        let of_plan = &parent.unwrap_or(plan).entitlements;
        subscription.entitlement_overrides.effective(of_plan, &catalog.features).iter().map(Self::new).collect()
    }

    fn new(EffectiveEntitlement { feature, privileges }: &EffectiveEntitlement) -> Self {
        let overridden = |each: &EffectivePrivilege| Some((each.privilege.code.clone(), each.override_value?.clone()));
        let view = |each: &EffectivePrivilege| EffectiveGrantView {
            privilege: PrivilegeView::new(each.privilege),
            value: each.value.clone(),
            plan_value: each.plan_value.cloned(),
            override_value: each.override_value.cloned(),
        };
        Self {
            feature: FeatureHeading::new(feature),
            privileges: privileges.iter().map(view).collect(),
            overrides: privileges.iter().filter_map(overridden).collect(),
        }
    }
}
