//! Upgrades and downgrades.

use futures_util::FutureExt;

use super::{gate, insert, load, save};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::subscription::{Contract, Ending, Origin, UnusedTime};
use crate::domain::time::TICK;
use crate::service::{billing, test_clock};
use crate::store::Tx;

/// Ends `old` and starts `new`, which is not saved yet, now.
pub async fn upgrade(tx: &mut Tx, customer: &Customer, old: &mut Contract, new: &mut Contract) -> Result<()> {
    cancel_successor(tx, customer, old).await?;
    new.subscription.origin = Origin::Upgrade;
    insert(tx, customer, new).await?;
    if gate::apply_rule_to_change(tx, customer, old, new).await? {
        Ok(())
    } else {
        switch_up(tx, customer, old, new).await
    }
}

/// Carries out an upgrade to a saved subscription.
pub async fn switch_up(tx: &mut Tx, customer: &Customer, old: &mut Contract, new: &mut Contract) -> Result<()> {
    if old.plan.pay_in_advance {
        old.subscription.on_termination_credit_note.get_or_insert(UnusedTime::Credit);
    }
    tx.announce(Topic::SubscriptionUpdated, old.subscription.id);
    test_clock::step_past_end(tx).await?;
    switch(tx, customer, old, new, Ending::Upgrade).await
}

/// Saves `new` to wait for the end of `old`'s period.
pub async fn schedule_downgrade(
    tx: &mut Tx,
    customer: &Customer,
    old: &mut Contract,
    new: &mut Contract,
) -> Result<()> {
    cancel_successor(tx, customer, old).await?;
    new.subscription.origin = Origin::Downgrade;
    insert(tx, customer, new).await?;
    old.subscription.next_id = Some(new.subscription.id);
    tx.announce(Topic::SubscriptionUpdated, old.subscription.id);
    save(tx, customer, old).await
}

/// Hands over from one subscription to the next at this instant, with one invoice for both.
pub async fn switch(
    tx: &mut Tx,
    customer: &Customer,
    old: &mut Contract,
    new: &mut Contract,
    ending: Ending,
) -> Result<()> {
    old.subscription.next_id = Some(new.subscription.id);
    old.subscription.terminate(ending, tx.now);
    save(tx, customer, old).await?;
    new.subscription.billing.historical_usage = old.subscription.billing.historical_usage;
    // An upgrade bills the old plan through this very instant, so the new one starts on the next.
    let start = if ending == Ending::Upgrade { tx.now + TICK } else { tx.now };
    new.activate(start, old.subscription.first_started_at);
    save(tx, customer, new).await?;
    tx.announce(Topic::SubscriptionTerminated, old.subscription.id);
    tx.announce(Topic::SubscriptionStarted, new.subscription.id);
    billing::plan_change(tx, customer, old, new).boxed().await
}

/// Cancels the successor that a running subscription waits for, if any. The caller saves `current`.
pub async fn cancel_successor(tx: &mut Tx, customer: &Customer, current: &mut Contract) -> Result<()> {
    let Some(next_id) = current.subscription.next_id else { return Ok(()) };
    current.subscription.forget_successor();
    let mut next = load(tx, next_id).await?;
    gate::cancel(tx, customer, &mut next).await?;
    save(tx, customer, &mut next).await
}
