//! One subscription's departures from the entitlements of its plan.

use super::lock_addressed;
use crate::domain::announcement::Topic;
use crate::domain::catalog::Registry;
use crate::domain::entitlement::{Entitlement, EntitlementOverrides, EntitlementsInput};
use crate::domain::error::Result;
use crate::domain::feature::Feature;
use crate::domain::subscription::Contract;
use crate::store::{self, Tx};

pub enum Change {
    Grant(EntitlementsInput),
    RemoveFeature { code: String },
    RemovePrivilege { feature_code: String, code: String },
}

pub async fn change(tx: &mut Tx, external_id: &str, status: Option<&str>, change: Change) -> Result<Contract> {
    let (_, mut contract) = lock_addressed(tx, external_id, status).await?;
    let (catalog, parent) = (tx.catalog().await?, store::plans::parent_of(tx, &contract.plan).await?);
    let of_plan = &parent.as_ref().unwrap_or(&contract.plan).entitlements;
    change.apply(&mut contract.subscription.entitlement_overrides, of_plan, &catalog.features)?;
    store::update(tx, &contract.subscription).await?;
    tx.announce(Topic::SubscriptionUpdated, contract.subscription.id);
    Ok(contract)
}

impl Change {
    fn apply(
        self,
        overrides: &mut EntitlementOverrides,
        plan: &[Entitlement],
        features: &Registry<Feature>,
    ) -> Result<()> {
        match self {
            Self::Grant(input) => overrides.grant(input.read(features)?, plan),
            Self::RemoveFeature { code } => overrides.remove_feature(features.require(&code)?, plan),
            Self::RemovePrivilege { feature_code, code } => {
                let feature = features.require(&feature_code)?;
                overrides.remove_privilege(feature, feature.require_privilege(&code)?, plan);
            }
        }
        Ok(())
    }
}
