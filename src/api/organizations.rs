//! The organization that the API key belongs to.

use super::http::prelude::*;
use crate::domain::organization::OrganizationInput;
use crate::service::organizations;
use crate::view::organization::OrganizationView;

pub fn routes() -> Routes {
    routes![show, update]
}

request!(OrganizationRequest { organization: OrganizationInput });
answer!(OrganizationAnswer { organization: OrganizationView });

/// Read the organization.
#[utoipa::path(get, path = "/organizations", responses((status = 200, body = OrganizationAnswer)))]
async fn show(mut tx: RequestTx) -> Result<OrganizationAnswer> {
    Ok(OrganizationView::new(&*tx.catalog().await?).into())
}

/// Update the organization, and with it the default billing entity.
#[utoipa::path(put, path = "/organizations", request_body = OrganizationRequest,
    responses((status = 200, body = OrganizationAnswer)))]
async fn update(mut tx: RequestTx, Params(request): Params<OrganizationRequest>) -> Result<OrganizationAnswer> {
    organizations::update(&mut tx, request.root()?).await?;
    Ok(OrganizationView::with_taxes(&*tx.catalog().await?)?.into())
}
