//! Who issues invoices, and on which terms: the settings that an organization and a billing entity both have.

use serde::{Deserialize, Serialize};

use super::Id;
use super::address::Address;
use super::currency::Currency;
use super::named::named;
use super::place::{Locale, Timezone};

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Issuer {
    pub address: Address,
    pub email: Option<String>,
    pub legal_name: Option<String>,
    pub legal_number: Option<String>,
    pub tax_identification_number: Option<String>,
    pub default_currency: Currency,
    pub timezone: Timezone,
    pub document_locale: Locale,
    pub document_numbering: Numbering,
    pub document_number_prefix: String,
    /// In days.
    pub net_payment_term: i64,
    /// In days.
    pub invoice_grace_period: i64,
    pub invoice_footer: Option<String>,
    pub finalize_zero_amount_invoice: bool,
}

impl Issuer {
    pub fn new(name: &str, id: Id) -> Self {
        let (initials, id) = (name.chars().take(3).collect::<String>(), id.as_u128() & 0xffff);
        Self {
            document_number_prefix: format!("{initials}-{id:04x}").to_uppercase(),
            finalize_zero_amount_invoice: true,
            ..Self::default()
        }
    }
}

named! {
    #[derive(Default)]
    pub enum Numbering {
        #[default]
        PerCustomer = "per_customer",
        PerBillingEntity = "per_billing_entity",
    }
}

named! {
    /// The day that a periodic invoice is dated from.
    #[derive(Default)]
    pub enum IssuingAnchor {
        #[default]
        NextPeriodStart = "next_period_start",
        CurrentPeriodEnd = "current_period_end",
    }
}

named! {
    /// Whether a grace period moves a periodic invoice's date.
    #[derive(Default)]
    pub enum IssuingAdjustment {
        #[default]
        AlignWithFinalization = "align_with_finalization_date",
        KeepAnchor = "keep_anchor",
    }
}
