//! The payment rule: a subscription that starts only once its first invoice is paid.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Contract, Status, Subscription, SubscriptionInput};
use crate::domain::input::{Edit, Raw, Text};
use crate::domain::named::named;
use crate::domain::payment_method::{Collection, Means, PaymentChoiceInput};
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

/// A hundred years. A longer timeout is never reached.
const LONGEST_TIMEOUT_HOURS: u64 = 876_000;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct ActivationRule {
    pub id: Id,
    /// 0 never expires.
    pub timeout_hours: u64,
    pub status: RuleStatus,
    pub expires_at: Option<Instant>,
    /// The invoice that it waits for.
    pub invoice_id: Option<Id>,
    /// The end of the period that the invoice opens.
    pub billed_until: Option<Instant>,
    pub created_at: Instant,
    pub updated_at: Instant,
}

named! {
    pub enum RuleStatus {
        Inactive = "inactive",
        Pending = "pending",
        Satisfied = "satisfied",
        Failed = "failed",
        Expired = "expired",
        NotApplicable = "not_applicable",
    }
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ActivationRuleInput {
    /// Only `payment`.
    pub r#type: Text,
    /// An integer. 0, the default, never expires.
    pub timeout_hours: Raw,
}

impl ActivationRule {
    pub(super) fn new(input: &ActivationRuleInput, now: Instant) -> Self {
        Self {
            id: new_id(),
            timeout_hours: input.timeout_hours.get().and_then(|hours| hours.as_u64()).unwrap_or_default(),
            status: RuleStatus::Inactive,
            expires_at: None,
            invoice_id: None,
            billed_until: None,
            created_at: now,
            updated_at: now,
        }
    }

    pub fn cancellation_reason(&self) -> Option<&'static str> {
        match self.status {
            RuleStatus::Failed => Some("payment_failed"),
            RuleStatus::Expired => Some("timeout"),
            _ => None,
        }
    }
}

impl Subscription {
    /// Whether it has a rule that has not been looked at yet.
    pub fn is_gated(&self) -> bool {
        self.activation_rule.is_some_and(|rule| rule.status == RuleStatus::Inactive)
    }

    /// Whether the rule's invoice has billed what a start at this instant would.
    pub fn is_start_billed(&self, now: Instant) -> bool {
        self.activation_rule.is_some_and(|rule| rule.billed_until >= Some(now))
    }

    /// When an incomplete subscription gives up waiting.
    pub fn expiry(&self) -> Option<Instant> {
        self.activation_rule.filter(|_| self.status == Status::Incomplete)?.expires_at
    }

    pub fn set_rule_status(&mut self, status: RuleStatus, now: Instant) {
        if let Some(rule) = &mut self.activation_rule {
            (rule.status, rule.updated_at) = (status, now);
        }
    }

    pub fn note_rule_invoice(&mut self, invoice_id: Id, billed_until: Instant) {
        if let Some(rule) = &mut self.activation_rule {
            (rule.invoice_id, rule.billed_until) = (Some(invoice_id), Some(billed_until));
        }
    }

    pub fn await_payment(&mut self, now: Instant) {
        self.status = Status::Incomplete;
        self.set_rule_status(RuleStatus::Pending, now);
        if let Some(rule) = self.activation_rule.as_mut().filter(|rule| rule.timeout_hours > 0) {
            let timeout = TimeDelta::hours(rule.timeout_hours.min(LONGEST_TIMEOUT_HOURS).cast_signed());
            rule.expires_at = now.checked_add_signed(timeout);
        }
    }
}

impl Contract {
    pub fn owes_up_front(&self, now: Instant) -> bool {
        (self.plan.pay_in_advance && !self.is_in_trial(now)) || self.plan.has_fixed_charge_in_advance()
    }
}

impl SubscriptionInput {
    pub(super) fn check_activation_rules(&self, edit: &mut Edit, stored: Option<&Subscription>, means: Means) {
        let Some(rules) = &self.activation_rules.0 else { return };
        if stored.is_some_and(|stored| stored.status != Status::Pending) {
            return edit.reject("activation_rules", "subscription_not_pending");
        }
        let (payments, others): (Vec<_>, Vec<_>) =
            rules.iter().partition(|rule| rule.r#type.as_str() == Some("payment"));
        edit.reject_if(!others.is_empty(), "activation_rules", "invalid_type");
        edit.reject_if(payments.len() > 1, "activation_rules", "duplicated_type");
        for rule in payments {
            let is_hours = rule.timeout_hours.get().is_none_or(|hours| hours.is_u64());
            edit.reject_if(!is_hours, "timeout_hours", "value_must_be_positive_or_zero");
            if let Some(reason) = self.why_unpayable(stored, means) {
                edit.reject_again("customer", reason);
            }
        }
    }

    fn why_unpayable(&self, stored: Option<&Subscription>, means: Means) -> Option<&'static str> {
        let (sent, stored) = (self.payment_method.get(), stored.map(|stored| stored.payment_method));
        let names_method = sent.is_some_and(|sent| sent.payment_method_id.filled().is_some());
        let keeps_method = sent.is_none() && stored.is_some_and(|stored| stored.payment_method_id.is_some());
        match sent.and_then(PaymentChoiceInput::collection).or(stored.map(|stored| stored.payment_method_type)) {
            None if !means.has_provider => Some("no_linked_payment_provider"),
            None if !names_method => None,
            Some(Collection::Manual) => Some("manual_payment_method_invalid_for_payment_activation_rules"),
            _ if names_method => (!means.owns_method).then_some("payment_method_not_found"),
            _ => (!means.has_default && !keeps_method).then_some("no_default_payment_method"),
        }
    }
}
