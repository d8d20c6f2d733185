//! The filters of the list of events.

use serde::Deserialize;
use utoipa::IntoParams;

use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Text};
use crate::domain::time::{Instant, parse_instant};

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct EventQuery {
    pub external_subscription_id: Text,
    pub code: Text,
    /// ISO 8601, inclusive.
    pub timestamp_from: Text,
    /// ISO 8601, inclusive.
    pub timestamp_to: Text,
    /// `true` lists from the start of the newest subscription with this external id.
    pub timestamp_from_started_at: Text,
}

#[derive(Debug)]
pub struct EventFilter<'a> {
    pub external_subscription_id: Option<&'a str>,
    pub code: Option<&'a str>,
    pub from: Option<Instant>,
    pub to: Option<Instant>,
}

impl EventQuery {
    pub fn is_from_start(&self) -> bool {
        self.timestamp_from_started_at.as_str() == Some("true")
    }

    pub fn filter(&self) -> Result<EventFilter<'_>> {
        let mut edit = Edit::creating();
        let external_subscription_id = self.external_subscription_id.filled();
        let is_flag = matches!(self.timestamp_from_started_at.filled(), None | Some("true" | "false"));
        edit.reject_if(!is_flag, "timestamp_from_started_at", "must be one of: true, false");
        if self.is_from_start() {
            let (has_bound, is_unnamed) = (self.timestamp_from.filled().is_some(), external_subscription_id.is_none());
            edit.reject_if(has_bound, "timestamp_from", "cannot be used with timestamp_from_started_at");
            edit.reject_if(is_unnamed, "external_subscription_id", "required with timestamp_from_started_at");
        }
        let mut bound = |field: &str, text: &Text| {
            let instant = parse_instant(text.filled()?);
            edit.reject_if(instant.is_none() && !edit.has_rejected(field), field, code::INVALID_DATE);
            instant
        };
        let (from, to) = (bound("timestamp_from", &self.timestamp_from), bound("timestamp_to", &self.timestamp_to));
        edit.finish()?;
        Ok(EventFilter { external_subscription_id, code: self.code.filled(), from, to })
    }
}
