//! The filters of the fee list.

use serde::Deserialize;
use utoipa::IntoParams;

use super::{FeeStatus, FeeType};
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Text};
use crate::domain::named::Named;
use crate::domain::time::parse_instant;

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct FeeFilter {
    pub external_customer_id: Text,
    pub external_subscription_id: Text,
    pub event_transaction_id: Text,
    pub currency: Text,
    pub fee_type: Text,
    pub billable_metric_code: Text,
    pub payment_status: Text,
    pub created_at_from: Text,
    pub created_at_to: Text,
    pub succeeded_at_from: Text,
    pub succeeded_at_to: Text,
    pub failed_at_from: Text,
    pub failed_at_to: Text,
    pub refunded_at_from: Text,
    pub refunded_at_to: Text,
}

impl FeeFilter {
    pub fn validate(&self) -> Result<()> {
        let mut edit = Edit::updating();
        edit.reject_if(
            self.fee_type.filled().is_some_and(|word| FeeType::parse(word).is_none()),
            "fee_type",
            code::INVALID,
        );
        let status = self.payment_status.filled();
        edit.reject_if(status.is_some_and(|word| FeeStatus::parse(word).is_none()), "payment_status", code::INVALID);
        for (field, text) in [
            ("created_at_from", &self.created_at_from),
            ("created_at_to", &self.created_at_to),
            ("succeeded_at_from", &self.succeeded_at_from),
            ("succeeded_at_to", &self.succeeded_at_to),
            ("failed_at_from", &self.failed_at_from),
            ("failed_at_to", &self.failed_at_to),
            ("refunded_at_from", &self.refunded_at_from),
            ("refunded_at_to", &self.refunded_at_to),
        ] {
            edit.reject_if(text.filled().is_some_and(|text| parse_instant(text).is_none()), field, code::INVALID_DATE);
        }
        edit.finish()
    }
}
