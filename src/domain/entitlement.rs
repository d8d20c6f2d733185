//! The features that a plan grants, and a subscription's departures from them.

use serde::{Deserialize, Serialize};

use super::Id;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entitlement {
    pub feature_id: Id,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct EntitlementOverrides {
    pub granted: Vec<Entitlement>,
}
