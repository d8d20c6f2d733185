//! A subscription's entitlements: those of its plan, less what was removed, plus what was overridden.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Entitlement, PrivilegeValue, merge, of_feature, of_feature_mut};
use crate::domain::Id;
use crate::domain::catalog::Registry;
use crate::domain::feature::{Feature, Privilege};

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct EntitlementOverrides {
    pub granted: Vec<Entitlement>,
    /// The ids of the plan's features and privileges that the subscription does without.
    pub removed: BTreeSet<Id>,
}

pub struct EffectiveEntitlement<'a> {
    pub feature: &'a Feature,
    pub privileges: Vec<EffectivePrivilege<'a>>,
}

pub struct EffectivePrivilege<'a> {
    pub privilege: &'a Privilege,
    pub value: &'a PrivilegeValue,
    pub plan_value: Option<&'a PrivilegeValue>,
    pub override_value: Option<&'a PrivilegeValue>,
}

impl EntitlementOverrides {
    /// Merges the request in, and undoes the removal of what it names. What then equals the plan is no
    /// override, and follows the plan from now on.
    pub fn grant(&mut self, requested: Vec<Entitlement>, plan: &[Entitlement]) {
        merge(&mut self.granted, requested.clone());
        for Entitlement { feature_id, grants, .. } in requested {
            self.removed.remove(&feature_id);
            let of_plan = of_feature(plan, feature_id);
            for grant in grants {
                self.removed.remove(&grant.privilege_id);
                if value_in(of_plan, grant.privilege_id) == Some(&grant.value) {
                    self.drop_value(feature_id, grant.privilege_id);
                }
            }
            if of_plan.is_some() {
                self.granted.retain(|own| own.feature_id != feature_id || !own.grants.is_empty());
            }
        }
    }

    pub fn remove_feature(&mut self, feature: &Feature, plan: &[Entitlement]) {
        self.granted.retain(|own| own.feature_id != feature.id);
        // Granted again, the feature comes back whole.
        self.removed.retain(|&id| feature.privilege(id).is_none());
        if of_feature(plan, feature.id).is_some() {
            self.removed.insert(feature.id);
        }
    }

    pub fn remove_privilege(&mut self, feature: &Feature, privilege: &Privilege, plan: &[Entitlement]) {
        self.drop_value(feature.id, privilege.id);
        if value_in(of_feature(plan, feature.id), privilege.id).is_some() {
            self.removed.insert(privilege.id);
        }
    }

    /// What the subscription is entitled to, in the order it was granted.
    pub fn effective<'a>(
        &'a self,
        plan: &'a [Entitlement],
        features: &'a Registry<Feature>,
    ) -> Vec<EffectiveEntitlement<'a>> {
        let kept = plan.iter().filter(|entitlement| !self.removed.contains(&entitlement.feature_id));
        let added = self.granted.iter().filter(|own| of_feature(plan, own.feature_id).is_none());
        let mut entitlements: Vec<_> = kept.chain(added).collect();
        entitlements.sort_by_key(|entitlement| entitlement.id);
        let live = entitlements.into_iter().filter_map(|entitlement| features.get(entitlement.feature_id));
        live.map(|feature| EffectiveEntitlement { feature, privileges: self.privileges(feature, plan) }).collect()
    }

    fn privileges<'a>(&'a self, feature: &'a Feature, plan: &'a [Entitlement]) -> Vec<EffectivePrivilege<'a>> {
        let (of_plan, own) = (of_feature(plan, feature.id), of_feature(&self.granted, feature.id));
        let effective = |privilege: &'a Privilege| {
            let planned = of_plan.and_then(|entitlement| entitlement.grant(privilege.id));
            let overridden = own.and_then(|entitlement| entitlement.grant(privilege.id));
            let first = planned.or(overridden)?;
            let (plan_value, override_value) = (value_in(of_plan, privilege.id), value_in(own, privilege.id));
            let value = override_value.unwrap_or(&first.value);
            Some((first.id, EffectivePrivilege { privilege, value, plan_value, override_value }))
        };
        let kept = feature.privileges.iter().filter(|privilege| !self.removed.contains(&privilege.id));
        let mut privileges: Vec<_> = kept.filter_map(effective).collect();
        privileges.sort_by_key(|(granted, _)| *granted);
        privileges.into_iter().map(|(_, privilege)| privilege).collect()
    }

    fn drop_value(&mut self, feature_id: Id, privilege_id: Id) {
        if let Some(own) = of_feature_mut(&mut self.granted, feature_id) {
            own.grants.retain(|grant| grant.privilege_id != privilege_id);
        }
    }
}

fn value_in(entitlement: Option<&Entitlement>, privilege_id: Id) -> Option<&PrivilegeValue> {
    Some(&entitlement?.grant(privilege_id)?.value)
}
