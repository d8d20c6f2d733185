//! Creating tenants, and managing their API keys.

use serde::Deserialize;
use utoipa::ToSchema;

use super::App;
use crate::clock;
use crate::domain::Id;
use crate::domain::billing_entity::BillingEntity;
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Text};
use crate::domain::organization::Organization;
use crate::domain::tenant::{ApiKey, Tenant, new_secret};
use crate::domain::time::parse_instant;
use crate::store::{self, Tx};

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct TenantInput {
    pub name: Text,
    /// Makes a sandbox, whose clock stands still at this instant.
    pub test_clock_at: Text,
}

/// A key with its secret, which is shown this once.
pub struct IssuedKey {
    pub key: ApiKey,
    pub secret: String,
}

pub async fn create(app: &App, input: TenantInput) -> Result<(Organization, IssuedKey)> {
    let (organization, mut tx) = begin(app, input)?;
    let key = insert_with_key(&mut tx, &organization, new_secret()).await?;
    Ok((organization, key))
}

/// Creates the first tenant, if the database has none.
pub async fn create_first(app: &App, name: String, secret: Option<String>) -> Result<Option<IssuedKey>> {
    let (organization, mut tx) = begin(app, TenantInput { name: Text::Present(name), ..TenantInput::default() })?;
    if !store::tenants::is_first(&mut tx).await? {
        return Ok(None);
    }
    insert_with_key(&mut tx, &organization, secret.unwrap_or_else(new_secret)).await.map(Some)
}

fn begin(app: &App, input: TenantInput) -> Result<(Organization, Tx)> {
    let (mut edit, mut name) = (Edit::creating(), String::new());
    edit.text("name", input.name, &mut name);
    edit.max_length("name", Some(&name), 255);
    let test_clock_at = input.test_clock_at.as_str().map(parse_instant);
    edit.reject_if(test_clock_at == Some(None), "test_clock_at", code::INVALID_DATE);
    edit.finish()?;

    let test_clock_at = test_clock_at.flatten();
    let organization = Organization::new(name, test_clock_at.unwrap_or_else(clock::now));
    let tx = app.writing(Tenant { id: organization.id, test_clock_at });
    Ok((organization, tx))
}

async fn insert_with_key(tx: &mut Tx, organization: &Organization, secret: String) -> Result<IssuedKey> {
    store::tenants::insert(tx).await?;
    store::insert(tx, organization).await?;
    store::insert(tx, &BillingEntity::default_of(organization)).await?;
    issue(tx, secret, None).await
}

async fn issue(tx: &mut Tx, secret: String, name: Option<String>) -> Result<IssuedKey> {
    let key = ApiKey::new(&secret, name, clock::now());
    store::insert(tx, &key).await?;
    super::commit(tx).await?;
    Ok(IssuedKey { key, secret })
}

pub async fn create_key(app: &App, organization_id: Id, name: Option<String>) -> Result<IssuedKey> {
    let tenant = store::tenants::by_id(&app.db, organization_id).await?;
    issue(&mut app.writing(tenant), new_secret(), name).await
}

pub async fn list_keys(app: &App, organization_id: Id) -> Result<Vec<ApiKey>> {
    let tenant = store::tenants::by_id(&app.db, organization_id).await?;
    store::tenants::keys(&mut app.reading(tenant)).await
}

pub async fn revoke_key(app: &App, organization_id: Id, key_id: Id) -> Result<ApiKey> {
    let mut tx = app.writing(store::tenants::by_id(&app.db, organization_id).await?);
    let mut key: ApiKey = store::get(&mut tx, key_id).await?;
    key.revoked_at.get_or_insert_with(clock::now);
    store::update(&mut tx, &key).await?;
    super::commit(&mut tx).await?;
    store::tenants::forget_key(&app.db, &key);
    Ok(key)
}
