//! Invoice custom sections.

use crate::domain::custom_section::{CustomSection, CustomSectionInput};
use crate::domain::error::Result;
use crate::store::{self, Tx};

pub async fn create(tx: &mut Tx, input: CustomSectionInput) -> Result<CustomSection> {
    let catalog = store::catalog::lock(tx).await?;
    let section = CustomSection::create(input, &catalog.custom_sections, tx.now)?;
    store::insert(tx, &section).await?;
    Ok(section)
}

pub async fn update(tx: &mut Tx, code: &str, input: CustomSectionInput) -> Result<CustomSection> {
    let catalog = store::catalog::lock(tx).await?;
    let section = catalog.custom_sections.require(code)?.updated(input, &catalog.custom_sections)?;
    store::update(tx, &section).await?;
    Ok(section)
}

pub async fn delete(tx: &mut Tx, code: &str) -> Result<CustomSection> {
    let catalog = store::catalog::lock(tx).await?;
    let section = CustomSection { deleted_at: Some(tx.now), ..catalog.custom_sections.require(code)?.clone() };
    store::update(tx, &section).await?;
    Ok(section)
}
