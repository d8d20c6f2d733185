//! Subscriptions with a payment rule: they are incomplete, with a hidden invoice, until that is paid or given up.

use futures_util::FutureExt;

use super::{change, load, open_of, save};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{Invoice, PaymentStatus};
use crate::domain::subscription::{Contract, Ending, Origin, RuleStatus, Status};
use crate::service::{billing, customers, invoices};
use crate::store::{self, Tx};

/// Applies the rule of a saved subscription that is starting now. Says whether it has to wait.
pub async fn apply_rule(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<bool> {
    if !contract.subscription.is_gated() {
        return Ok(false);
    }
    if !contract.owes_up_front(tx.now) {
        contract.subscription.set_rule_status(RuleStatus::NotApplicable, tx.now);
        return save(tx, customer, contract).await.map(|()| false);
    }
    let mut invoice = billing::start_hidden(tx, customer, contract).boxed().await?;
    let period = contract.invoicing_cycle(customers::timezone(tx, customer).await?).at(tx.now);
    contract.subscription.note_rule_invoice(invoice.id, period.end);
    let waits = invoice.awaits_payment();
    if waits {
        contract.subscription.await_payment(tx.now);
        tx.announce(Topic::SubscriptionIncomplete, contract.subscription.id);
    } else {
        contract.subscription.set_rule_status(RuleStatus::Satisfied, tx.now);
        invoices::reveal(tx, customer, &mut invoice).await?;
    }
    save(tx, customer, contract).await.map(|()| waits)
}

/// As [`apply_rule`], for the new side of a plan change. While it waits, the old one runs on.
pub async fn apply_rule_to_change(
    tx: &mut Tx,
    customer: &Customer,
    old: &mut Contract,
    new: &mut Contract,
) -> Result<bool> {
    if !new.subscription.is_gated() {
        return Ok(false);
    }
    new.activate(tx.now, old.subscription.first_started_at);
    new.subscription.status = Status::Pending;
    if !apply_rule(tx, customer, new).await? {
        return Ok(false);
    }
    old.subscription.next_id = Some(new.subscription.id);
    old.subscription.billing.awaits_downgrade = new.subscription.origin == Origin::Downgrade;
    save(tx, customer, old).await.map(|()| true)
}

/// Starts or cancels the subscription that waits for this invoice, once that is paid or has failed.
pub async fn follow_payment(tx: &mut Tx, customer: &Customer, invoice: &mut Invoice) -> Result<()> {
    if !invoice.gates_subscription() || invoice.payment_status == PaymentStatus::Pending {
        return Ok(());
    }
    let Some(subscription) = store::subscriptions::first_on(tx, invoice.id).await? else { return Ok(()) };
    let mut contract = super::with_plan(tx, subscription).await?;
    if invoice.payment_status == PaymentStatus::Failed {
        return turn_away(tx, customer, &mut contract, RuleStatus::Failed).await;
    }
    invoices::reveal(tx, customer, invoice).await?;
    contract.subscription.set_rule_status(RuleStatus::Satisfied, tx.now);
    admit(tx, customer, &mut contract).boxed().await
}

async fn admit(tx: &mut Tx, customer: &Customer, new: &mut Contract) -> Result<()> {
    let Some(old_id) = new.subscription.previous_id else {
        new.subscription.status = Status::Active;
        tx.announce(Topic::SubscriptionStarted, new.subscription.id);
        return save(tx, customer, new).await;
    };
    let mut old = load(tx, old_id).await?;
    if !std::mem::take(&mut old.subscription.billing.awaits_downgrade) {
        return change::switch_up(tx, customer, &mut old, new).await;
    }
    // The boundary has not been billed, so the downgrade can still happen on it.
    let now = std::mem::replace(&mut tx.now, new.subscription.start());
    change::switch(tx, customer, &mut old, new, Ending::Downgrade).await?;
    tx.now = now;
    Ok(())
}

/// Cancels those of the customer's open subscriptions that have waited too long, and returns the rest.
pub async fn expire(tx: &mut Tx, customer: &Customer, open: Vec<Contract>) -> Result<Vec<Contract>> {
    let now = tx.now;
    let has_expired = |contract: &Contract| contract.subscription.expiry().is_some_and(|expiry| expiry <= now);
    if !open.iter().any(has_expired) {
        return Ok(open);
    }
    for mut contract in open.into_iter().filter(has_expired) {
        turn_away(tx, customer, &mut contract, RuleStatus::Expired).await?;
    }
    open_of(tx, customer).await
}

async fn turn_away(tx: &mut Tx, customer: &Customer, contract: &mut Contract, why: RuleStatus) -> Result<()> {
    cancel(tx, customer, contract).await?;
    contract.subscription.set_rule_status(why, tx.now);
    save(tx, customer, contract).await?;
    tx.announce(Topic::SubscriptionCanceled, contract.subscription.id);
    let Some(old_id) = contract.subscription.previous_id else { return Ok(()) };
    let mut old = load(tx, old_id).await?;
    old.subscription.forget_successor();
    save(tx, customer, &mut old).await
}

/// Cancels a subscription that is not active, and closes the invoice that it waits for, if any. The caller saves it.
pub async fn cancel(tx: &mut Tx, customer: &Customer, Contract { subscription, .. }: &mut Contract) -> Result<()> {
    let awaited = subscription.activation_rule.filter(|_| subscription.status == Status::Incomplete);
    subscription.cancel(tx.now);
    let Some(invoice_id) = awaited.and_then(|rule| rule.invoice_id) else { return Ok(()) };
    subscription.set_rule_status(RuleStatus::Inactive, tx.now);
    invoices::close(tx, customer, invoice_id).await
}
