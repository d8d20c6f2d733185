//! Every movement of a wallet's balance. The caller holds the customer's lock.

use super::{WalletRef, lock, purchases, refresh_soon};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, Statement};
use crate::domain::money::Cents;
use crate::domain::wallet::{Buckets, TopUp, TopUpInput, TransactionKind, Wallet, WalletTransaction};
use crate::service::alerts;
use crate::service::payment_methods;
use crate::store::{self, Tx};

/// Buys, grants and voids credits. A purchase is returned without its invoice, as Lago answers it.
pub async fn transact(tx: &mut Tx, input: TopUpInput) -> Result<(Wallet, Vec<WalletTransaction>)> {
    let (customer, mut wallet) = match lock(tx, &WalletRef::Id(input.wallet_id.id().unwrap_or_default())).await {
        Err(Error::NotFound("wallet")) => Err(Error::invalid("wallet_id", "wallet_not_found")),
        found => found,
    }?;
    let choice = input.payment_method.get().cloned();
    let asked = input.top_up(&wallet, &*tx.catalog().await?)?;
    payment_methods::check(tx, choice.as_ref()).await?;
    let transactions = top_up_and_refresh(tx, &customer, &mut wallet, &asked).await?;
    Ok((wallet, transactions))
}

pub(super) async fn top_up_and_refresh(
    tx: &mut Tx,
    customer: &Customer,
    wallet: &mut Wallet,
    asked: &TopUp,
) -> Result<Vec<WalletTransaction>> {
    let transactions = top_up(tx, customer, wallet, asked).await?;
    if transactions.iter().any(WalletTransaction::is_settled) {
        refresh_soon(tx, customer.id).await?;
    }
    Ok(transactions)
}

pub(super) async fn top_up(
    tx: &mut Tx,
    customer: &Customer,
    wallet: &mut Wallet,
    asked: &TopUp,
) -> Result<Vec<WalletTransaction>> {
    let mut transactions = asked.transactions(wallet, tx.now);
    for transaction in &mut transactions {
        tx.announce(Topic::WalletTransactionCreated, transaction.id);
        match transaction.kind {
            TransactionKind::Purchased => purchases::sell(tx, customer, wallet, transaction).await?,
            TransactionKind::Granted => enter(tx, wallet, transaction).await?,
            TransactionKind::Voided | TransactionKind::Invoiced => {
                let funds = store::wallets::funds(tx, wallet.id).await?;
                withdraw(tx, wallet, transaction, funds).await?;
            }
        }
    }
    Ok(transactions)
}

/// Pays what is left of an invoice with the customer's wallets, one transaction each.
/// A draft is not paid: it only counts towards their ongoing usage.
pub async fn pay(tx: &mut Tx, statement: &mut Statement) -> Result<()> {
    if statement.invoice.is_draft() {
        return refresh_soon(tx, statement.invoice.customer_id).await;
    }
    let mut wallets = store::wallets::active_of(tx, statement.invoice.customer_id).await?;
    wallets.retain(|wallet| wallet.currency == statement.invoice.currency);
    let (amounts, invoice) = (Buckets::payments(statement, &wallets), &mut statement.invoice);
    for (wallet, amount) in wallets.iter_mut().zip(amounts) {
        if amount.is_positive() {
            let mut payment = WalletTransaction::new(wallet, TransactionKind::Invoiced, amount, tx.now);
            payment.invoice_id = Some(invoice.id);
            tx.announce(Topic::WalletTransactionCreated, payment.id);
            let funds = store::wallets::funds(tx, wallet.id).await?;
            let granted = withdraw(tx, wallet, &mut payment, funds).await?;
            invoice.prepaid_granted_cents += granted;
            invoice.prepaid_purchased_cents += amount - granted;
        }
    }
    if invoice.prepaid_credit().is_positive() {
        refresh_soon(tx, invoice.customer_id).await?;
    }
    Ok(())
}

/// Grants again, to the wallets that are still active, what they paid of an invoice that is being voided.
pub async fn give_back(tx: &mut Tx, invoice: &Invoice) -> Result<()> {
    for payment in store::wallets::payments(tx, invoice.id).await? {
        let mut wallet: Wallet = store::get(tx, payment.wallet_id).await?;
        if wallet.is_active() {
            let mut grant = WalletTransaction::new(&wallet, TransactionKind::Granted, payment.amount_cents, tx.now);
            grant.voided_invoice_id = Some(invoice.id);
            tx.announce(Topic::WalletTransactionCreated, grant.id);
            enter(tx, &mut wallet, &mut grant).await?;
            refresh_soon(tx, wallet.customer_id).await?;
        }
    }
    Ok(())
}

/// Settles a new outbound transaction out of these inbound ones. Says how much of it was granted credit.
pub(super) async fn withdraw(
    tx: &mut Tx,
    wallet: &mut Wallet,
    transaction: &mut WalletTransaction,
    funds: Vec<WalletTransaction>,
) -> Result<Cents> {
    enter(tx, wallet, transaction).await?;
    let drawn = transaction.draw_from(funds);
    let granted = drawn.iter().filter(|(fund, _)| fund.kind == TransactionKind::Granted);
    let granted = granted.map(|(_, draw)| draw.amount_cents).sum();
    let (funds, draws): (Vec<_>, Vec<_>) = drawn.into_iter().unzip();
    store::update_all(tx, &funds).await?;
    store::insert_all(tx, &draws).await.map(|()| granted)
}

/// Stores a new transaction that settles at once.
async fn enter(tx: &mut Tx, wallet: &mut Wallet, transaction: &mut WalletTransaction) -> Result<()> {
    settle(tx, wallet, transaction).await?;
    store::insert(tx, transaction).await
}

/// The one place where a balance changes. The caller saves the transaction.
pub(super) async fn settle(tx: &mut Tx, wallet: &mut Wallet, transaction: &mut WalletTransaction) -> Result<()> {
    transaction.settle(tx.now);
    wallet.book(transaction, tx.now);
    tx.announce(Topic::WalletUpdated, wallet.id);
    store::update(tx, wallet).await?;
    alerts::check_wallet(tx, wallet, |alert_type| !alert_type.is_ongoing()).await
}
