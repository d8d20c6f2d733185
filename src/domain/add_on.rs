//! Add-ons: things sold by the piece, on one-off invoices and as fixed charges.

use serde::{Deserialize, Serialize};

use super::Id;
use super::catalog::catalog_entry;
use super::currency::Currency;
use super::money::Cents;
use super::time::Instant;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct AddOn {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub invoice_display_name: Option<String>,
    pub description: Option<String>,
    pub amount_cents: Cents,
    pub amount_currency: Currency,
    pub tax_ids: Vec<Id>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

catalog_entry!(AddOn, "add_on");
