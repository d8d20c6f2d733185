//! The keys that verify webhooks, and the record of their delivery.

use super::http::prelude::*;
use crate::domain::webhook::DeliveryFilter;
use crate::service::webhooks;
use crate::store;
use crate::view::webhook::DeliveryView;

pub fn routes() -> Routes {
    routes![public_key, json_public_key, hmac_key, rotate_hmac_key, list, show, resend]
}

answer!(PublicKeyAnswer { webhook: PublicKeyView });
answer!(HmacKeyAnswer { webhook: HmacKeyView });
answer!(DeliveryAnswer { webhook_delivery: DeliveryView });
page!(DeliveryPage { webhook_deliveries: DeliveryView });

#[derive(Serialize, ToSchema)]
pub(crate) struct PublicKeyView {
    /// PEM text, in Base64.
    public_key: String,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct HmacKeyView {
    hmac_key: String,
}

/// Read the key that verifies JWT signatures: PEM text, in Base64.
#[utoipa::path(get, path = "/webhooks/public_key", responses((status = 200, body = String, content_type = "text/plain")))]
async fn public_key(State(app): State<App>) -> Result<String> {
    webhooks::signing_key(&app).await?.published()
}

/// Read the key that verifies JWT signatures, as JSON.
#[utoipa::path(get, path = "/webhooks/json_public_key", responses((status = 200, body = PublicKeyAnswer)))]
async fn json_public_key(State(app): State<App>) -> Result<PublicKeyAnswer> {
    Ok(PublicKeyView { public_key: webhooks::signing_key(&app).await?.published()? }.into())
}

/// Read the key of HMAC signatures.
#[utoipa::path(get, path = "/webhooks/hmac_key", responses((status = 200, body = HmacKeyAnswer)))]
async fn hmac_key(mut tx: RequestTx) -> Result<HmacKeyAnswer> {
    Ok(HmacKeyView { hmac_key: store::webhooks::hmac_key(&mut tx).await? }.into())
}

/// Replace the key of HMAC signatures. Every attempt from now on uses the new one.
#[utoipa::path(post, path = "/webhooks/hmac_key/rotate", responses((status = 200, body = HmacKeyAnswer)))]
async fn rotate_hmac_key(mut tx: RequestTx) -> Result<HmacKeyAnswer> {
    Ok(HmacKeyView { hmac_key: store::webhooks::rotate_hmac_key(&mut tx).await? }.into())
}

/// List webhook deliveries, newest first.
#[utoipa::path(get, path = "/webhook_deliveries", params(DeliveryFilter), responses((status = 200, body = DeliveryPage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(filter): Params<DeliveryFilter>) -> Result<DeliveryPage> {
    Ok(store::webhooks::list(&mut tx, &filter, paging).await?.try_map(DeliveryView::new)?.into())
}

/// Read a webhook delivery.
#[utoipa::path(get, path = "/webhook_deliveries/{lago_id}", responses((status = 200, body = DeliveryAnswer)))]
async fn show(mut tx: RequestTx, Path(id): Path<String>) -> Result<DeliveryAnswer> {
    Ok(DeliveryView::new(store::webhooks::require(&mut tx, parse_id(&id)).await?)?.into())
}

/// Send a webhook again, with the same body and unique key, and a new series of attempts.
#[utoipa::path(post, path = "/webhook_deliveries/{lago_id}/resend", responses((status = 200, body = DeliveryAnswer)))]
async fn resend(mut tx: RequestTx, Path(id): Path<String>) -> Result<DeliveryAnswer> {
    Ok(DeliveryView::new(webhooks::resend(&mut tx, parse_id(&id)).await?)?.into())
}
