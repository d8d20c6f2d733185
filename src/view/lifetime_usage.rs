//! Lifetime usage.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::invoice::{Invoice, LifetimeUsage, Milestone, ReachedThreshold};
use crate::domain::money::{Cents, round};
use crate::domain::subscription::Subscription;
use crate::domain::threshold::UsageThreshold;
use crate::domain::time::Instant;
use crate::domain::wire::{Float, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct LifetimeUsageView {
    lago_id: Uuid,
    lago_subscription_id: Uuid,
    external_subscription_id: String,
    external_historical_usage_amount_cents: Cents,
    invoiced_usage_amount_cents: Cents,
    current_usage_amount_cents: Cents,
    from_datetime: Seconds,
    to_datetime: Seconds,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    usage_thresholds: Vec<MilestoneView>,
}

#[derive(Debug, Serialize, ToSchema)]
struct MilestoneView {
    amount_cents: Cents,
    completion_ratio: Float,
    /// When it was invoiced, or else now.
    reached_at: Option<Seconds>,
}

impl LifetimeUsageView {
    /// `progressive` are the progressive invoices, newest first.
    pub fn new(
        subscription: &Subscription,
        usage: LifetimeUsage,
        thresholds: &[UsageThreshold],
        progressive: &[Invoice],
        now: Instant,
    ) -> Self {
        let view = |milestone: Milestone| {
            let caused = |reached: &ReachedThreshold| {
                reached.threshold.id == milestone.threshold_id && reached.lifetime_usage >= milestone.amount
            };
            let invoiced = progressive.iter().rev().find(|invoice| invoice.thresholds.iter().any(caused));
            let reached_at =
                (milestone.completion == Decimal::ONE).then(|| invoiced.map_or(now, |invoice| invoice.created_at));
            MilestoneView {
                amount_cents: milestone.amount,
                completion_ratio: Float(round(milestone.completion, 16)),
                reached_at: reached_at.map(Seconds),
            }
        };
        Self {
            lago_id: subscription.id,
            lago_subscription_id: subscription.id,
            external_subscription_id: subscription.external_id.clone(),
            external_historical_usage_amount_cents: usage.historical,
            invoiced_usage_amount_cents: usage.invoiced,
            current_usage_amount_cents: usage.current,
            from_datetime: Seconds(subscription.subscription_at),
            to_datetime: Seconds(now),
            usage_thresholds: usage.milestones(thresholds).into_iter().map(view).collect(),
        }
    }
}
