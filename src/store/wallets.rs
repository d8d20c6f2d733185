//! Wallets, their transactions, and the draws between those.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::named::Named;
use crate::domain::page::{Page, Paging};
use crate::domain::wallet::{
    Credits, Draw, TransactionFilter, TransactionFlow, TransactionKind, TransactionStatus, Wallet, WalletFilter,
    WalletTransaction,
};

record!(Wallet, "wallets", "wallet");
record!(WalletTransaction, "wallet_transactions", "wallet_transaction");
record!(Draw, "wallet_draws", "wallet_transaction");

/// In the order in which they pay.
pub async fn active_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Wallet>> {
    let active = Select::new(tx).filter("customer_id = $?", customer_id).only("terminated_at IS NULL");
    active.order_by("priority, created_at, id").all(tx).await
}

/// The active wallet with this code, or else the last that had it.
pub async fn by_code(tx: &mut Tx, customer_id: Id, code: &str) -> Result<Wallet> {
    let named = Select::new(tx).filter("customer_id = $?", customer_id).filter("code = $?", code);
    named.order_by("terminated_at DESC NULLS FIRST, id DESC").require(tx).await
}

pub async fn list(tx: &mut Tx, filter: &WalletFilter, paging: Paging) -> Result<Page<Wallet>> {
    let entity_ids = tx.catalog().await?.entity_filter(&filter.billing_entity_codes)?;
    Select::new(tx)
        .of_customer(filter.external_customer_id.filled())
        .maybe("currency = $?", filter.currency.filled())
        .maybe(
            "customer_id IN (SELECT id FROM customers WHERE organization_id = $1 AND billing_entity_id = ANY($?))",
            entity_ids,
        )
        .newest_first()
        .page(tx, paging)
        .await
}

pub async fn transactions(
    tx: &mut Tx,
    wallet_id: Id,
    filter: &TransactionFilter,
    paging: Paging,
) -> Result<Page<WalletTransaction>> {
    let flow = filter.transaction_type.as_str().and_then(TransactionFlow::parse);
    let of_flow: Vec<_> = TransactionKind::ALL.iter().copied().filter(|kind| Some(kind.flow()) == flow).collect();
    Select::new(tx)
        .filter("wallet_id = $?", wallet_id)
        .among("status = ANY($?)", filter.status.as_str().and_then(TransactionStatus::parse).as_slice())
        .among("kind = ANY($?)", filter.transaction_status.as_str().and_then(TransactionKind::parse).as_slice())
        .among("kind = ANY($?)", &of_flow)
        .newest_first()
        .page(tx, paging)
        .await
}

/// The inbound transactions that have anything left.
pub async fn funds(tx: &mut Tx, wallet_id: Id) -> Result<Vec<WalletTransaction>> {
    Select::new(tx).filter("wallet_id = $?", wallet_id).only("remaining_cents > 0").all(tx).await
}

/// The credits of the purchases that wait to be paid.
pub async fn pending_credits(tx: &mut Tx, wallet_id: Id) -> Result<Credits> {
    let sql = "SELECT coalesce(sum(credits), 0) FROM wallet_transactions
               WHERE organization_id = $1 AND wallet_id = $2 AND status = 'pending'";
    Ok(sqlx::query_scalar(sql).bind(tx.tenant.id).bind(wallet_id).fetch_one(tx.connection().await?).await?)
}

/// The purchase that an invoice sells.
pub async fn purchase(tx: &mut Tx, invoice_id: Id) -> Result<WalletTransaction> {
    Select::new(tx).filter("invoice_id = $?", invoice_id).only("kind = 'purchased'").require(tx).await
}

/// What wallets paid of an invoice.
pub async fn payments(tx: &mut Tx, invoice_id: Id) -> Result<Vec<WalletTransaction>> {
    Select::new(tx).filter("invoice_id = $?", invoice_id).only("kind = 'invoiced'").all(tx).await
}

/// The draws that a transaction is on either side of.
pub async fn draws(tx: &mut Tx, transaction_id: Id, paging: Paging) -> Result<Page<Draw>> {
    Select::new(tx).filter("$? IN (inbound_id, outbound_id)", transaction_id).newest_first().page(tx, paging).await
}
