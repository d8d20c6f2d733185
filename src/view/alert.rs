//! Alerts, and the news that one was triggered.

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::metric::MetricView;
use crate::domain::alert::{Alert, AlertThreshold, AlertType, Watched};
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::time::Instant;
use crate::domain::wire::{Exact, Seconds};
use crate::domain::{Id, new_id};

#[derive(Debug, Serialize, ToSchema)]
pub struct AlertView {
    lago_id: Uuid,
    lago_organization_id: Uuid,
    external_subscription_id: Option<String>,
    /// The same as `external_subscription_id`.
    subscription_external_id: Option<String>,
    lago_wallet_id: Option<Uuid>,
    wallet_code: Option<String>,
    alert_type: AlertType,
    code: String,
    name: Option<String>,
    direction: &'static str,
    previous_value: Exact,
    last_processed_at: Option<Seconds>,
    thresholds: Vec<AlertThresholdView>,
    billable_metric: Option<MetricView>,
    created_at: Seconds,
}

#[derive(Debug, Serialize, ToSchema)]
struct AlertThresholdView {
    code: Option<String>,
    value: Exact,
    recurring: bool,
}

impl From<AlertThreshold> for AlertThresholdView {
    fn from(AlertThreshold { code, value, recurring }: AlertThreshold) -> Self {
        Self { code, value: Exact(value), recurring }
    }
}

impl AlertView {
    pub fn new(alert: Alert, watched: &Watched, catalog: &Catalog) -> Self {
        Self {
            lago_id: alert.id,
            lago_organization_id: catalog.organization.id,
            direction: if alert.is_decreasing() { "decreasing" } else { "increasing" },
            external_subscription_id: alert.external_subscription_id.clone(),
            subscription_external_id: alert.external_subscription_id,
            lago_wallet_id: alert.wallet_id,
            wallet_code: if let Watched::Wallet(wallet) = watched { Some(wallet.code.clone()) } else { None },
            alert_type: alert.alert_type,
            code: alert.code,
            name: alert.name,
            previous_value: Exact(alert.previous_value),
            last_processed_at: alert.last_processed_at.map(Seconds),
            thresholds: alert.thresholds.into_iter().map(Into::into).collect(),
            billable_metric: alert.metric_id.and_then(|id| catalog.metrics.get(id)).map(MetricView::new),
            created_at: Seconds(alert.created_at),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct TriggeredAlertView {
    lago_id: Uuid,
    lago_organization_id: Uuid,
    lago_alert_id: Uuid,
    lago_subscription_id: Option<Uuid>,
    lago_wallet_id: Option<Uuid>,
    external_subscription_id: Option<String>,
    subscription_external_id: Option<String>,
    external_customer_id: String,
    customer_external_id: String,
    billable_metric_code: Option<String>,
    alert_type: AlertType,
    alert_code: String,
    alert_name: Option<String>,
    current_value: Exact,
    previous_value: Exact,
    crossed_thresholds: Vec<AlertThresholdView>,
    triggered_at: Seconds,
}

/// What a check of an alert found.
pub struct Crossing {
    pub from: Decimal,
    pub levels: Vec<AlertThreshold>,
    pub subscription_id: Option<Id>,
    pub at: Instant,
}

impl TriggeredAlertView {
    /// The alert has noted the new value.
    pub fn new(alert: &Alert, crossing: Crossing, customer: &Customer, catalog: &Catalog) -> Self {
        let metric = alert.metric_id.and_then(|id| catalog.metrics.get(id));
        Self {
            lago_id: new_id(),
            lago_organization_id: catalog.organization.id,
            lago_alert_id: alert.id,
            lago_subscription_id: crossing.subscription_id,
            lago_wallet_id: alert.wallet_id,
            external_subscription_id: alert.external_subscription_id.clone(),
            subscription_external_id: alert.external_subscription_id.clone(),
            external_customer_id: customer.external_id.clone(),
            customer_external_id: customer.external_id.clone(),
            billable_metric_code: metric.map(|metric| metric.code.clone()),
            alert_type: alert.alert_type,
            alert_code: alert.code.clone(),
            alert_name: alert.name.clone(),
            current_value: Exact(alert.previous_value),
            previous_value: Exact(crossing.from),
            crossed_thresholds: crossing.levels.into_iter().map(Into::into).collect(),
            triggered_at: Seconds(crossing.at),
        }
    }
}
