//! Creating and updating a wallet.

use rust_decimal::dec;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::rule::RuleInput;
use super::top_up::{TransactionTagInput, choose_payment, choose_sections, read_priority};
use super::{DECIMALS, LAST_PRIORITY, TopUp, TopUpInput, TopUpMethod, Wallet};
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::SectionChoiceInput;
use crate::domain::customer::Customer;
use crate::domain::error::{Result, code, ensure};
use crate::domain::fee::FeeType;
use crate::domain::input::{Edit, Flag, Integer, List, Nested, Number, Raw, Text};
use crate::domain::metadata::{MetadataEdit, MetadataInput};
use crate::domain::money::{Major, round};
use crate::domain::named::Named;
use crate::domain::payment_method::PaymentChoiceInput;
use crate::domain::time::Instant;
use crate::domain::{new_id, slug};

const RATES: std::ops::RangeInclusive<Major> = dec!(0.00001)..=dec!(1_000_000_000_000);

/// An update ignores the customer, the currency, the rate and what concerns the initial credits.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct WalletInput {
    pub external_customer_id: Text,
    /// Must exist. The wallet belongs to the customer's billing entity.
    pub billing_entity_code: Text,
    pub name: Text,
    /// By default made from the name.
    pub code: Text,
    /// From 1 to 50. The lowest pays first.
    pub priority: Integer,
    /// By default the customer's.
    pub currency: Text,
    /// The price of one credit.
    pub rate_amount: Number,
    pub expiration_at: Text,
    pub applies_to: Nested<WalletLimitsInput>,
    pub paid_top_up_min_amount_cents: Integer,
    pub paid_top_up_max_amount_cents: Integer,
    pub invoice_requires_successful_payment: Flag,
    pub payment_method: Nested<PaymentChoiceInput>,
    pub invoice_custom_section: Nested<SectionChoiceInput>,
    /// At most one.
    pub recurring_transaction_rules: List<RuleInput>,
    pub metadata: Nested<MetadataInput>,
    /// A decimal in a string.
    pub paid_credits: Raw,
    /// A decimal in a string.
    pub granted_credits: Raw,
    pub transaction_name: Text,
    pub transaction_metadata: List<TransactionTagInput>,
    pub transaction_priority: Integer,
    pub ignore_paid_top_up_limits_on_creation: Flag,
}

/// The wallet pays a fee that is of one of the types, or that is a charge on one of the metrics.
#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct WalletLimitsInput {
    pub fee_types: List<String>,
    pub billable_metric_codes: List<String>,
}

#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct WalletFilter {
    pub external_customer_id: Text,
    pub currency: Text,
    pub billing_entity_codes: List<String>,
}

impl WalletInput {
    /// The wallet's own and its rules'.
    pub fn payment_choices(&self) -> Vec<PaymentChoiceInput> {
        let of_rules = self.recurring_transaction_rules.items().iter().map(|rule| &rule.payment_method);
        of_rules.chain([&self.payment_method]).filter_map(Nested::get).cloned().collect()
    }
}

impl WalletInput {
    fn initial_credits(&self) -> TopUpInput {
        TopUpInput {
            paid_credits: self.paid_credits.clone(),
            granted_credits: self.granted_credits.clone(),
            name: self.transaction_name.clone(),
            metadata: self.transaction_metadata.clone(),
            priority: self.transaction_priority,
            ignore_paid_top_up_limits: self.ignore_paid_top_up_limits_on_creation,
            ..TopUpInput::default()
        }
    }
}

