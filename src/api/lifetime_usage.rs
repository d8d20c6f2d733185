//! A subscription's lifetime usage.

use super::http::prelude::*;
use crate::domain::input::Integer;
use crate::service::lifetime_usage;
use crate::view::lifetime_usage::LifetimeUsageView;

pub fn routes() -> Routes {
    routes![show, update]
}

request!(LifetimeUsageRequest { lifetime_usage: LifetimeUsageInput });
answer!(LifetimeUsageAnswer { lifetime_usage: LifetimeUsageView });

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct LifetimeUsageInput {
    /// Usage from before the subscription was billed here.
    external_historical_usage_amount_cents: Integer,
}

/// Read a subscription's lifetime usage.
#[utoipa::path(get, path = "/subscriptions/{external_id}/lifetime_usage", responses((status = 200, body = LifetimeUsageAnswer)))]
async fn show(mut tx: RequestTx, Path(external_id): Path<String>) -> Result<LifetimeUsageAnswer> {
    Ok(lifetime_usage::read(&mut tx, &external_id).await?.into())
}

/// Set a subscription's historical usage.
#[utoipa::path(
    put, path = "/subscriptions/{external_id}/lifetime_usage",
    request_body = LifetimeUsageRequest, responses((status = 200, body = LifetimeUsageAnswer)),
)]
async fn update(
    mut tx: RequestTx,
    Path(external_id): Path<String>,
    Params(request): Params<LifetimeUsageRequest>,
) -> Result<LifetimeUsageAnswer> {
    lifetime_usage::set_historical(&mut tx, &external_id, request.root()?.external_historical_usage_amount_cents)
        .await?;
    show(tx, Path(external_id)).await
}
