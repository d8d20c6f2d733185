//! Add-ons.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::tax::TaxView;
use crate::domain::add_on::AddOn;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::money::Cents;
use crate::domain::wire::Seconds;

#[derive(Debug, Serialize, ToSchema)]
pub struct AddOnView {
    lago_id: Uuid,
    name: String,
    invoice_display_name: Option<String>,
    code: String,
    description: Option<String>,
    amount_cents: Cents,
    amount_currency: Currency,
    taxes: Vec<TaxView>,
    created_at: Seconds,
}

impl AddOnView {
    pub fn new(add_on: &AddOn, catalog: &Catalog) -> Self {
        Self {
            lago_id: add_on.id,
            name: add_on.name.clone(),
            invoice_display_name: add_on.invoice_display_name.clone(),
            code: add_on.code.clone(),
            description: add_on.description.clone(),
            amount_cents: add_on.amount_cents,
            amount_currency: add_on.amount_currency,
            taxes: TaxView::all(&add_on.tax_ids, catalog),
            created_at: Seconds(add_on.created_at),
        }
    }
}
