//! Wallets: prepaid credits that pay invoices. Money is counted in minor units; credits follow it at the wallet's rate.

mod allocation;
mod input;
mod purchase;
mod rule;
#[cfg(test)]
mod tests;
mod top_up;
mod transaction;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

pub use self::allocation::{Buckets, TARGET_WALLET_KEY};
pub use self::input::{WalletFilter, WalletInput};
pub use self::rule::{Rule, TopUpMethod, TopUpTrigger};
pub use self::top_up::{TopUp, TopUpInput};
pub use self::transaction::{
    Draw, Labels, TransactionFilter, TransactionFlow, TransactionKind, TransactionSource, TransactionStatus,
    TransactionTag, WalletTransaction,
};
use super::Id;
use super::currency::Currency;
use super::custom_section::SectionChoice;
use super::fee::FeeType;
use super::metadata::Metadata;
use super::money::{Cents, Major, round};
use super::payment_method::PaymentChoice;
use super::place::Timezone;
use super::time::{Date, Instant};

/// A number of a wallet's credits.
pub type Credits = Decimal;

/// The decimals of credits and of rates.
const DECIMALS: u32 = 5;
const LAST_PRIORITY: i64 = 50;

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Wallet {
    pub id: Id,
    pub customer_id: Id,
    pub code: String,
    pub name: Option<String>,
    /// The lowest pays first.
    pub priority: i64,
    pub currency: Currency,
    /// The price of one credit.
    pub rate: Major,
    pub balance_cents: Cents,
    pub credits_balance: Credits,
    pub consumed_credits: Credits,
    /// Its share of the usage that is not invoiced yet.
    pub ongoing_usage_cents: Cents,
    /// Whether the end of its ongoing balance has been announced.
    pub is_depleted: bool,
    /// With neither fee types nor metrics, it pays everything.
    pub fee_types: Vec<FeeType>,
    pub metric_ids: Vec<Id>,
    pub min_top_up_cents: Option<Cents>,
    pub max_top_up_cents: Option<Cents>,
    /// Whether a purchase's invoice stays hidden until it is paid, unless the purchase says otherwise.
    pub requires_successful_payment: bool,
    pub payment_method: PaymentChoice,
    pub custom_sections: SectionChoice,
    pub rule: Option<Rule>,
    /// The local date on which an interval rule last ran.
    pub last_interval_on: Option<Date>,
    pub metadata: Option<Metadata>,
    pub expiration_at: Option<Instant>,
    pub last_balance_change_at: Option<Instant>,
    pub last_consumed_at: Option<Instant>,
    /// When it next expires or is topped up.
    pub due_at: Option<Instant>,
    pub created_at: Instant,
    pub terminated_at: Option<Instant>,
}

impl Wallet {
    /// How many active wallets a customer may have.
    pub const MAX_ACTIVE: usize = 6;

    pub fn is_active(&self) -> bool {
        self.terminated_at.is_none()
    }

    pub fn price_of(&self, credits: Credits) -> Cents {
        self.currency.round(credits.saturating_mul(self.rate))
    }

    pub fn exact_credits_for(&self, amount: Cents) -> Credits {
        self.currency.to_major(amount.precise()).checked_div(self.rate).unwrap_or_default()
    }

    pub fn credits_for(&self, amount: Cents) -> Credits {
        round(self.exact_credits_for(amount), DECIMALS)
    }

    /// What would be left if all usage were invoiced now. It can be negative.
    pub fn ongoing_cents(&self) -> Cents {
        self.balance_cents - self.ongoing_usage_cents
    }

    pub fn ongoing_credits(&self) -> Credits {
        self.credits_for(self.ongoing_cents())
    }

    /// Moves the balance by a transaction that has just settled.
    pub fn book(&mut self, transaction: &WalletTransaction, now: Instant) {
        let WalletTransaction { amount_cents, credits, .. } = *transaction;
        self.last_balance_change_at = Some(now);
        if transaction.kind.flow() == TransactionFlow::Outbound {
            self.balance_cents -= amount_cents;
            self.credits_balance = self.credits_balance.saturating_sub(credits);
            (self.consumed_credits, self.last_consumed_at) = (self.consumed_credits.saturating_add(credits), Some(now));
            return;
        }
        self.balance_cents += amount_cents;
        self.credits_balance = self.credits_balance.saturating_add(credits);
        if transaction.voided_invoice_id.is_some() {
            self.consumed_credits = self.consumed_credits.saturating_sub(credits).max(Credits::ZERO);
        }
    }

    /// Takes its share of the ongoing usage, and says whether that has just used up its ongoing balance.
    pub fn expect_usage(&mut self, usage: Cents) -> bool {
        self.ongoing_usage_cents = usage;
        let is_depleted = !self.ongoing_cents().is_positive();
        !std::mem::replace(&mut self.is_depleted, is_depleted) && is_depleted
    }

    pub fn has_expired(&self, now: Instant) -> bool {
        self.expiration_at.is_some_and(|end| end <= now)
    }

    pub fn schedule(&mut self, timezone: Timezone, now: Instant) {
        let instants = [self.expiration_at, self.next_interval(timezone, now)].into_iter().flatten();
        self.due_at = instants.map(|instant| timezone.due(instant, now)).min().filter(|_| self.is_active());
    }

    fn allows_top_up(&self, amount: Cents) -> Result<(), &'static str> {
        match (self.min_top_up_cents, self.max_top_up_cents) {
            (Some(min), _) if amount < min => Err("amount_below_minimum"),
            (_, Some(max)) if amount > max => Err("amount_above_maximum"),
            _ => Ok(()),
        }
    }
}
