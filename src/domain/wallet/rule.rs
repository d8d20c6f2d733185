//! A wallet's recurring rule, which tops it up at intervals or when its ongoing balance falls to a threshold.

use rust_decimal::RoundingStrategy;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::top_up::{TransactionTagInput, choose_payment, choose_sections};
use super::{Credits, DECIMALS, Labels, TopUp, TransactionSource, Wallet};
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::{SectionChoice, SectionChoiceInput};
use crate::domain::input::{Edit, Flag, List, Nested, Number, Text};
use crate::domain::money::{Cents, round};
use crate::domain::named::named;
use crate::domain::payment_method::{PaymentChoice, PaymentChoiceInput};
use crate::domain::period::{BillingTime, Cycle, Interval};
use crate::domain::place::Timezone;
use crate::domain::time::{Instant, add_days, parse_instant};
use crate::domain::{Id, new_id};

const FIELD: &str = "recurring_transaction_rules";

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Rule {
    pub id: Id,
    pub trigger: TopUpTrigger,
    pub interval: Option<Interval>,
    pub threshold_credits: Option<Credits>,
    pub method: TopUpMethod,
    pub paid_credits: Credits,
    pub granted_credits: Credits,
    pub target_credits: Option<Credits>,
    /// Whether the gap to the target is granted rather than bought.
    pub grants_target: bool,
    pub ignores_limits: bool,
    pub labels: Labels,
    pub requires_successful_payment: bool,
    pub payment_method: PaymentChoice,
    pub custom_sections: SectionChoice,
    pub started_at: Option<Instant>,
    pub expiration_at: Option<Instant>,
    pub created_at: Instant,
}

named! {
    #[derive(Default)]
    pub enum TopUpTrigger {
        #[default]
        Interval = "interval",
        Threshold = "threshold",
    }
}

