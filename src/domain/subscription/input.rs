//! What a request may say about a subscription, and its validation.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::activation::{ActivationRule, ActivationRuleInput};
use super::{Contract, FinalInvoice, Subscription, UnusedTime};
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::SectionChoiceInput;
use crate::domain::error::{Result, code};
use crate::domain::input::{Edit, Field, Flag, List, Nested, Text};
use crate::domain::payment_method::{Means, PaymentChoiceInput};
use crate::domain::plan::PlanOverrides;
use crate::domain::threshold::{UsageThreshold, UsageThresholdInput};
use crate::domain::time::{Instant, parse_with_offset};

/// Creation and update share this. Each ignores the fields that are only for the other.
#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct SubscriptionInput {
    /// On creation. An unknown customer is created.
    pub external_customer_id: Text,
    /// On creation. An id that the customer has already makes the request a replay or a plan change.
    pub external_id: Text,
    /// On creation, in the form of 2022: stands for both external ids.
    pub customer_id: Text,
    /// On creation.
    pub plan_code: Text,
    /// On creation: the billing entity of a customer that the request creates.
    pub billing_entity_code: Text,
    /// On creation: `calendar` or `anniversary`.
    pub billing_time: Text,
    pub plan_overrides: Nested<PlanOverrides>,
    pub name: Text,
    pub subscription_at: Text,
    pub ending_at: Text,
    pub consolidate_invoice: Flag,
    pub purchase_order_number: Text,
    pub progressive_billing_disabled: Flag,
    pub usage_thresholds: List<UsageThresholdInput>,
    pub invoice_custom_section: Nested<SectionChoiceInput>,
    pub payment_method: Nested<PaymentChoiceInput>,
    pub activation_rules: List<ActivationRuleInput>,
    /// On update: `generate` or `skip`.
    pub on_termination_invoice: Text,
    /// On update: `credit`, `refund`, `offset` or `skip`.
    pub on_termination_credit_note: Text,
}

/// The two dates of a request, once they are known to be valid.
#[derive(Debug, Clone, Copy)]
pub struct Dates {
    pub subscription_at: Option<Instant>,
    pub ending_at: Field<Instant>,
}

/// Whom and what a creation names, trimmed. An id that was not sent is empty.
#[derive(Debug, Clone, Copy)]
pub struct ExternalIds<'a> {
    pub customer: &'a str,
    pub subscription: &'a str,
}

impl SubscriptionInput {
    pub fn external_ids(&self) -> ExternalIds<'_> {
        let [customer, subscription] =
            [&self.external_customer_id, &self.external_id].map(|id| id.as_str().unwrap_or_default().trim());
        ExternalIds { customer, subscription }
    }

    pub fn plan_code(&self) -> &str {
        self.plan_code.as_str().unwrap_or_default()
    }

    /// Checks what Lago reports together: dates, payment method and activation rules.
    /// `stored` is the subscription under update.
    pub fn validate(&self, stored: Option<&Subscription>, means: Means, now: Instant) -> Result<Dates> {
        let mut edit = Edit::new(stored.is_none());
        let dates = self.dates(&mut edit, stored, now);
        let is_payable = self.payment_method.get().is_none_or(|method| method.is_valid(means.method_exists));
        edit.reject_if(!is_payable, "payment_method", PaymentChoiceInput::INVALID);
        self.check_activation_rules(&mut edit, stored, means);
        edit.finish().map(|()| dates)
    }

    /// Thresholds go on the subscription or in its overrides, not both.
    pub fn check_thresholds(&self) -> Result<()> {
        let mut edit = Edit::updating();
        let in_overrides =
            self.plan_overrides.get().is_some_and(|overrides| !overrides.usage_thresholds.items().is_empty());
        for field in ["usage_thresholds", "plan_overrides.usage_thresholds"] {
            edit.reject_if(in_overrides && !self.usage_thresholds.items().is_empty(), field, "incompatible_params");
        }
        edit.finish()
    }

    fn dates(&self, edit: &mut Edit, stored: Option<&Subscription>, now: Instant) -> Dates {
        let start = self.subscription_at.as_str().map(parse_with_offset);
        let is_cleared = stored.is_some() && self.subscription_at == Field::Null;
        edit.reject_if(start == Some(None) || is_cleared, "subscription_at", code::INVALID_DATE);

        let end = self.ending_at.clone().blank_as_null().map(|text| parse_with_offset(&text));
        if let Field::Present(end) = end {
            // Each date counts as it is written, in its own offset.
            let stored_start = stored.map_or(now, |stored| stored.subscription_at).date_naive();
            let start_date = start.map_or(Some(stored_start), |start| start.map(|start| start.date_naive()));
            let is_later =
                end.zip(start_date).is_some_and(|(end, start)| end.date_naive() > start.max(now.date_naive()));
            edit.reject_if(!is_later, "ending_at", code::INVALID_DATE);
        }
        Dates {
            subscription_at: start.flatten().map(|start| start.to_utc()),
            ending_at: end.map(|end| end.unwrap_or_default().to_utc()),
        }
    }
}

impl Subscription {
    /// Applies the settings that creation, plan change and update treat alike.
    pub fn configure(&mut self, input: &SubscriptionInput, dates: Dates, now: Instant) {
        dates.ending_at.apply(&mut self.ending_at);
        input.consolidate_invoice.set(&mut self.consolidate_invoice);
        input.progressive_billing_disabled.set(&mut self.progressive_billing_disabled);
        input.purchase_order_number.clone().trimmed().blank_as_null().apply(&mut self.purchase_order_number);
        if let Some(method) = input.payment_method.get() {
            self.payment_method.apply(method);
        }
        if let Some(rules) = &input.activation_rules.0 {
            self.activation_rule = rules.first().map(|rule| ActivationRule::new(rule, now));
        }
    }

    /// Applies the thresholds and custom sections, which even a replay changes.
    pub fn configure_invoices(&mut self, input: &SubscriptionInput, catalog: &Catalog, now: Instant) -> Result<()> {
        if let Some(thresholds) = &input.usage_thresholds.0 {
            self.usage_thresholds = UsageThreshold::parse_all(thresholds, now)?;
        }
        if let Some(sections) = input.invoice_custom_section.get() {
            self.custom_sections.apply(sections, &catalog.custom_sections);
        }
        Ok(())
    }
}

/// What is to happen when a subscription is terminated. `None` keeps what is stored.
#[derive(Debug, Default, Clone, Copy)]
pub struct TerminationOptions {
    invoice: Option<FinalInvoice>,
    unused_time: Option<UnusedTime>,
}

impl TerminationOptions {
    pub fn parse(on_termination_invoice: Text, on_termination_credit_note: Text) -> Result<Self> {
        let (mut edit, mut options) = (Edit::updating(), Self::default());
        edit.optional_choice("on_termination_invoice", on_termination_invoice.blank_as_null(), &mut options.invoice);
        let unused_time = on_termination_credit_note.blank_as_null();
        edit.optional_choice("on_termination_credit_note", unused_time, &mut options.unused_time);
        edit.finish().map(|()| options)
    }

    /// Only a plan paid in advance has unused time.
    pub fn store_in(self, Contract { subscription, plan }: &mut Contract) {
        subscription.on_termination_invoice = self.invoice.unwrap_or(subscription.on_termination_invoice);
        if plan.pay_in_advance {
            subscription.on_termination_credit_note = self.unused_time.or(subscription.on_termination_credit_note);
        }
    }
}
