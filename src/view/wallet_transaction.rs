//! Wallet transactions, and the draws between them.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_section::AppliedSectionView;
use super::wallet::WalletView;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::money::Cents;
use crate::domain::payment_method::PaymentChoice;
use crate::domain::wallet::{
    Draw, TransactionFlow, TransactionKind, TransactionSource, TransactionStatus, TransactionTag, Wallet,
    WalletTransaction,
};
use crate::domain::wire::{Exact, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct WalletTransactionView {
    lago_id: Uuid,
    lago_wallet_id: Uuid,
    lago_invoice_id: Option<Uuid>,
    lago_credit_note_id: Option<Uuid>,
    lago_voided_invoice_id: Option<Uuid>,
    billing_entity_code: String,
    status: TransactionStatus,
    source: TransactionSource,
    transaction_status: TransactionKind,
    transaction_type: TransactionFlow,
    /// In major units.
    amount: Exact,
    credit_amount: Exact,
    remaining_amount_cents: Option<Cents>,
    remaining_credit_amount: Option<Exact>,
    priority: i64,
    settled_at: Option<Seconds>,
    failed_at: Option<Seconds>,
    created_at: Seconds,
    invoice_requires_successful_payment: bool,
    metadata: Vec<TransactionTag>,
    name: Option<String>,
    applied_invoice_custom_sections: Vec<AppliedSectionView>,
    payment_method: PaymentChoice,
    /// Only in webhooks.
    #[serde(skip_serializing_if = "Option::is_none")]
    wallet: Option<WalletView>,
}

impl WalletTransactionView {
    pub async fn one(tx: &mut Tx, transaction: WalletTransaction) -> Result<Self> {
        let wallet = store::get(tx, transaction.wallet_id).await?;
        Self::all(tx, &wallet, &[transaction]).await?.pop().ok_or(Error::NotFound("wallet_transaction"))
    }

    pub async fn with_wallet(tx: &mut Tx, wallet: &Wallet, transaction: WalletTransaction) -> Result<Self> {
        let view = Self::all(tx, wallet, &[transaction]).await?.pop().ok_or(Error::NotFound("wallet_transaction"))?;
        Ok(Self { wallet: Some(WalletView::one(tx, wallet.clone()).await?), ..view })
    }

    pub async fn all(tx: &mut Tx, wallet: &Wallet, transactions: &[WalletTransaction]) -> Result<Vec<Self>> {
        let (catalog, customer) = (tx.catalog().await?, store::get::<Customer>(tx, wallet.customer_id).await?);
        let entity_code = &customer.entity(&catalog)?.code;
        Ok(transactions.iter().map(|transaction| Self::new(transaction, wallet, entity_code, &catalog)).collect())
    }

    fn new(transaction: &WalletTransaction, wallet: &Wallet, entity_code: &str, catalog: &Catalog) -> Self {
        Self {
            lago_id: transaction.id,
            lago_wallet_id: wallet.id,
            lago_invoice_id: transaction.invoice_id,
            lago_credit_note_id: transaction.credit_note_id,
            lago_voided_invoice_id: transaction.voided_invoice_id,
            billing_entity_code: entity_code.to_owned(),
            status: transaction.status,
            source: transaction.source,
            transaction_status: transaction.kind,
            transaction_type: transaction.kind.flow(),
            amount: Exact(wallet.currency.to_major(transaction.amount_cents.precise())),
            credit_amount: Exact(transaction.credits),
            remaining_amount_cents: transaction.remaining_cents,
            remaining_credit_amount: transaction.remaining_cents.map(|left| Exact(wallet.exact_credits_for(left))),
            priority: transaction.priority,
            settled_at: transaction.settled_at.map(Seconds),
            failed_at: transaction.failed_at.map(Seconds),
            created_at: Seconds(transaction.created_at),
            invoice_requires_successful_payment: transaction.requires_successful_payment,
            metadata: transaction.labels.tags.clone(),
            name: transaction.labels.name.clone(),
            applied_invoice_custom_sections: AppliedSectionView::all(&transaction.custom_sections, catalog),
            payment_method: transaction.payment_method,
            wallet: None,
        }
    }
}

#[derive(Debug, Serialize, ToSchema)]
pub struct DrawView {
    lago_id: Uuid,
    amount_cents: Cents,
    credit_amount: Exact,
    created_at: Seconds,
    /// The transaction on the other side.
    wallet_transaction: WalletTransactionView,
}

impl DrawView {
    /// The draws as seen from one of their sides.
    pub async fn all(tx: &mut Tx, own: &WalletTransaction, draws: &[Draw]) -> Result<Vec<Self>> {
        let other_id = |draw: &Draw| if draw.inbound_id == own.id { draw.outbound_id } else { draw.inbound_id };
        let other_ids: Vec<Id> = draws.iter().map(other_id).collect();
        let mut found = store::get_all::<WalletTransaction>(tx, other_ids.clone()).await?;
        let others: Option<Vec<_>> = other_ids.iter().map(|id| found.remove(id)).collect();
        let (wallet, others) =
            (store::get(tx, own.wallet_id).await?, others.ok_or(Error::NotFound("wallet_transaction"))?);
        let others = WalletTransactionView::all(tx, &wallet, &others).await?;
        let view = |(draw, wallet_transaction): (&Draw, _)| Self {
            lago_id: draw.id,
            amount_cents: draw.amount_cents,
            credit_amount: Exact(wallet.exact_credits_for(draw.amount_cents)),
            created_at: Seconds(draw.created_at),
            wallet_transaction,
        };
        Ok(draws.iter().zip(others).map(view).collect())
    }
}
