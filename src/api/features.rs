//! Features and their privileges.

use super::http::prelude::*;
use crate::domain::feature::FeatureInput;
use crate::service::features;
use crate::view::feature::FeatureView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete, delete_privilege]
}

request!(FeatureRequest { feature: FeatureInput });
answer!(FeatureAnswer { feature: FeatureView });
page!(FeaturePage { features: FeatureView });

#[derive(Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
struct FeatureQuery {
    /// A part of the code, name or description, in any case.
    search_term: Text,
}

/// Create a feature.
#[utoipa::path(post, path = "/features", request_body = FeatureRequest,
    responses((status = 200, body = FeatureAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<FeatureRequest>) -> Result<FeatureAnswer> {
    Ok(FeatureView::new(&features::create(&mut tx, request.root()?).await?).into())
}

/// List features, newest first.
#[utoipa::path(get, path = "/features", params(FeatureQuery), responses((status = 200, body = FeaturePage)))]
async fn list(mut tx: RequestTx, paging: Paging, Params(query): Params<FeatureQuery>) -> Result<FeaturePage> {
    let (catalog, term) = (tx.catalog().await?, query.search_term.filled());
    let found = catalog.features.iter().rev().filter(|feature| term.is_none_or(|term| feature.mentions(term)));
    Ok(paging.of(found).map(FeatureView::new).into())
}

/// Read a feature.
#[utoipa::path(get, path = "/features/{code}", responses((status = 200, body = FeatureAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<FeatureAnswer> {
    Ok(FeatureView::new(tx.catalog().await?.features.require(&code)?).into())
}

/// Update a feature. Privileges that are not listed stay.
#[utoipa::path(put, path = "/features/{code}", request_body = FeatureRequest,
    responses((status = 200, body = FeatureAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<FeatureRequest>,
) -> Result<FeatureAnswer> {
    Ok(FeatureView::new(&features::update(&mut tx, &code, request.root()?).await?).into())
}

/// Delete a feature, which removes it from all plans and subscriptions.
#[utoipa::path(delete, path = "/features/{code}", responses((status = 200, body = FeatureAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<FeatureAnswer> {
    Ok(FeatureView::new(&features::delete(&mut tx, &code).await?).into())
}

/// Delete a privilege, which removes it from all plans and subscriptions.
#[utoipa::path(delete, path = "/features/{code}/privileges/{privilege_code}",
    responses((status = 200, body = FeatureAnswer)))]
async fn delete_privilege(mut tx: RequestTx, Path((code, privilege)): Path<(String, String)>) -> Result<FeatureAnswer> {
    Ok(FeatureView::new(&features::delete_privilege(&mut tx, &code, &privilege).await?).into())
}