named! {
    #[derive(Default)]
    pub enum TopUpMethod {
        #[default]
        Fixed = "fixed",
        Target = "target",
    }
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct RuleInput {
    /// Edits the wallet's rule. Without it, the rule is replaced.
    pub lago_id: Text,
    pub trigger: Text,
    pub interval: Text,
    pub threshold_credits: Number,
    pub method: Text,
    pub paid_credits: Number,
    pub granted_credits: Number,
    pub target_ongoing_balance: Number,
    pub grants_target_top_up: Flag,
    pub ignore_paid_top_up_limits: Flag,
    pub transaction_name: Text,
    pub transaction_metadata: List<TransactionTagInput>,
    pub invoice_requires_successful_payment: Flag,
    pub payment_method: Nested<PaymentChoiceInput>,
    pub invoice_custom_section: Nested<SectionChoiceInput>,
    /// Intervals are counted from here, or else from the wallet's creation.
    pub started_at: Text,
    pub expiration_at: Text,
}

impl RuleInput {
    pub(super) fn names_no_credits(&self) -> bool {
        self.paid_credits.get().is_none() && self.granted_credits.get().is_none()
    }
}

impl Rule {
    fn edit(&mut self, edit: &mut Edit, input: RuleInput, catalog: &Catalog, now: Instant) {
        let most = Cents::MAX.precise();
        let mut credits = |input: Number, least: Credits, mut value: Option<Credits>| {
            edit.optional_decimal("credits", input, least..=most, &mut value);
            value.map(|credits| round(credits, DECIMALS))
        };
        self.paid_credits = credits(input.paid_credits, Credits::ZERO, Some(self.paid_credits)).unwrap_or_default();
        self.granted_credits =
            credits(input.granted_credits, Credits::ZERO, Some(self.granted_credits)).unwrap_or_default();
        self.threshold_credits = credits(input.threshold_credits, -most, self.threshold_credits);
        self.target_credits = credits(input.target_ongoing_balance, -most, self.target_credits);
        edit.choice("trigger", input.trigger, &mut self.trigger);
        edit.optional_choice("interval", input.interval.blank_as_null(), &mut self.interval);
        edit.defaulted_choice("method", input.method.blank_as_null().null_as_absent(), &mut self.method);
        if let Some(text) = input.started_at.blank_as_null().sent() {
            self.started_at = text.as_deref().and_then(parse_instant);
            edit.reject_if(text.is_some() && self.started_at.is_none(), "started_at", "unreadable");
        }
        edit.future_instant("expiration_at", input.expiration_at, now, &mut self.expiration_at);
        input.grants_target_top_up.set(&mut self.grants_target);
        input.ignore_paid_top_up_limits.set(&mut self.ignores_limits);
        input.invoice_requires_successful_payment.set(&mut self.requires_successful_payment);
        self.labels.edit(edit, input.transaction_name, input.transaction_metadata);
        choose_sections(&input.invoice_custom_section, catalog, &mut self.custom_sections);
    }

    /// Whether it has what its trigger and its method need.
    fn is_complete(&self, wallet: &Wallet) -> bool {
        let has_trigger = match self.trigger {
            TopUpTrigger::Interval => self.interval.is_some(),
            TopUpTrigger::Threshold => self.threshold_credits.is_some(),
        };
        let has_amount = match self.method {
            TopUpMethod::Fixed => self.paid_credits.is_zero() || self.may_buy(self.paid_credits, wallet),
            TopUpMethod::Target => self.target_credits.is_some() && self.target_credits >= self.threshold(),
        };
        has_trigger && has_amount
    }

    fn threshold(&self) -> Option<Credits> {
        self.threshold_credits.filter(|_| self.trigger == TopUpTrigger::Threshold)
    }

    fn may_buy(&self, credits: Credits, wallet: &Wallet) -> bool {
        self.ignores_limits || wallet.allows_top_up(wallet.price_of(credits)).is_ok()
    }

    fn top_up(&self, wallet: &Wallet, source: TransactionSource) -> TopUp {
        let gap = self.target_credits.unwrap_or_default().saturating_sub(wallet.ongoing_credits()).max(Credits::ZERO);
        let least = wallet.exact_credits_for(wallet.min_top_up_cents.unwrap_or_default());
        let (paid, granted) = match self.method {
            TopUpMethod::Fixed => (self.paid_credits, self.granted_credits),
            TopUpMethod::Target if self.grants_target => (Credits::ZERO, gap),
            TopUpMethod::Target if gap.is_zero() || self.ignores_limits => (gap, Credits::ZERO),
            TopUpMethod::Target => {
                (gap.max(least.round_dp_with_strategy(DECIMALS, RoundingStrategy::AwayFromZero)), Credits::ZERO)
            }
        };
        let is_dropped = source == TransactionSource::Interval && !paid.is_zero() && !self.may_buy(paid, wallet);
        let (paid, granted) = if is_dropped { Default::default() } else { (paid, granted) };
        TopUp {
            paid,
            granted,
            source,
            labels: self.labels.clone(),
            requires_successful_payment: self.requires_successful_payment,
            custom_sections: self.custom_sections.clone(),
            ..TopUp::default()
        }
    }
}

impl Wallet {
    pub(super) fn edit_rule(&mut self, edit: &mut Edit, mut inputs: Vec<RuleInput>, catalog: &Catalog, now: Instant) {
        edit.reject_if(inputs.len() > 1, FIELD, "invalid_number_of_recurring_rules");
        let Some(input) = inputs.pop().filter(|_| inputs.is_empty()) else {
            self.rule = None;
            return;
        };
        let named = self.active_rule(now).filter(|rule| Some(rule.id) == input.lago_id.id()).cloned();
        let mut own = Edit::new(named.is_none());
        let mut rule = named.unwrap_or_else(|| Rule {
            id: new_id(),
            requires_successful_payment: self.requires_successful_payment,
            created_at: now,
            ..Rule::default()
        });
        choose_payment(edit, &input.payment_method, &mut rule.payment_method);
        let lacks_interval = own.is_creating() && input.interval.is_absent();
        rule.edit(&mut own, input, catalog, now);
        edit.reject_if(own.finish().is_err() || !rule.is_complete(self), FIELD, "invalid_recurring_rule");
        // Lago shows this on a threshold rule that an update made.
        if lacks_interval && !edit.is_creating() {
            rule.interval = Some(Interval::Weekly);
        }
        self.rule = Some(rule);
    }

    pub fn active_rule(&self, now: Instant) -> Option<&Rule> {
        self.rule.as_ref().filter(|rule| self.is_active() && rule.expiration_at.is_none_or(|end| now < end))
    }

    pub fn has_threshold_rule(&self, now: Instant) -> bool {
        self.active_rule(now).and_then(Rule::threshold).is_some()
    }

    /// The start of the next local anniversary, today included, on which an interval rule is to run.
    pub(super) fn next_interval(&self, timezone: Timezone, now: Instant) -> Option<Instant> {
        let rule = self.active_rule(now).filter(|rule| rule.trigger == TopUpTrigger::Interval)?;
        let start = rule.started_at.unwrap_or(self.created_at);
        let cycle = Cycle::new(rule.interval?, BillingTime::Anniversary, start, timezone);
        let done_through = timezone.date(self.created_at).max(self.last_interval_on.unwrap_or_default());
        let eve = add_days(timezone.date(start.max(now)), -1).max(done_through);
        Some(cycle.on(eve).next_start().max(start))
    }

    /// The interval top-up that has come due, which is hereby noted as done.
    pub fn take_interval_top_up(&mut self, timezone: Timezone, now: Instant) -> Option<TopUp> {
        self.next_interval(timezone, now).filter(|instant| *instant <= now)?;
        self.last_interval_on = Some(timezone.date(now));
        Some(self.active_rule(now)?.top_up(self, TransactionSource::Interval))
    }

    /// The top-up for an ongoing balance that is at its threshold even with the `pending` purchases.
    pub fn threshold_top_up(&self, pending: Credits, now: Instant) -> Option<TopUp> {
        let (rule, expected) = (self.active_rule(now)?, self.ongoing_credits().saturating_add(pending));
        let is_on_target = rule.method == TopUpMethod::Target && Some(expected) >= rule.target_credits;
        (expected <= rule.threshold()? && !is_on_target).then(|| rule.top_up(self, TransactionSource::Threshold))
    }
}
