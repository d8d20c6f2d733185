//! Creating and updating an alert.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Alert, AlertThreshold, AlertType, Watched};
use crate::domain::catalog::Catalog;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::{Edit, Flag, List, Number, Text};
use crate::domain::money::round;
use crate::domain::named::Named;
use crate::domain::new_id;
use crate::domain::time::Instant;
use crate::domain::wallet::Wallet;

const MAX_THRESHOLDS: usize = 20;

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct AlertInput {
    /// An update ignores it.
    pub alert_type: Text,
    pub code: Text,
    pub name: Text,
    pub billable_metric_code: Text,
    /// At most 20. An update replaces them all.
    pub thresholds: List<AlertThresholdInput>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct AlertThresholdInput {
    pub code: Text,
    pub value: Number,
    /// Makes the value a step, counted from the last of the other thresholds.
    pub recurring: Flag,
}

impl Alert {
    /// `others` are the alerts that the subscription or wallet has.
    pub fn create(input: AlertInput, on: &Watched, others: &[Self], catalog: &Catalog, now: Instant) -> Result<Self> {
        let name = input.alert_type.filled().ok_or_else(|| Error::invalid("alert_type", code::MANDATORY))?;
        let unknown = || Error::invalid("alert_type", AlertType::UNKNOWN);
        let alert_type = AlertType::parse(name).ok_or_else(unknown)?;
        let mut alert = Self { id: new_id(), alert_type, created_at: now, ..Self::default() };
        match on {
            Watched::Wallet(wallet) => {
                (alert.wallet_id, alert.previous_value) =
                    (Some(wallet.id), alert_type.read(wallet).ok_or_else(unknown)?);
            }
            Watched::Subscription { .. } if alert_type.read(&Wallet::default()).is_some() => return Err(unknown()),
            Watched::Subscription { external_id, .. } => alert.external_subscription_id = Some(external_id.clone()),
        }
        alert.edited(Edit::creating(), input, others, catalog)
    }

    pub fn updated(self, input: AlertInput, others: &[Self], catalog: &Catalog) -> Result<Self> {
        self.edited(Edit::updating(), input, others, catalog)
    }

    fn edited(mut self, mut edit: Edit, input: AlertInput, others: &[Self], catalog: &Catalog) -> Result<Self> {
        if edit.is_creating() || !input.thresholds.is_absent() {
            self.thresholds = thresholds(input.thresholds.into_items())?;
        }
        if let Some(code) = input.billable_metric_code.filled().filter(|_| self.alert_type.needs_metric()) {
            self.metric_id = Some(catalog.metrics.require(code)?.id);
        }
        edit.reject_if(self.alert_type.needs_metric() && self.metric_id.is_none(), "billable_metric", code::MANDATORY);
        edit.text("code", input.code, &mut self.code);
        input.name.apply(&mut self.name);
        let others = || others.iter().filter(|other| other.id != self.id);
        edit.reject_if(others().any(|other| other.code == self.code), "code", code::TAKEN);
        edit.finish()?;
        let is_repeated =
            others().any(|other| (other.alert_type, other.metric_id) == (self.alert_type, self.metric_id));
        ensure(!is_repeated, "base", "alert_already_exists").map(|()| self)
    }
}

fn thresholds(inputs: Vec<AlertThresholdInput>) -> Result<Vec<AlertThreshold>> {
    const VALUE: &str = "thresholds:value";
    ensure(!inputs.is_empty(), "thresholds", code::MANDATORY)?;
    ensure(inputs.len() <= MAX_THRESHOLDS, "thresholds", "too_many_thresholds")?;
    let mut thresholds: Vec<AlertThreshold> = Vec::new();
    for input in inputs {
        let sent = input.value.value().ok_or_else(|| Error::invalid(VALUE, code::MANDATORY))?;
        let value = round(sent.map_err(|_| Error::invalid(VALUE, code::INVALID))?, 5);
        let recurring = input.recurring.is_true();
        ensure(!recurring || (value.is_sign_positive() && !value.is_zero()), VALUE, "recurring_value_is_negative")?;
        let is_repeated = thresholds.iter().any(|other| (other.value, other.recurring) == (value, recurring));
        ensure(!is_repeated, "thresholds", "duplicate_threshold_values")?;
        thresholds.push(AlertThreshold { code: input.code.value(), value, recurring });
    }
    Ok(thresholds)
}
