//! Connections to Stripe.

use serde_json::json;

use super::collection::{links, notices};
use super::{App, calls, commit};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::error::Result;
use crate::domain::payment_provider::{PaymentProvider, PaymentProviderInput};
use crate::domain::provider_call::{Call, Chore};
use crate::domain::tenant::Tenant;
use crate::store::{self, Tx};
use crate::stripe::{Client, Failure, Form, Refusal};
use crate::vault::Vault;

pub async fn create(app: &App, tx: &mut Tx, input: PaymentProviderInput) -> Result<PaymentProvider> {
    store::catalog::lock(tx).await?;
    let provider = edited(app, tx, PaymentProvider::blank(tx.now), input).await?;
    store::insert(tx, &provider).await.map(|()| provider)
}

pub async fn update(app: &App, tx: &mut Tx, code: &str, input: PaymentProviderInput) -> Result<PaymentProvider> {
    let old = store::catalog::lock(tx).await?.payment_providers.require(code)?.clone();
    let provider = edited(app, tx, old, input).await?;
    store::update(tx, &provider).await.map(|()| provider)
}

/// Its customers lose their link and their methods. What is under way at Stripe is still seen through.
pub async fn delete(tx: &mut Tx, code: &str) -> Result<PaymentProvider> {
    let mut provider = store::catalog::lock(tx).await?.payment_providers.require(code)?.clone();
    provider.deleted_at = Some(tx.now);
    links::withdraw_all(tx, provider.id).await?;
    drop_webhook(tx, &mut provider).await?;
    store::update(tx, &provider).await.map(|()| provider)
}

async fn edited(
    app: &App,
    tx: &mut Tx,
    mut provider: PaymentProvider,
    input: PaymentProviderInput,
) -> Result<PaymentProvider> {
    provider.edit(&input, &tx.catalog().await?.payment_providers, tx.tenant.is_sandbox())?;
    let vault = vault(app)?;
    if let Some(key) = input.secret_key.filled() {
        provider.secret_key = vault.seal(key, provider.id)?;
    }
    if !input.webhook_secret.is_absent() {
        provider.webhook_secret =
            input.webhook_secret.filled().map(|secret| vault.seal(secret, provider.id)).transpose()?;
        drop_webhook(tx, &mut provider).await?;
    }
    if provider.webhook_secret.is_none() {
        calls::enqueue(tx, provider.id, Call::RegisterWebhook { provider_id: provider.id }).await?;
    }
    Ok(provider)
}

async fn drop_webhook(tx: &mut Tx, provider: &mut PaymentProvider) -> Result<()> {
    let Some(id) = provider.webhook_id.take() else { return Ok(()) };
    calls::enqueue(tx, provider.id, Call::Tidy { provider_id: provider.id, chore: Chore::DeleteWebhook { id } }).await
}

pub fn vault(app: &App) -> Result<Vault> {
    Vault::new(app.settings.encryption_key.as_deref())
}

pub fn client(app: &App, provider: &PaymentProvider) -> Result<Client> {
    Ok(Client::new(&app.settings.stripe, vault(app)?.open(&provider.secret_key, provider.id)?))
}

/// Also for a connection that has been deleted.
pub async fn client_by_id(app: &App, tenant: Tenant, id: Id) -> Result<Client> {
    client(app, app.reading(tenant).catalog().await?.payment_providers.get_even_deleted(id)?)
}

/// Where Stripe sends this connection's events.
pub fn webhook_url(app: &App, tenant: Tenant, provider: &PaymentProvider) -> String {
    format!(
        "{}/webhooks/stripe/{}?{}",
        app.settings.public_url,
        tenant.id,
        Form::default().set("code", &provider.code).0
    )
}

pub async fn register_webhook(app: &App, tenant: Tenant, job_id: Id, id: Id) -> Result<()> {
    let is_waiting = |provider: &PaymentProvider| provider.webhook_secret.is_none() && provider.deleted_at.is_none();
    let provider = app.reading(tenant).catalog().await?.payment_providers.get_even_deleted(id)?.clone();
    if !is_waiting(&provider) {
        return Ok(());
    }
    let url = webhook_url(app, tenant, &provider);
    let answer = client(app, &provider)?.create_webhook(&url, &format!("webhook-{job_id}")).await;

    let mut tx = app.writing(tenant);
    let mut provider = store::catalog::lock(&mut tx).await?.payment_providers.get_even_deleted(id)?.clone();
    match answer {
        Ok(endpoint) if is_waiting(&provider) => {
            provider.webhook_secret = Some(vault(app)?.seal(&endpoint.secret, id)?);
            provider.webhook_id = Some(endpoint.id);
            store::update(&mut tx, &provider).await?;
        }
        Ok(endpoint) if provider.webhook_id.as_ref() == Some(&endpoint.id) => {}
        Ok(endpoint) => {
            drop_webhook(&mut tx, &mut PaymentProvider { webhook_id: Some(endpoint.id), ..provider }).await?
        }
        Err(Failure::Refused(refusal)) => announce_refusal(&mut tx, &provider, &refusal),
        Err(failure) => return Err(failure.into()),
    }
    commit(&mut tx).await
}

fn announce_refusal(tx: &mut Tx, provider: &PaymentProvider, refusal: &Refusal) {
    tracing::warn!(tenant = %tx.tenant.id, provider = %provider.id, "Stripe refused to register the webhook endpoint");
    let payload = json!({
        "lago_payment_provider_id": provider.id,
        "payment_provider_name": provider.name,
        "payment_provider_code": provider.code,
        "source": "stripe",
        "action": "payment_provider.register_webhook",
        "provider_error": notices::provider_error(refusal),
    });
    tx.announce_with(Topic::PaymentProviderError, provider.id, payload);
}
