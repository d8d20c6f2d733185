//! Subscriptions.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::named::Named;
use crate::domain::subscription::{Status, Subscription};

record!(Subscription, "subscriptions", "subscription");

fn named(tx: &Tx, external_id: &str) -> Select<Subscription> {
    Select::new(tx).filter("external_id = $?", external_id)
}

/// The one with this external id and status; of several, the last to end.
pub async fn find(tx: &mut Tx, external_id: &str, status: Status) -> Result<Option<Subscription>> {
    let matching = named(tx, external_id).filter("status = $?", status.name());
    matching.order_by("terminated_at DESC, id DESC").first(tx).await
}

/// All with this external id, whichever customer's, oldest first.
pub async fn chain(tx: &mut Tx, external_id: &str) -> Result<Vec<Subscription>> {
    named(tx, external_id).all(tx).await
}

/// The customer's pending, incomplete and active ones, oldest first.
pub async fn open_of(tx: &mut Tx, customer_id: Id) -> Result<Vec<Subscription>> {
    let of_customer = Select::new(tx).filter("customer_id = $?", customer_id);
    of_customer.only("status IN ('pending', 'incomplete', 'active')").all(tx).await
}
