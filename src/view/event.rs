//! Events, and the explanation of one.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::event::{Billing, Contribution, Event, Explanation, PackedEvent, Reason};
use crate::domain::plan::FilterValues;
use crate::domain::usage::Properties;
use crate::domain::wire::{Exact, Millis, RawObject, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct EventView {
    lago_id: Uuid,
    transaction_id: String,
    /// Always null: an event is bound to no customer.
    lago_customer_id: Option<Uuid>,
    code: String,
    timestamp: Millis,
    precise_total_amount_cents: Option<Exact>,
    #[schema(value_type = Properties)]
    properties: RawObject,
    /// Always null: an event is bound to no subscription.
    lago_subscription_id: Option<Uuid>,
    external_subscription_id: Option<String>,
    created_at: Seconds,
    /// Only on an event that was withdrawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    withdrawn_at: Option<Seconds>,
}

impl From<Event> for EventView {
    fn from(event: Event) -> Self {
        event.pack().into()
    }
}

impl From<PackedEvent> for EventView {
    fn from(event: PackedEvent) -> Self {
        Self {
            lago_id: event.id,
            transaction_id: event.transaction_id,
            lago_customer_id: None,
            code: event.code,
            timestamp: Millis(event.timestamp),
            precise_total_amount_cents: event.precise_total_amount_cents.map(Exact),
            properties: event.properties,
            lago_subscription_id: None,
            external_subscription_id: event.external_subscription_id,
            created_at: Seconds(event.created_at),
            withdrawn_at: event.withdrawn_at.map(Seconds),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ExplanationView {
    event: EventView,
    /// Whether the event counts towards any charge.
    counted: bool,
    /// Why it does not.
    reason: Option<Reason>,
    message: Option<&'static str>,
    lago_subscription_id: Option<Uuid>,
    plan_code: Option<String>,
    /// The usage period that holds the event.
    from_datetime: Option<Seconds>,
    to_datetime: Option<Seconds>,
    charges: Vec<ContributionView>,
}

#[derive(Debug, Serialize, ToSchema)]
struct ContributionView {
    lago_charge_id: Uuid,
    charge_code: String,
    pay_in_advance: bool,
    lago_charge_filter_id: Option<Uuid>,
    #[schema(value_type = Option<Object>)]
    filter_values: Option<FilterValues>,
    grouped_by: BTreeMap<String, Value>,
    status: Billing,
}

impl ExplanationView {
    pub fn new(event: Event, explanation: Explanation) -> Self {
        let view = |Contribution { charge, filter, grouped_by, billing }| ContributionView {
            lago_charge_id: charge.id,
            charge_code: charge.code,
            pay_in_advance: charge.pay_in_advance,
            lago_charge_filter_id: filter.as_ref().map(|filter| filter.id),
            filter_values: filter.map(|filter| filter.values),
            grouped_by,
            status: billing,
        };
        Self {
            event: event.into(),
            counted: explanation.reason.is_none(),
            reason: explanation.reason,
            message: explanation.reason.map(Reason::message),
            lago_subscription_id: explanation.subscription_id,
            plan_code: explanation.plan_code,
            from_datetime: explanation.window.map(|window| Seconds(window.from)),
            to_datetime: explanation.window.map(|window| Seconds(window.to)),
            charges: explanation.contributions.into_iter().map(view).collect(),
        }
    }
}
