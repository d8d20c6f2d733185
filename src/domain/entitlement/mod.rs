//! The features that a plan grants, and a subscription's departures from them.
//!
//! Features and privileges are named by id, and readers skip those that are gone. So deleting one touches no plan.

mod input;
mod overrides;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use input::{EntitlementsInput, ListedEntitlementInput};
pub use overrides::{EffectiveEntitlement, EffectivePrivilege, EntitlementOverrides};

use super::Id;
use super::catalog::Registry;
use super::error::{Error, Result};
use super::feature::Feature;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entitlement {
    /// Tells when it was granted, since ids sort by age.
    pub id: Id,
    pub feature_id: Id,
    pub grants: Vec<Grant>,
}

/// The value of one privilege.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Grant {
    /// Tells when it was first given a value.
    pub id: Id,
    pub privilege_id: Id,
    pub value: PrivilegeValue,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub enum PrivilegeValue {
    Boolean(bool),
    Integer(i64),
    Text(String),
}

impl Entitlement {
    fn grant(&self, privilege_id: Id) -> Option<&Grant> {
        self.grants.iter().find(|grant| grant.privilege_id == privilege_id)
    }

    /// Takes a privilege's value away. A 404 if it has none.
    pub fn revoke(&mut self, privilege_id: Id) -> Result<()> {
        self.grant(privilege_id).ok_or(Error::NotFound("privilege"))?;
        self.grants.retain(|grant| grant.privilege_id != privilege_id);
        Ok(())
    }

    fn set(&mut self, new: Grant) {
        match self.grants.iter_mut().find(|grant| grant.privilege_id == new.privilege_id) {
            Some(grant) => grant.value = new.value,
            None => self.grants.push(new),
        }
    }
}

/// Adds features and values. What is not named stays.
pub fn merge(entitlements: &mut Vec<Entitlement>, requested: Vec<Entitlement>) {
    for new in requested {
        match of_feature_mut(entitlements, new.feature_id) {
            Some(entitlement) => new.grants.into_iter().for_each(|grant| entitlement.set(grant)),
            None => entitlements.push(new),
        }
    }
}

/// Drops what is not named. As in Lago, a feature that is named without values keeps those it has.
pub fn replace(entitlements: &mut Vec<Entitlement>, requested: Vec<Entitlement>) {
    entitlements.retain_mut(|entitlement| {
        let Some(new) = of_feature(&requested, entitlement.feature_id) else { return false };
        entitlement.grants.retain(|grant| new.grants.is_empty() || new.grant(grant.privilege_id).is_some());
        true
    });
    merge(entitlements, requested);
}

/// The entitlement to the feature with this code, or a 404.
pub fn require<'a, 'b>(
    entitlements: &'a mut [Entitlement],
    code: &str,
    features: &'b Registry<Feature>,
) -> Result<(&'a mut Entitlement, &'b Feature)> {
    let found = features.find(code).and_then(|feature| Some((of_feature_mut(entitlements, feature.id)?, feature)));
    found.ok_or(Error::NotFound("entitlement"))
}

fn of_feature(entitlements: &[Entitlement], feature_id: Id) -> Option<&Entitlement> {
    entitlements.iter().find(|entitlement| entitlement.feature_id == feature_id)
}

fn of_feature_mut(entitlements: &mut [Entitlement], feature_id: Id) -> Option<&mut Entitlement> {
    entitlements.iter_mut().find(|entitlement| entitlement.feature_id == feature_id)
}
