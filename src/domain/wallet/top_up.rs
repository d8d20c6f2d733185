//! Requests to buy, grant or void credits.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Credits, DECIMALS, LAST_PRIORITY, Labels, TransactionKind, TransactionSource, TransactionTag, Wallet,
    WalletTransaction,
};
use crate::domain::catalog::Catalog;
use crate::domain::custom_section::{SectionChoice, SectionChoiceInput};
use crate::domain::error::{Result, code, ensure};
use crate::domain::input::{Edit, Flag, Integer, List, Nested, Raw, Text};
use crate::domain::money::{Cents, parse_decimal};
use crate::domain::payment_method::{PaymentChoice, PaymentChoiceInput};
use crate::domain::time::Instant;

/// Up to three movements that share their labels.
#[derive(Debug, Default, Clone)]
pub struct TopUp {
    pub paid: Credits,
    pub granted: Credits,
    pub voided: Credits,
    pub source: TransactionSource,
    pub labels: Labels,
    pub priority: Option<i64>,
    pub requires_successful_payment: bool,
    pub payment_method: PaymentChoice,
    pub custom_sections: SectionChoice,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct TopUpInput {
    pub wallet_id: Text,
    /// A decimal in a string, like the other credits. They arrive when their invoice is paid.
    pub paid_credits: Raw,
    pub granted_credits: Raw,
    pub voided_credits: Raw,
    pub name: Text,
    pub metadata: List<TransactionTagInput>,
    /// From 1 to 50. The lowest is spent first.
    pub priority: Integer,
    /// By default as on the wallet.
    pub invoice_requires_successful_payment: Flag,
    pub ignore_paid_top_up_limits: Flag,
    pub payment_method: Nested<PaymentChoiceInput>,
    pub invoice_custom_section: Nested<SectionChoiceInput>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct TransactionTagInput {
    pub key: Text,
    pub value: Text,
}

impl TopUpInput {
    pub fn top_up(self, wallet: &Wallet, catalog: &Catalog) -> Result<TopUp> {
        ensure(wallet.is_active(), "wallet_id", "wallet_is_terminated")?;
        let mut edit = Edit::updating();
        let mut top_up = TopUp {
            paid: read_credits(&mut edit, "paid_credits", &self.paid_credits, wallet),
            granted: read_credits(&mut edit, "granted_credits", &self.granted_credits, wallet),
            voided: read_credits(&mut edit, "voided_credits", &self.voided_credits, wallet),
            priority: read_priority(&mut edit, self.priority),
            requires_successful_payment: wallet.requires_successful_payment,
            ..TopUp::default()
        };
        for (field, credits) in [("paid_credits", top_up.paid), ("granted_credits", top_up.granted)] {
            edit.reject_if(!credits.is_zero() && wallet.price_of(credits).is_zero(), field, "amount_rounds_to_zero");
        }
        let is_overdrawn = !top_up.voided.is_zero() && top_up.voided > wallet.credits_balance;
        edit.reject_if(is_overdrawn, "voided_credits", "insufficient_credits");
        let price = wallet.price_of(top_up.paid);
        if let Err(code) = wallet.allows_top_up(price) {
            edit.reject_if(price.is_positive() && !self.ignore_paid_top_up_limits.is_true(), "paid_credits", code);
        }
        self.invoice_requires_successful_payment.set(&mut top_up.requires_successful_payment);
        top_up.labels.edit(&mut edit, self.name, self.metadata);
        choose_payment(&mut edit, &self.payment_method, &mut top_up.payment_method);
        choose_sections(&self.invoice_custom_section, catalog, &mut top_up.custom_sections);
        edit.finish().map(|()| top_up)
    }
}

impl TopUp {
    /// The purchase, the grant and the void, in this order. Zeros yield none.
    pub fn transactions(&self, wallet: &Wallet, now: Instant) -> Vec<WalletTransaction> {
        let labelled = |kind, amount| WalletTransaction {
            source: self.source,
            labels: self.labels.clone(),
            priority: self.priority.unwrap_or(LAST_PRIORITY),
            ..WalletTransaction::new(wallet, kind, amount, now)
        };
        let purchase = WalletTransaction {
            requires_successful_payment: self.requires_successful_payment,
            payment_method: self.payment_method,
            custom_sections: self.custom_sections.clone(),
            ..labelled(TransactionKind::Purchased, wallet.price_of(self.paid))
        };
        // Credits and money are rounded apart, so the last credits can be worth a cent more than is left.
        let voided_cents = wallet.price_of(self.voided).min(wallet.balance_cents);
        let void = WalletTransaction { credits: self.voided, ..labelled(TransactionKind::Voided, voided_cents) };
        let all = [purchase, labelled(TransactionKind::Granted, wallet.price_of(self.granted)), void];
        all.into_iter().filter(|one| one.amount_cents.is_positive() || !one.credits.is_zero()).collect()
    }
}

impl Labels {
    pub(super) fn edit(&mut self, edit: &mut Edit, name: Text, tags: List<TransactionTagInput>) {
        edit.max_length("name", name.as_str(), 255);
        name.blank_as_null().apply(&mut self.name);
        let Some(inputs) = tags.0 else { return };
        let tag =
            |input: TransactionTagInput| Some(TransactionTag { key: input.key.value()?, value: input.value.value()? });
        match inputs.into_iter().map(tag).collect() {
            Some(tags) => self.tags = tags,
            None => edit.reject("metadata", "invalid_key_value_pair"),
        }
    }
}

/// Credits must be sent as a string, and are cut to five decimals. Anything refused counts as none.
fn read_credits(edit: &mut Edit, field: &str, input: &Raw, wallet: &Wallet) -> Credits {
    let Some(sent) = input.get() else { return Credits::ZERO };
    match sent.as_str().and_then(|text| parse_decimal(text.trim())).filter(|credits| *credits >= Credits::ZERO) {
        Some(credits) if wallet.price_of(credits) < Cents::MAX => return credits.trunc_with_scale(DECIMALS),
        Some(_) => edit.reject(field, code::OUT_OF_RANGE),
        None => {
            edit.reject(field, &format!("invalid_{field}"));
            edit.reject(field, "invalid_amount");
        }
    }
    Credits::ZERO
}

pub(super) fn read_priority(edit: &mut Edit, input: Integer) -> Option<i64> {
    let priority = input.value()?.ok().filter(|priority| (1..=LAST_PRIORITY).contains(priority));
    edit.reject_if(priority.is_none(), "priority", code::INVALID);
    priority
}

pub(super) fn choose_payment(edit: &mut Edit, input: &Nested<PaymentChoiceInput>, target: &mut PaymentChoice) {
    if let Some(input) = input.get() {
        edit.reject_if(!input.is_well_formed(), "payment_method", PaymentChoiceInput::INVALID);
        target.apply(input);
    }
}

pub(super) fn choose_sections(input: &Nested<SectionChoiceInput>, catalog: &Catalog, target: &mut SectionChoice) {
    if let Some(input) = input.get() {
        target.apply(input, &catalog.custom_sections);
    }
}
