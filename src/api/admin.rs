//! Tenants and their API keys, for whoever holds the admin key.

use super::http::prelude::*;
use crate::domain::organization::Organization;
use crate::domain::tenant::ApiKey;
use crate::domain::wire::Seconds;
use crate::service::tenants::{self, TenantInput};
use crate::store;

pub fn routes() -> Routes {
    routes![create, list, create_key, list_keys, revoke_key]
}

request!(TenantRequest { organization: TenantInput });
answer!(TenantAnswer { organization: TenantView });
page!(TenantPage { organizations: TenantView });
answer!(ApiKeyAnswer { api_key: ApiKeyView });
page!(ApiKeyPage { api_keys: ApiKeyView });

#[derive(Serialize, ToSchema)]
pub struct TenantView {
    lago_id: Uuid,
    name: String,
    /// Only on creation.
    #[serde(skip_serializing_if = "Option::is_none")]
    api_key: Option<String>,
    created_at: Seconds,
}

impl TenantView {
    fn new(organization: Organization, api_key: Option<String>) -> Self {
        Self {
            lago_id: organization.id,
            name: organization.name,
            api_key,
            created_at: Seconds(organization.created_at),
        }
    }
}

#[derive(Default, Deserialize, ToSchema)]
struct ApiKeyRequest {
    #[serde(default)]
    api_key: Nested<ApiKeyInput>,
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(default)]
struct ApiKeyInput {
    name: Text,
}

#[derive(Serialize, ToSchema)]
pub struct ApiKeyView {
    lago_id: Uuid,
    name: Option<String>,
    /// The key itself, only on creation.
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    last_characters: String,
    created_at: Seconds,
    revoked_at: Option<Seconds>,
}

impl ApiKeyView {
    fn new(key: ApiKey, value: Option<String>) -> Self {
        let (created_at, revoked_at) = (Seconds(key.created_at), key.revoked_at.map(Seconds));
        Self { lago_id: key.id, name: key.name, value, last_characters: key.last_characters, created_at, revoked_at }
    }
}

/// Create a tenant, with its default billing entity and an API key.
#[utoipa::path(post, path = "/organizations", request_body = TenantRequest, responses((status = 200, body = TenantAnswer)))]
async fn create(State(app): State<App>, Params(request): Params<TenantRequest>) -> Result<TenantAnswer> {
    let (organization, key) = tenants::create(&app, request.root()?).await?;
    Ok(TenantView::new(organization, Some(key.secret)).into())
}

/// List tenants.
#[utoipa::path(get, path = "/organizations", responses((status = 200, body = TenantPage)))]
async fn list(State(app): State<App>, paging: Paging) -> Result<TenantPage> {
    let organizations = store::tenants::organizations(&app.db).await?;
    Ok(paging.of(organizations).map(|organization| TenantView::new(organization, None)).into())
}

/// Create an API key.
#[utoipa::path(post, path = "/organizations/{lago_id}/api_keys", request_body = ApiKeyRequest, responses((status = 200, body = ApiKeyAnswer)))]
async fn create_key(
    State(app): State<App>,
    Path(id): Path<String>,
    Params(request): Params<ApiKeyRequest>,
) -> Result<ApiKeyAnswer> {
    let issued = tenants::create_key(&app, parse_id(&id), request.api_key.or_empty().name.value()).await?;
    Ok(ApiKeyView::new(issued.key, Some(issued.secret)).into())
}

/// List API keys, revoked ones too.
#[utoipa::path(get, path = "/organizations/{lago_id}/api_keys", responses((status = 200, body = ApiKeyPage)))]
async fn list_keys(State(app): State<App>, Path(id): Path<String>, paging: Paging) -> Result<ApiKeyPage> {
    let keys = tenants::list_keys(&app, parse_id(&id)).await?;
    Ok(paging.of(keys).map(|key| ApiKeyView::new(key, None)).into())
}

/// Revoke an API key.
#[utoipa::path(delete, path = "/organizations/{lago_id}/api_keys/{key_id}", responses((status = 200, body = ApiKeyAnswer)))]
async fn revoke_key(State(app): State<App>, Path((id, key_id)): Path<(String, String)>) -> Result<ApiKeyAnswer> {
    Ok(ApiKeyView::new(tenants::revoke_key(&app, parse_id(&id), parse_id(&key_id)).await?, None).into())
}
