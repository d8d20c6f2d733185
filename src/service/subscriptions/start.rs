//! Starting a subscription that follows no other.

use super::{gate, save};
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Result, code, ensure};
use crate::domain::subscription::{Contract, Subscription};
use crate::domain::time::Instant;
use crate::service::{billing, customers};
use crate::store::{self, Tx};

/// When the customer first started a subscription with the chain's external id.
pub fn first_start(chain: &[Subscription], customer: &Customer) -> Option<Instant> {
    chain.iter().filter(|link| link.customer_id == customer.id).filter_map(|link| link.started_at).min()
}

/// Activates and saves a pending subscription.
pub async fn activate(tx: &mut Tx, customer: &Customer, contract: &mut Contract, at: Instant) -> Result<()> {
    let chain = store::subscriptions::chain(tx, &contract.subscription.external_id).await?;
    ensure(!chain.iter().any(Subscription::holds_external_id), "external_id", code::TAKEN)?;
    contract.activate(at, first_start(&chain, customer));
    save(tx, customer, contract).await
}

/// A start in the past is not invoiced, and ignores its rule: billing begins at the next boundary.
pub async fn announce_and_bill(tx: &mut Tx, customer: &Customer, contract: &mut Contract) -> Result<()> {
    let timezone = customers::timezone(tx, customer).await?;
    let is_today = timezone.date(contract.subscription.start()) == timezone.date(tx.now);
    if is_today && gate::apply_rule(tx, customer, contract).await? {
        return Ok(());
    }
    tx.announce(Topic::SubscriptionStarted, contract.subscription.id);
    if is_today {
        billing::start(tx, customer, contract).await?;
    } else if contract.subscription.activation_rule.take().is_some() {
        save(tx, customer, contract).await?;
    }
    Ok(())
}
