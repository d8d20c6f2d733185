//! Which wallet pays what: of an invoice, and of the usage that is not invoiced yet.

use std::cmp::Reverse;

use super::Wallet;
use crate::domain::Id;
use crate::domain::fee::{Fee, FeeType};
use crate::domain::invoice::Statement;
use crate::domain::money::{Cents, PreciseCents};
use crate::domain::time::Instant;

/// The event property, and so the group of fees, that names the wallet to pay them.
pub const TARGET_WALLET_KEY: &str = "target_wallet_code";

/// All that decides which wallets may pay a fee.
#[derive(Debug, Clone, PartialEq)]
struct Key {
    fee_type: FeeType,
    metric_id: Option<Id>,
    target: Option<String>,
}

/// Amounts of fees, summed by who may pay them.
#[derive(Debug, Default, Clone)]
pub struct Buckets(Vec<(Key, PreciseCents)>);

impl Key {
    fn of(fee: &Fee) -> Self {
        let target = fee.details.grouped_by.get(TARGET_WALLET_KEY).and_then(|code| code.as_str());
        Self {
            fee_type: fee.fee_type,
            metric_id: (fee.fee_type == FeeType::Charge).then_some(fee.item.id),
            target: target.filter(|code| !code.is_empty()).map(str::to_owned),
        }
    }

    fn admits(&self, wallet: &Wallet) -> bool {
        if let Some(code) = &self.target {
            return *code == wallet.code;
        }
        (wallet.fee_types.is_empty() && wallet.metric_ids.is_empty())
            || wallet.fee_types.contains(&self.fee_type)
            || self.metric_id.is_some_and(|id| wallet.metric_ids.contains(&id))
    }
}

impl Buckets {
    pub fn add(&mut self, fee: &Fee, amount: PreciseCents) {
        let key = Key::of(fee);
        match self.0.iter_mut().find(|(known, _)| *known == key) {
            Some((_, sum)) => *sum += amount,
            None => self.0.push((key, amount)),
        }
    }

    fn total(&self) -> PreciseCents {
        self.0.iter().map(|(_, amount)| amount).sum()
    }

    /// Leaves the positive ones, largest first.
    fn rank(&mut self) {
        self.0.retain(|(_, amount)| *amount > PreciseCents::ZERO);
        self.0.sort_by_key(|(_, amount)| Reverse(*amount));
    }

    /// What is left to pay of each fee after coupons, taxes and credit notes.
    fn of_invoice(statement: &Statement) -> Self {
        let mut buckets = Self::default();
        for fee in &statement.fees {
            let payable = fee.net() + fee.precise_taxes() - fee.precise_credit_notes_cents;
            buckets.add(fee, payable.max(PreciseCents::ZERO));
        }
        buckets.rank();
        // The total is rounded and the buckets are not. A wallet that may pay everything must not leave a cent.
        let (gap, slack) = (statement.invoice.left_to_pay().precise() - buckets.total(), buckets.0.len().into());
        if let Some((_, largest)) = buckets.0.first_mut().filter(|_| (PreciseCents::ZERO..=slack).contains(&gap)) {
            *largest += gap;
        }
        buckets
    }

    /// What each of the wallets, given in their order, pays of an invoice.
    pub fn payments(statement: &Statement, wallets: &[Wallet]) -> Vec<Cents> {
        let (mut buckets, mut left) = (Self::of_invoice(statement), statement.invoice.left_to_pay());
        let pay = |wallet: &Wallet| {
            let (most, mut taken) = (wallet.balance_cents.min(left).precise(), PreciseCents::ZERO);
            for (_, unpaid) in buckets.0.iter_mut().filter(|(key, _)| key.admits(wallet)) {
                let part = (most - taken).min(*unpaid);
                *unpaid -= part;
                taken += part;
            }
            left -= Cents::round(taken);
            Cents::round(taken)
        };
        wallets.iter().map(pay).collect()
    }

    /// The share of ongoing usage for each of the wallets, given in their order. The last one that may pay a bucket,
    /// or one that tops itself up at a threshold, takes the rest of it even beyond its balance.
    pub fn shares(mut self, wallets: &[Wallet], now: Instant) -> Vec<Cents> {
        let (mut left, mut shares) = (Cents::round(self.total()).max(Cents::ZERO), vec![Cents::ZERO; wallets.len()]);
        self.rank();
        for (key, amount) in self.0 {
            let mut unpaid = Cents::round(amount).min(left);
            let mut payers = wallets.iter().zip(&mut shares).filter(|(wallet, _)| key.admits(wallet)).peekable();
            while let Some((wallet, share)) = payers.next() {
                let takes_all = payers.peek().is_none() || wallet.has_threshold_rule(now);
                let part = if takes_all { unpaid } else { unpaid.min(wallet.balance_cents - *share).max(Cents::ZERO) };
                *share += part;
                unpaid -= part;
                left -= part;
            }
        }
        shares
    }
}