impl Wallet {
    /// An empty wallet and its initial credits. `others` are the customer's active wallets.
    pub fn create(
        input: WalletInput,
        customer: &Customer,
        others: &[Self],
        catalog: &Catalog,
        now: Instant,
    ) -> Result<(Self, TopUp)> {
        ensure(others.len() < Self::MAX_ACTIVE, "customer", "wallet_limit_reached")?;
        let mut wallet = Self {
            id: new_id(),
            customer_id: customer.id,
            code: free_code(input.name.as_str(), others, now),
            priority: LAST_PRIORITY,
            rate: Major::ONE,
            created_at: now,
            ..Self::default()
        };
        let mut edit = Edit::creating();
        let currency = input.currency.filled().or(customer.currency.map(Named::name));
        edit.choice("currency", currency.map_or(Text::Null, |code| Text::Present(code.into())), &mut wallet.currency);
        let rate = input.rate_amount.map(|rate| rate.map(|rate| round(rate, DECIMALS)));
        edit.decimal("rate_amount", rate, RATES, &mut wallet.rate);

        customer.check_entity(input.billing_entity_code.filled(), catalog)?;
        let initial = input.initial_credits();
        let inherits = input.recurring_transaction_rules.items().iter().all(RuleInput::names_no_credits);
        let mut wallet = wallet.edited(edit, input, others, catalog, now)?;
        let initial = initial.top_up(&wallet, catalog)?;
        if let Some(rule) = wallet.rule.as_mut().filter(|rule| inherits && rule.method == TopUpMethod::Fixed) {
            (rule.paid_credits, rule.granted_credits) = (initial.paid, initial.granted);
        }
        Ok((wallet, initial))
    }

    pub fn updated(&self, input: WalletInput, others: &[Self], catalog: &Catalog, now: Instant) -> Result<Self> {
        self.clone().edited(Edit::updating(), input, others, catalog, now)
    }

    fn edited(
        mut self,
        mut edit: Edit,
        input: WalletInput,
        others: &[Self],
        catalog: &Catalog,
        now: Instant,
    ) -> Result<Self> {
        catalog.entity_or_default(input.billing_entity_code.filled())?;
        input.name.apply(&mut self.name);
        input.code.blank_as_null().set(&mut self.code);
        let is_taken = self.is_active() && others.iter().any(|other| other.code == self.code && other.id != self.id);
        edit.reject_if(is_taken, "code", code::TAKEN);
        self.priority = read_priority(&mut edit, input.priority).unwrap_or(self.priority);
        edit.future_instant("expiration_at", input.expiration_at, now, &mut self.expiration_at);
        input.invoice_requires_successful_payment.set(&mut self.requires_successful_payment);
        choose_payment(&mut edit, &input.payment_method, &mut self.payment_method);
        choose_sections(&input.invoice_custom_section, catalog, &mut self.custom_sections);
        self.limit_fees(&mut edit, input.applies_to.or_empty(), catalog);
        self.limit_top_ups(&mut edit, input.paid_top_up_min_amount_cents, input.paid_top_up_max_amount_cents);
        if let Some(rules) = input.recurring_transaction_rules.0 {
            self.edit_rule(&mut edit, rules, catalog, now);
        }
        edit.finish()?;
        MetadataEdit::Replace(input.metadata).apply(&mut self.metadata).map(|()| self)
    }

    fn limit_fees(&mut self, edit: &mut Edit, input: WalletLimitsInput, catalog: &Catalog) {
        let mut is_valid = catalog.metrics.select(&input.billable_metric_codes, &mut self.metric_ids).is_ok();
        match input.fee_types.0.map(|names| names.iter().map(|name| FeeType::parse(name)).collect()) {
            Some(Some(fee_types)) => self.fee_types = fee_types,
            Some(None) => is_valid = false,
            None => {}
        }
        edit.reject_if(!is_valid, "applies_to", "invalid_limitations");
    }

    fn limit_top_ups(&mut self, edit: &mut Edit, min: Integer, max: Integer) {
        edit.optional_cents("paid_top_up_min_amount_cents", min, 1, &mut self.min_top_up_cents);
        edit.optional_cents("paid_top_up_max_amount_cents", max, 1, &mut self.max_top_up_cents);
        let is_crossed = self.min_top_up_cents.zip(self.max_top_up_cents).is_some_and(|(min, max)| max < min);
        edit.reject_if(is_crossed, "paid_top_up_max_amount_cents", "must_be_greater_than_or_equal_min");
    }
}

/// The name as a code, with the Unix time after it if that is taken.
fn free_code(name: Option<&str>, others: &[Wallet], now: Instant) -> String {
    let plain = name.and_then(slug).unwrap_or_else(|| "default".to_owned());
    let stamped = (now.timestamp()..).map(|seconds| format!("{plain}_{seconds}"));
    let mut candidates = std::iter::once(plain.clone()).chain(stamped);
    candidates.find(|code| others.iter().all(|other| other.code != *code)).unwrap_or_default()
}
