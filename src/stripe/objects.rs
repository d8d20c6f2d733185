//! The parts of Stripe's objects that we read.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::Refusal;
use crate::domain::Id;
use crate::domain::credit_note::RefundStatus;
use crate::domain::payable::PayableId;
use crate::domain::payment::PaymentState;

#[derive(Debug, Default, Deserialize)]
pub struct Metadata(Option<BTreeMap<String, String>>);

impl Metadata {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.as_ref()?.get(key).map(String::as_str)
    }

    pub fn id(&self, key: &str) -> Option<Id> {
        self.get(key)?.parse().ok()
    }
}

#[derive(Deserialize)]
pub(super) struct List<T> {
    pub data: Vec<T>,
    #[serde(default)]
    pub has_more: bool,
}

/// Stripe's customer.
#[derive(Debug, Deserialize)]
pub struct Account {
    pub id: String,
    invoice_settings: Option<InvoiceSettings>,
    default_source: Option<String>,
}

#[derive(Debug, Deserialize)]
struct InvoiceSettings {
    default_payment_method: Option<String>,
}

impl Account {
    pub fn default_method(self) -> Option<String> {
        self.invoice_settings.and_then(|settings| settings.default_payment_method).or(self.default_source)
    }
}

#[derive(Debug, Deserialize)]
pub struct Method {
    pub id: String,
    pub r#type: Option<String>,
    pub customer: Option<String>,
    #[serde(default)]
    pub created: i64,
}

#[derive(Debug, Deserialize)]
pub struct Intent {
    pub id: String,
    pub status: String,
    pub amount: i64,
    pub currency: String,
    #[serde(default)]
    pub amount_capturable: i64,
    pub customer: Option<String>,
    pub next_action: Option<Value>,
    last_payment_error: Option<PaymentError>,
    #[serde(default)]
    pub metadata: Metadata,
}

#[derive(Debug, Deserialize)]
struct PaymentError {
    code: Option<String>,
    message: Option<String>,
}

impl Intent {
    pub fn state(&self) -> PaymentState {
        match self.status.as_str() {
            "succeeded" => PaymentState::Succeeded,
            "canceled" | "requires_payment_method" => PaymentState::Failed,
            _ => PaymentState::Processing,
        }
    }

    /// It exists, but its confirmation has not come to anything yet.
    pub fn is_undecided(&self) -> bool {
        let is_unconfirmed = matches!(self.status.as_str(), "requires_payment_method" | "requires_confirmation");
        is_unconfirmed && self.last_payment_error.is_none()
    }

    /// Why a failed intent was declined.
    pub fn refusal(&self) -> Option<Refusal> {
        let error = self.last_payment_error.as_ref().filter(|_| self.state() == PaymentState::Failed)?;
        Some(Refusal { code: error.code.clone(), ..Refusal::saying(error.message.clone().unwrap_or_default()) })
    }

    /// What its metadata says that it pays.
    pub fn payable(&self) -> Option<PayableId> {
        match self.metadata.get("lago_payable_type") {
            Some("PaymentRequest") => self.metadata.id("lago_payable_id").map(PayableId::Request),
            _ => self.metadata.id("lago_invoice_id").map(PayableId::Invoice),
        }
    }
}

#[derive(Debug, Deserialize)]
pub struct ProviderRefund {
    pub id: String,
    status: Option<String>,
    #[serde(default)]
    metadata: Metadata,
}

impl ProviderRefund {
    pub fn status(&self) -> RefundStatus {
        match self.status.as_deref() {
            Some("succeeded") => RefundStatus::Succeeded,
            Some("failed" | "canceled") => RefundStatus::Failed,
            _ => RefundStatus::Pending,
        }
    }

    /// The id of our refund.
    pub fn own_id(&self) -> Option<Id> {
        self.metadata.id("lago_credit_note_id").or(self.metadata.id("lago_payment_id"))
    }
}

/// A Checkout session.
#[derive(Debug, Deserialize)]
pub struct Session {
    pub id: String,
    pub url: String,
}

/// What has become of a Checkout session.
#[derive(Debug, Deserialize)]
pub struct Checkout {
    status: Option<String>,
    payment_intent: Option<String>,
}

impl Checkout {
    /// The intent, once the customer has been through the page.
    pub fn completed_intent(self) -> Option<String> {
        self.payment_intent.filter(|_| self.status.as_deref() == Some("complete"))
    }
}

/// The bank accounts into which a customer can pay.
#[derive(Debug, Deserialize)]
pub struct Funding {
    bank_transfer: BankTransfer,
}

#[derive(Debug, Deserialize)]
struct BankTransfer {
    /// Each has its details under the key that its `type` names.
    financial_addresses: Vec<Value>,
}

impl Funding {
    /// A line for each detail, and a blank one between accounts.
    pub fn text(&self) -> String {
        const LABELS: [(&str, &str); 13] = [
            ("account_holder_name", "Account holder"),
            ("bank_name", "Bank"),
            ("bank_code", "Bank code"),
            ("branch_name", "Branch"),
            ("branch_code", "Branch code"),
            ("routing_number", "Routing number"),
            ("sort_code", "Sort code"),
            ("account_type", "Account type"),
            ("account_number", "Account number"),
            ("clabe", "CLABE"),
            ("iban", "IBAN"),
            ("bic", "BIC"),
            ("swift_code", "SWIFT"),
        ];
        let account = |address: &Value| {
            let details = address.get(address.get("type")?.as_str()?)?;
            let line = |(key, label): &(&str, &str)| Some(format!("{label}: {}", details.get(*key)?.as_str()?));
            Some(LABELS.iter().filter_map(line).collect::<Vec<_>>().join("\n"))
        };
        self.bank_transfer.financial_addresses.iter().filter_map(account).collect::<Vec<_>>().join("\n\n")
    }
}

#[derive(Debug, Deserialize)]
pub struct Dispute {
    pub status: String,
    pub reason: Option<String>,
    pub payment_intent: Option<String>,
}

#[derive(Deserialize)]
pub struct WebhookEndpoint {
    pub id: String,
    pub secret: String,
}
