//! Webhook endpoints and deliveries.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::webhook::{Delivery, DeliveryStatus, Endpoint, SignatureAlgorithm};
use crate::domain::wire::{RawObject, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct EndpointView {
    lago_id: Uuid,
    lago_organization_id: Uuid,
    webhook_url: String,
    signature_algo: SignatureAlgorithm,
    name: Option<String>,
    /// Null stands for every type.
    event_types: Option<Vec<String>>,
    created_at: Seconds,
}

impl EndpointView {
    pub fn new(endpoint: &Endpoint, organization_id: Id) -> Self {
        Self {
            lago_id: endpoint.id,
            lago_organization_id: organization_id,
            webhook_url: endpoint.url.clone(),
            signature_algo: endpoint.signature_algo,
            name: endpoint.name.clone(),
            event_types: endpoint.event_types.clone(),
            created_at: Seconds(endpoint.created_at),
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct DeliveryView {
    /// Also the `X-Lago-Unique-Key`.
    lago_id: Uuid,
    lago_webhook_endpoint_id: Uuid,
    webhook_type: String,
    object_id: Uuid,
    status: DeliveryStatus,
    /// Since the delivery was created or last sent again.
    attempts: u16,
    last_attempt_at: Option<Seconds>,
    /// Of the last attempt. Null if no answer came.
    http_status: Option<u16>,
    /// The beginning of the last answer, or why there was none.
    response: Option<String>,
    next_attempt_at: Option<Seconds>,
    created_at: Seconds,
    payload: RawObject,
}

impl DeliveryView {
    pub fn new(delivery: Delivery) -> Result<Self> {
        let last = delivery.last_attempt;
        Ok(Self {
            lago_id: delivery.id,
            lago_webhook_endpoint_id: delivery.endpoint_id,
            webhook_type: delivery.webhook_type,
            object_id: delivery.object_id,
            status: delivery.status,
            attempts: delivery.attempts,
            last_attempt_at: last.as_ref().map(|attempt| Seconds(attempt.ended_at)),
            http_status: last.as_ref().and_then(|attempt| attempt.http_status),
            response: last.map(|attempt| attempt.response),
            next_attempt_at: delivery.next_attempt_at.map(Seconds),
            created_at: Seconds(delivery.created_at),
            payload: RawObject::new(delivery.payload)?,
        })
    }
}
