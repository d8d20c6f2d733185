//! Entries of the activity log and of the API log.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::error::Result;
use crate::domain::logs::activity::{Activity, ActivitySource};
use crate::domain::logs::api::{API_VERSION, ApiLog};
use crate::domain::wire::{RawObject, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct ActivityView {
    activity_id: Uuid,
    activity_type: String,
    activity_source: ActivitySource,
    /// The object after the action.
    activity_object: RawObject,
    /// `{field: [old, new]}`, for a type that ends in `updated`.
    activity_object_changes: RawObject,
    /// Always null: there are keys, but no users.
    user_email: Option<String>,
    resource_id: Uuid,
    resource_type: String,
    external_customer_id: Option<String>,
    external_subscription_id: Option<String>,
    logged_at: Seconds,
    created_at: Seconds,
}

impl ActivityView {
    pub fn new(entry: Activity) -> Result<Self> {
        Ok(Self {
            activity_id: entry.id,
            activity_type: entry.activity_type,
            activity_source: entry.source,
            activity_object: RawObject::new(entry.object)?,
            activity_object_changes: RawObject::new(entry.changes.unwrap_or_else(|| "{}".to_owned()))?,
            user_email: None,
            resource_id: entry.resource_id,
            resource_type: entry.resource_type,
            external_customer_id: entry.external_customer_id,
            external_subscription_id: entry.external_subscription_id,
            logged_at: Seconds(entry.logged_at),
            created_at: Seconds(entry.logged_at),
        })
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ApiLogView {
    /// The `X-Request-Id` of the answer, if that was a UUID.
    request_id: Uuid,
    /// The `User-Agent`.
    client: String,
    api_version: &'static str,
    http_method: String,
    http_status: i32,
    /// This server's public URL.
    request_origin: String,
    request_path: String,
    /// The parameters of the body, the query and the path.
    request_body: RawObject,
    request_response: RawObject,
    logged_at: Seconds,
    created_at: Seconds,
}

impl ApiLogView {
    pub fn new(entry: ApiLog) -> Result<Self> {
        Ok(Self {
            request_id: entry.request_id,
            client: entry.client.unwrap_or_default(),
            api_version: API_VERSION,
            http_method: entry.method,
            http_status: entry.status,
            request_origin: entry.origin,
            request_path: entry.path,
            request_body: RawObject::new(entry.request)?,
            request_response: RawObject::new(entry.response)?,
            logged_at: Seconds(entry.logged_at),
            created_at: Seconds(entry.logged_at),
        })
    }
}
