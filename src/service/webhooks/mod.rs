//! Webhook endpoints, their keys, and sending a delivery again. [`Courier`] does the sending.

mod courier;
mod transport;

pub use self::courier::{Courier, busy_endpoints};
use super::App;
use crate::clock;
use crate::domain::Id;
use crate::domain::catalog::{Catalog, Entry};
use crate::domain::error::{Error, Result};
use crate::domain::input::Text;
use crate::domain::webhook::{Delivery, Endpoint, EndpointInput, SigningKey};
use crate::store::{self, Tx};

pub fn endpoint(catalog: &Catalog, id: Id) -> Result<&Endpoint> {
    catalog.webhook_endpoints.get(id).ok_or(Error::NotFound(Endpoint::KIND))
}

pub async fn create(tx: &mut Tx, input: EndpointInput) -> Result<Endpoint> {
    let catalog = store::catalog::lock(tx).await?;
    let created = Endpoint::create(input, &catalog.webhook_endpoints, tx.now)?;
    store::insert(tx, &created).await.map(|()| created)
}

pub async fn update(tx: &mut Tx, id: Id, input: EndpointInput) -> Result<Endpoint> {
    let catalog = store::catalog::lock(tx).await?;
    let updated = endpoint(&catalog, id)?.updated(input, &catalog.webhook_endpoints)?;
    store::update(tx, &updated).await.map(|()| updated)
}

pub async fn delete(tx: &mut Tx, id: Id) -> Result<Endpoint> {
    let catalog = store::catalog::lock(tx).await?;
    let deleted = Endpoint { deleted_at: Some(tx.now), ..endpoint(&catalog, id)?.clone() };
    store::update(tx, &deleted).await.map(|()| deleted)
}

/// The organization's `webhook_url` is that of its oldest endpoint.
pub async fn set_organization_url(tx: &mut Tx, webhook_url: Text) -> Result<Endpoint> {
    let oldest = store::catalog::lock(tx).await?.webhook_endpoints.iter().next().map(|oldest| oldest.id);
    let input = EndpointInput { webhook_url, ..EndpointInput::default() };
    match oldest {
        Some(id) => update(tx, id, input).await,
        None => create(tx, input).await,
    }
}

pub async fn resend(tx: &mut Tx, id: Id) -> Result<Delivery> {
    let mut delivery = store::webhooks::lock(tx, id).await?;
    delivery.resend(clock::now());
    store::update(tx, &delivery).await.map(|()| delivery)
}

/// The caller must hold no connection.
pub async fn signing_key(app: &App) -> Result<SigningKey> {
    SigningKey::from_pkcs8(&store::secrets::get_or_create(&app.db, "webhook_rsa_key", SigningKey::generate).await?)
}
