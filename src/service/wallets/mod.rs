//! Wallets: their life from creation to expiry. The submodules move their money.

mod ledger;
mod ongoing;
mod purchases;
mod targets;

pub use self::ledger::{give_back, pay, transact};
pub use self::ongoing::{refresh, refresh_if_any, refresh_soon};
pub use self::purchases::{check_note, follow_payment, refund, reveal};
pub use self::targets::report_unknown_targets;
use super::{agenda, customers, payment_methods};
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::metadata::MetadataEdit;
use crate::domain::wallet::{Wallet, WalletInput};
use crate::store::{self, Tx};

/// How a request names a wallet.
#[derive(Debug)]
pub enum WalletRef {
    Id(Id),
    Code { external_customer_id: String, code: String },
}

pub async fn find(tx: &mut Tx, address: &WalletRef) -> Result<Wallet> {
    match address {
        WalletRef::Id(id) => store::get(tx, *id).await,
        WalletRef::Code { external_customer_id, code } => {
            let customer = store::customers::require(tx, external_customer_id).await?;
            store::wallets::by_code(tx, customer.id, code).await
        }
    }
}

/// A wallet, with its customer locked.
pub async fn lock(tx: &mut Tx, address: &WalletRef) -> Result<(Customer, Wallet)> {
    let customer_id = find(tx, address).await?.customer_id;
    Ok((agenda::lock_by_id(tx, customer_id).await?, find(tx, address).await?))
}

/// Returns the wallet as it is before its initial credits, which is what Lago answers.
pub async fn create(tx: &mut Tx, input: WalletInput) -> Result<Wallet> {
    let customer = agenda::lock(tx, input.external_customer_id.as_str().unwrap_or_default()).await?;
    let mut customer = customer.ok_or_else(|| Error::invalid("customer", "customer_not_found"))?;
    let (catalog, others) = (tx.catalog().await?, store::wallets::active_of(tx, customer.id).await?);
    let choices = input.payment_choices();
    let (mut wallet, initial) = Wallet::create(input, &customer, &others, &catalog, tx.now)?;
    payment_methods::check_all(tx, &choices).await?;
    customers::bill_in(tx, &mut customer, wallet.currency).await?;
    schedule(tx, &customer, &mut wallet).await?;
    store::insert(tx, &wallet).await?;
    tx.announce(Topic::WalletCreated, wallet.id);
    ledger::top_up_and_refresh(tx, &customer, &mut wallet.clone(), &initial).await?;
    Ok(wallet)
}

pub async fn update(tx: &mut Tx, address: &WalletRef, input: WalletInput) -> Result<Wallet> {
    let (customer, old) = lock(tx, address).await?;
    let (catalog, others) = (tx.catalog().await?, store::wallets::active_of(tx, customer.id).await?);
    let choices = input.payment_choices();
    let mut wallet = old.updated(input, &others, &catalog, tx.now)?;
    payment_methods::check_all(tx, &choices).await?;
    let claim =
        |wallet: &Wallet| (wallet.code.clone(), wallet.priority, wallet.fee_types.clone(), wallet.metric_ids.clone());
    if claim(&wallet) != claim(&old) {
        refresh_soon(tx, customer.id).await?;
    }
    tx.announce(Topic::WalletUpdated, wallet.id);
    save(tx, &customer, &mut wallet).await.map(|()| wallet)
}

pub async fn edit_metadata(tx: &mut Tx, address: &WalletRef, edit: MetadataEdit) -> Result<Wallet> {
    let (_, mut wallet) = lock(tx, address).await?;
    edit.apply(&mut wallet.metadata)?;
    tx.announce(Topic::WalletUpdated, wallet.id);
    store::update(tx, &wallet).await.map(|()| wallet)
}

pub async fn terminate(tx: &mut Tx, address: &WalletRef) -> Result<Wallet> {
    let (_, mut wallet) = lock(tx, address).await?;
    if wallet.is_active() {
        end(tx, &mut wallet).await?;
    }
    Ok(wallet)
}

pub async fn terminate_all_of(tx: &mut Tx, customer: &Customer) -> Result<()> {
    for mut wallet in store::wallets::active_of(tx, customer.id).await? {
        end(tx, &mut wallet).await?;
    }
    Ok(())
}

/// The balance stays on show. The other wallets take over its share of the ongoing usage.
async fn end(tx: &mut Tx, wallet: &mut Wallet) -> Result<()> {
    (wallet.terminated_at, wallet.due_at) = (Some(tx.now), None);
    tx.announce(Topic::WalletTerminated, wallet.id);
    store::update(tx, wallet).await?;
    refresh_soon(tx, wallet.customer_id).await
}

/// Ends the locked customer's wallets that have expired, runs the interval rules that are due, and books the next time.
pub async fn attend(tx: &mut Tx, customer: &Customer) -> Result<()> {
    let timezone = customers::timezone(tx, customer).await?;
    let mut wallets = store::wallets::active_of(tx, customer.id).await?;
    // A top-up to a target starts from the ongoing balance, which this instant's invoices may have changed.
    if wallets.iter().any(|wallet| wallet.last_consumed_at == Some(tx.now)) {
        ongoing::update_balances(tx, customer, &mut wallets).await?;
    }
    for mut wallet in wallets {
        if wallet.has_expired(tx.now) {
            end(tx, &mut wallet).await?;
        } else if let Some(top_up) = wallet.take_interval_top_up(timezone, tx.now) {
            ledger::top_up_and_refresh(tx, customer, &mut wallet, &top_up).await?;
        }
        save(tx, customer, &mut wallet).await?;
    }
    Ok(())
}

/// Moves the locked customer's top-ups after a change of timezone.
pub async fn reschedule(tx: &mut Tx, customer: &Customer) -> Result<()> {
    for mut wallet in store::wallets::active_of(tx, customer.id).await? {
        save(tx, customer, &mut wallet).await?;
    }
    Ok(())
}

async fn save(tx: &mut Tx, customer: &Customer, wallet: &mut Wallet) -> Result<()> {
    schedule(tx, customer, wallet).await?;
    store::update(tx, wallet).await
}

async fn schedule(tx: &mut Tx, customer: &Customer, wallet: &mut Wallet) -> Result<()> {
    wallet.schedule(customers::timezone(tx, customer).await?, tx.now);
    agenda::wake(tx, customer, wallet.due_at).await
}
