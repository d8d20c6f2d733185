//! Taxes.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::tax::Tax;
use crate::domain::wire::{Float, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct TaxView {
    lago_id: Uuid,
    name: String,
    code: String,
    rate: Float,
    description: Option<String>,
    applied_to_organization: bool,
    /// Only under `/taxes`.
    #[serde(skip_serializing_if = "Option::is_none")]
    applied_to_billing_entities_codes: Option<Vec<String>>,
    // Lago no longer fills these counts, but its SDKs expect them.
    add_ons_count: u8,
    customers_count: u8,
    plans_count: u8,
    charges_count: u8,
    commitments_count: u8,
    created_at: Seconds,
}

impl TaxView {
    /// A tax by itself, with the billing entities that apply it.
    pub fn new(tax: &Tax, catalog: &Catalog) -> Self {
        let is_applied = |ids: &[Id]| ids.contains(&tax.id);
        let entities = catalog.billing_entities.iter().filter(|entity| is_applied(&entity.tax_ids));
        let mut codes: Vec<String> = entities.map(|entity| entity.code.clone()).collect();
        codes.sort();
        Self {
            applied_to_organization: catalog.default_entity().is_ok_and(|entity| is_applied(&entity.tax_ids)),
            applied_to_billing_entities_codes: Some(codes),
            ..Self::nested(tax)
        }
    }

    /// The taxes that another object lists.
    pub fn all(ids: &[Id], catalog: &Catalog) -> Vec<Self> {
        catalog.taxes.all_of(ids).map(Self::nested).collect()
    }

    fn nested(tax: &Tax) -> Self {
        Self {
            lago_id: tax.id,
            name: tax.name.clone(),
            code: tax.code.clone(),
            rate: Float(tax.rate),
            description: tax.description.clone(),
            applied_to_organization: tax.applied_to_organization,
            applied_to_billing_entities_codes: None,
            add_ons_count: 0,
            customers_count: 0,
            plans_count: 0,
            charges_count: 0,
            commitments_count: 0,
            created_at: Seconds(tax.created_at),
        }
    }
}
