//! Usage thresholds.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::money::Cents;
use crate::domain::threshold::UsageThreshold;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct UsageThresholdView {
    lago_id: Uuid,
    threshold_display_name: Option<String>,
    amount_cents: Cents,
    recurring: bool,
    created_at: Seconds,
    updated_at: Seconds,
}

impl UsageThresholdView {
    pub fn new(threshold: &UsageThreshold) -> Self {
        Self {
            lago_id: threshold.id,
            threshold_display_name: threshold.display_name.clone(),
            amount_cents: threshold.amount_cents,
            recurring: threshold.recurring,
            created_at: Seconds(threshold.created_at),
            updated_at: Seconds(threshold.created_at),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ApplicableThresholdView {
    threshold_display_name: Option<String>,
    amount_cents: Cents,
    recurring: bool,
}

impl ApplicableThresholdView {
    pub fn all(thresholds: &[UsageThreshold]) -> Vec<Self> {
        let view = |threshold: &UsageThreshold| Self {
            threshold_display_name: threshold.display_name.clone(),
            amount_cents: threshold.amount_cents,
            recurring: threshold.recurring,
        };
        thresholds.iter().map(view).collect()
    }
}
