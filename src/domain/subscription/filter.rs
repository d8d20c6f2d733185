//! The filters of the subscription list.

use serde::Deserialize;
use utoipa::IntoParams;

use super::Status;
use crate::domain::input::{Flag, List, Text};
use crate::domain::named::Named;

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct SubscriptionFilter {
    /// Active only, unless given.
    pub status: List<String>,
    pub external_id: Text,
    pub external_customer_id: Text,
    /// Includes subscriptions that override the plan.
    pub plan_code: Text,
    pub currency: Text,
    pub billing_entity_codes: List<String>,
    /// Whether the subscription has its own copy of the plan.
    #[serde(alias = "overriden")]
    pub overridden: Flag,
}

impl SubscriptionFilter {
    /// Empty for all: as in Lago, one unknown status turns the filter off.
    pub fn statuses(&self) -> Vec<Status> {
        match self.status.items() {
            [] => vec![Status::Active],
            words => words.iter().map(|word| Status::parse(word)).collect::<Option<_>>().unwrap_or_default(),
        }
    }
}
