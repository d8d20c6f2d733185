//! The filters of the invoice list, and those that it shares with the credit note list.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use utoipa::IntoParams;

use crate::domain::error::{Error, Result};
use crate::domain::input::{Flag, Integer, List, Nested, Raw, Text};
use crate::domain::time::{Date, parse_with_offset};

/// The words that Lago takes as a status. No invoice of ours is `failed` or `pending`.
const STATUSES: [&str; 5] = ["draft", "finalized", "voided", "failed", "pending"];

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct ListFilter {
    pub external_customer_id: Text,
    pub currency: Text,
    /// On the total, in minor units.
    pub amount_from: Integer,
    pub amount_to: Integer,
    pub issuing_date_from: Text,
    pub issuing_date_to: Text,
    /// Part of the id or number, or of the customer's name, external id or e-mail address.
    pub search_term: Text,
    pub self_billed: Flag,
    pub billing_entity_codes: List<String>,
}

impl ListFilter {
    /// A date that cannot be read is ignored.
    pub fn issuing_dates(&self) -> [Option<Date>; 2] {
        [&self.issuing_date_from, &self.issuing_date_to]
            .map(|text| Some(parse_with_offset(text.as_str()?)?.date_naive()))
    }
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct InvoiceFilter {
    pub status: Raw,
    pub statuses: Raw,
    pub payment_status: Raw,
    pub payment_statuses: Raw,
    pub invoice_type: Raw,
    pub payment_overdue: Flag,
    pub payment_dispute_lost: Flag,
    /// `metadata[key]=value`. With no value, the key must be absent.
    #[param(value_type = String)]
    pub metadata: Nested<BTreeMap<String, Text>>,
}

impl InvoiceFilter {
    pub fn statuses(&self) -> Result<Option<Vec<String>>> {
        let statuses = self.status.words().or_else(|| self.statuses.words());
        if statuses.iter().flatten().all(|word| STATUSES.contains(&word.as_str())) {
            return Ok(statuses);
        }
        Err(Error::invalid("status", format!("must be one of: {} or must be an array", STATUSES.join(", "))))
    }

    pub fn payment_statuses(&self) -> Option<Vec<String>> {
        self.payment_status.words().or_else(|| self.payment_statuses.words())
    }
}

impl Raw {
    /// A filter that may be one word or an array of them.
    pub fn words(&self) -> Option<Vec<String>> {
        let values = self.get().map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice))?;
        let words = values.iter().filter_map(Value::as_str).filter(|word| !word.is_empty());
        Some(words.map(str::to_owned).collect::<Vec<_>>()).filter(|words| !words.is_empty())
    }
}
