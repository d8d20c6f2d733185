//! A wallet's movements, and which inbound credits each outbound one used.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{Credits, LAST_PRIORITY, Wallet};
use crate::domain::custom_section::SectionChoice;
use crate::domain::input::Text;
use crate::domain::money::Cents;
use crate::domain::named::named;
use crate::domain::payment_method::PaymentChoice;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct WalletTransaction {
    pub id: Id,
    pub wallet_id: Id,
    pub kind: TransactionKind,
    pub status: TransactionStatus,
    pub source: TransactionSource,
    pub amount_cents: Cents,
    pub credits: Credits,
    /// What has not been drawn from a settled inbound transaction.
    pub remaining_cents: Option<Cents>,
    /// The invoice that sells it, or that it pays.
    pub invoice_id: Option<Id>,
    /// The note that refunds it.
    pub credit_note_id: Option<Id>,
    /// The invoice whose payment it returns.
    pub voided_invoice_id: Option<Id>,
    pub labels: Labels,
    /// The lowest is drawn from first.
    pub priority: i64,
    pub requires_successful_payment: bool,
    pub payment_method: PaymentChoice,
    pub custom_sections: SectionChoice,
    pub created_at: Instant,
    pub settled_at: Option<Instant>,
    pub failed_at: Option<Instant>,
}

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Labels {
    pub name: Option<String>,
    pub tags: Vec<TransactionTag>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct TransactionTag {
    pub key: String,
    pub value: String,
}

named! {
    #[derive(Default)]
    pub enum TransactionKind {
        #[default]
        Granted = "granted",
        Purchased = "purchased",
        Voided = "voided",
        Invoiced = "invoiced",
    }
}

named! {
    pub enum TransactionFlow { Inbound = "inbound", Outbound = "outbound" }
}

named! {
    #[derive(Default)]
    pub enum TransactionStatus {
        #[default]
        Pending = "pending",
        Settled = "settled",
        Failed = "failed",
    }
}

named! {
    #[derive(Default)]
    pub enum TransactionSource {
        #[default]
        Manual = "manual",
        Interval = "interval",
        Threshold = "threshold",
    }
}

/// What an outbound transaction took from an inbound one.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Draw {
    pub id: Id,
    pub inbound_id: Id,
    pub outbound_id: Id,
    pub amount_cents: Cents,
    pub created_at: Instant,
}

/// An unknown word filters nothing.
#[derive(Debug, Default, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub struct TransactionFilter {
    pub status: Text,
    pub transaction_status: Text,
    pub transaction_type: Text,
}

impl TransactionKind {
    pub fn flow(self) -> TransactionFlow {
        match self {
            Self::Granted | Self::Purchased => TransactionFlow::Inbound,
            Self::Voided | Self::Invoiced => TransactionFlow::Outbound,
        }
    }
}

impl WalletTransaction {
    /// A transaction that has not settled yet.
    pub fn new(wallet: &Wallet, kind: TransactionKind, amount_cents: Cents, now: Instant) -> Self {
        Self {
            id: new_id(),
            wallet_id: wallet.id,
            kind,
            amount_cents,
            credits: wallet.credits_for(amount_cents),
            priority: LAST_PRIORITY,
            created_at: now,
            ..Self::default()
        }
    }

    pub fn is_settled(&self) -> bool {
        self.status == TransactionStatus::Settled
    }

    pub fn settle(&mut self, now: Instant) {
        (self.status, self.settled_at) = (TransactionStatus::Settled, Some(now));
        self.remaining_cents = (self.kind.flow() == TransactionFlow::Inbound).then_some(self.amount_cents);
    }

    pub fn fail(&mut self, now: Instant) {
        (self.status, self.failed_at) = (TransactionStatus::Failed, Some(now));
    }

    /// Takes this outbound amount from inbound transactions: by priority, granted before purchased, then the oldest.
    /// Returns those that gave anything, each with its draw.
    pub fn draw_from(&self, mut funds: Vec<Self>) -> Vec<(Self, Draw)> {
        funds.sort_by_key(|fund| (fund.priority, fund.kind, fund.created_at, fund.id));
        let mut wanted = self.amount_cents;
        let draw = |mut fund: Self| {
            let amount_cents = Some(wanted.min(fund.remaining_cents?)).filter(|amount| amount.is_positive())?;
            wanted -= amount_cents;
            fund.remaining_cents = fund.remaining_cents.map(|left| left - amount_cents);
            let (inbound_id, outbound_id) = (fund.id, self.id);
            Some((fund, Draw { id: new_id(), inbound_id, outbound_id, amount_cents, created_at: self.created_at }))
        };
        funds.into_iter().filter_map(draw).collect()
    }
}
