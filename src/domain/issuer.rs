//! Who issues invoices, and on which terms: the settings that an organization and a billing entity both have.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::address::{Address, AddressInput};
use super::currency::Currency;
use super::error::code;
use super::input::{Edit, Flag, Integer, List, Text};
use super::named::{Named, named};
use super::place::{Locale, Timezone};
use super::{Id, email};

/// The lengths that a payment term or grace period can have.
pub const DAYS: RangeInclusive<i64> = 0..=36_500;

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
    pub email_settings: Vec<EmailSetting>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct IssuerInput {
    #[serde(flatten)]
    pub address: AddressInput,
    /// One address, or several separated by commas.
    pub email: Text,
    pub legal_name: Text,
    pub legal_number: Text,
    pub tax_identification_number: Text,
    pub default_currency: Text,
    pub timezone: Text,
    /// 1 to 10 characters.
    pub document_number_prefix: Text,
    /// In days.
    pub net_payment_term: Integer,
    pub finalize_zero_amount_invoice: Flag,
    /// Stored and returned. No e-mail is sent.
    pub email_settings: List<String>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct IssuerBillingInput {
    pub invoice_footer: Text,
    /// In days.
    pub invoice_grace_period: Integer,
    pub document_locale: Text,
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

    /// Every setting has a default, so the edit must be an update.
    pub fn apply(&mut self, edit: &mut Edit, input: IssuerInput, billing: IssuerBillingInput) {
        self.address.apply(edit, "country", input.address);
        email::apply(edit, input.email, &mut self.email);
        input.legal_name.apply(&mut self.legal_name);
        input.legal_number.apply(&mut self.legal_number);
        input.tax_identification_number.apply(&mut self.tax_identification_number);
        edit.choice("default_currency", input.default_currency, &mut self.default_currency);
        edit.choice("timezone", input.timezone, &mut self.timezone);
        edit.integer("net_payment_term", input.net_payment_term, DAYS, &mut self.net_payment_term);
        edit.reject_if(edit.lacks(&input.finalize_zero_amount_invoice), "finalize_zero_amount_invoice", code::INVALID);
        input.finalize_zero_amount_invoice.set(&mut self.finalize_zero_amount_invoice);
        if let Some(prefix) = input.document_number_prefix.uppercased().sent() {
            self.document_number_prefix = prefix.unwrap_or_default();
            edit.reject_if(self.document_number_prefix.is_empty(), "document_number_prefix", code::TOO_SHORT);
            edit.max_length("document_number_prefix", Some(&self.document_number_prefix), 10);
        }
        if let Some(words) = input.email_settings.0 {
            self.email_settings = words.iter().filter_map(|word| EmailSetting::parse(word)).collect();
            edit.reject_if(self.email_settings.len() < words.len(), "email_settings", "unsupported_value");
        }

        edit.max_length("invoice_footer", billing.invoice_footer.as_str(), 600);
        billing.invoice_footer.apply(&mut self.invoice_footer);
        edit.integer("invoice_grace_period", billing.invoice_grace_period, DAYS, &mut self.invoice_grace_period);
        edit.choice("document_locale", billing.document_locale, &mut self.document_locale);
    }
}

named! {
    pub enum EmailSetting {
        InvoiceFinalized = "invoice.finalized",
        CreditNoteCreated = "credit_note.created",
        PaymentReceiptCreated = "payment_receipt.created",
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
