//! Invoice custom sections.

use super::http::prelude::*;
use crate::domain::custom_section::{CustomSection, CustomSectionInput};
use crate::service::custom_sections;
use crate::view::custom_section::CustomSectionView;

pub fn routes() -> Routes {
    routes![create, list, show, update, delete]
}

request!(CustomSectionRequest { invoice_custom_section: CustomSectionInput });
answer!(CustomSectionAnswer { invoice_custom_section: CustomSectionView });
page!(CustomSectionPage { invoice_custom_sections: CustomSectionView });

async fn answer(tx: &mut RequestTx, section: &CustomSection) -> Result<CustomSectionAnswer> {
    Ok(CustomSectionView::new(section, &*tx.catalog().await?).into())
}

/// Create an invoice custom section.
#[utoipa::path(post, path = "/invoice_custom_sections", request_body = CustomSectionRequest,
    responses((status = 200, body = CustomSectionAnswer)))]
async fn create(mut tx: RequestTx, Params(request): Params<CustomSectionRequest>) -> Result<CustomSectionAnswer> {
    let section = custom_sections::create(&mut tx, request.root()?).await?;
    answer(&mut tx, &section).await
}

/// List invoice custom sections, newest first.
#[utoipa::path(get, path = "/invoice_custom_sections", responses((status = 200, body = CustomSectionPage)))]
async fn list(mut tx: RequestTx, paging: Paging) -> Result<CustomSectionPage> {
    let catalog = tx.catalog().await?;
    Ok(paging.of(catalog.custom_sections.iter().rev()).map(|section| CustomSectionView::new(section, &catalog)).into())
}

/// Read an invoice custom section.
#[utoipa::path(get, path = "/invoice_custom_sections/{code}", responses((status = 200, body = CustomSectionAnswer)))]
async fn show(mut tx: RequestTx, Path(code): Path<String>) -> Result<CustomSectionAnswer> {
    let catalog = tx.catalog().await?;
    Ok(CustomSectionView::new(catalog.custom_sections.require(&code)?, &catalog).into())
}

/// Update an invoice custom section. Issued invoices keep their copy.
#[utoipa::path(put, path = "/invoice_custom_sections/{code}", request_body = CustomSectionRequest,
    responses((status = 200, body = CustomSectionAnswer)))]
async fn update(
    mut tx: RequestTx,
    Path(code): Path<String>,
    Params(request): Params<CustomSectionRequest>,
) -> Result<CustomSectionAnswer> {
    let section = custom_sections::update(&mut tx, &code, request.root()?).await?;
    answer(&mut tx, &section).await
}

/// Delete an invoice custom section, which removes it from every selection.
#[utoipa::path(delete, path = "/invoice_custom_sections/{code}",
    responses((status = 200, body = CustomSectionAnswer)))]
async fn delete(mut tx: RequestTx, Path(code): Path<String>) -> Result<CustomSectionAnswer> {
    let section = custom_sections::delete(&mut tx, &code).await?;
    answer(&mut tx, &section).await
}
