//! Ongoing balances: what wallets would hold if everything were invoiced now. Threshold rules act on them.

use super::ledger;
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::fee::{Fee, FeeMaker};
use crate::domain::job::Job;
use crate::domain::money::{Cents, PreciseCents};
use crate::domain::period::Range;
use crate::domain::plan::Charge;
use crate::domain::subscription::Contract;
use crate::domain::usage::{Purpose, Window};
use crate::domain::wallet::{Buckets, Wallet, WalletTransaction};
use crate::service::usage::{self, Scope};
use crate::service::{agenda, alerts, subscriptions};
use crate::store::{self, Tx};

/// A threshold rule that grants credits runs again while they are too few, but only so often in one go.
const MAX_ROUNDS: usize = 25;

/// Has the locked customer's ongoing balances computed again, once for all that happens until then.
pub async fn refresh_soon(tx: &mut Tx, customer_id: Id) -> Result<()> {
    // A job that is waiting takes the customer's lock before it reads, so it sees this transaction too.
    let id = Id::from_u128(!customer_id.as_u128());
    store::work::enqueue_once(tx, id, Job::RefreshWallets { customer_id }, tx.now).await
}

/// As [`refresh_soon`], for a customer that may well have no wallet.
pub async fn refresh_if_any(tx: &mut Tx, customer_id: Id) -> Result<()> {
    if store::holdings::of_customer(tx, customer_id).await?.wallets {
        refresh_soon(tx, customer_id).await
    } else {
        Ok(())
    }
}

pub async fn refresh(tx: &mut Tx, customer_id: Id) -> Result<()> {
    let customer = agenda::lock_after_billing(tx, customer_id).await?;
    let mut wallets = store::wallets::active_of(tx, customer_id).await?;
    if wallets.is_empty() {
        return Ok(());
    }
    let unbilled = unbilled(tx, &customer).await?;
    for _ in 0..MAX_ROUNDS {
        share_out(tx, &unbilled, &mut wallets).await?;
        if !run_threshold_rules(tx, &customer, &mut wallets).await? {
            return Ok(());
        }
    }
    share_out(tx, &unbilled, &mut wallets).await
}

/// Brings the ongoing balances of all the locked customer's active wallets up to date.
pub(super) async fn update_balances(tx: &mut Tx, customer: &Customer, wallets: &mut [Wallet]) -> Result<()> {
    let unbilled = unbilled(tx, customer).await?;
    share_out(tx, &unbilled, wallets).await
}

async fn share_out(tx: &mut Tx, unbilled: &Buckets, wallets: &mut [Wallet]) -> Result<()> {
    let shares = unbilled.clone().shares(wallets, tx.now);
    for (wallet, share) in wallets.iter_mut().zip(shares) {
        if wallet.expect_usage(share) {
            tx.announce(Topic::WalletDepleted, wallet.id);
        }
        alerts::check_wallet(tx, wallet, |_| true).await?;
    }
    store::update_all(tx, wallets).await
}

/// Says whether a balance has changed.
async fn run_threshold_rules(tx: &mut Tx, customer: &Customer, wallets: &mut [Wallet]) -> Result<bool> {
    let mut has_changed = false;
    for wallet in wallets {
        if wallet.has_threshold_rule(tx.now)
            && let Some(top_up) = wallet.threshold_top_up(store::wallets::pending_credits(tx, wallet.id).await?, tx.now)
        {
            has_changed |=
                ledger::top_up(tx, customer, wallet, &top_up).await?.iter().any(WalletTransaction::is_settled);
        }
    }
    Ok(has_changed)
}

/// What the customer owes, with tax, that no finalized invoice has billed: usage so far, and drafts.
async fn unbilled(tx: &mut Tx, customer: &Customer) -> Result<Buckets> {
    let mut buckets = Buckets::default();
    for contract in subscriptions::open_of(tx, customer).await? {
        if contract.subscription.is_active() {
            add_usage(tx, customer, &contract, &mut buckets).await?;
        }
    }
    let drafts = store::invoices::drafts_of(tx, customer.id).await?;
    let ids: Vec<Id> =
        drafts.iter().filter(|draft| !draft.total_amount_cents.is_zero()).map(|draft| draft.id).collect();
    for fee in store::fees::of_invoices(tx, &ids).await? {
        buckets.add(&fee, payable(&fee));
    }
    Ok(buckets)
}

/// Charges that are paid in advance have been billed already, and so has what progressive invoices hold.
async fn add_usage(tx: &mut Tx, customer: &Customer, contract: &Contract, buckets: &mut Buckets) -> Result<()> {
    let (catalog, Contract { subscription, plan }) = (tx.catalog().await?, contract);
    let window = Window::at(subscription, plan, customer.applicable_timezone(&catalog)?, tx.now);
    let charges: Vec<&Charge> = plan.charges.iter().filter(|charge| !charge.pay_in_advance).collect();
    let priced = usage::price(tx, Scope { subscription, plan, window }, &charges, Purpose::CurrentUsage).await?;
    let maker = FeeMaker { catalog: &catalog, customer, contract, now: tx.now };
    for (charge, priced) in charges.into_iter().zip(priced) {
        for fee in maker.usage_fees(charge, priced, Range { from: window.from, to: window.to }, None)? {
            buckets.add(&fee, payable(&fee));
        }
    }
    // The latest progressive invoice holds the period's usage up to then, which is credited before coupons.
    if let Some(latest) = store::invoices::progressive(tx, &[subscription.id], window.from).await?.first() {
        for mut fee in store::fees::of_invoice(tx, latest.id).await? {
            fee.precise_coupons_cents = PreciseCents::ZERO;
            fee.add_up_taxes();
            buckets.add(&fee, -payable(&fee));
        }
    }
    Ok(())
}

fn payable(fee: &Fee) -> PreciseCents {
    (Cents::round(fee.net()) + fee.taxes_amount_cents).precise()
}
