//! Payment methods.

use super::{Select, Tx, record};
use crate::domain::Id;
use crate::domain::error::Result;
use crate::domain::payment_method::PaymentMethod;

record!(PaymentMethod, "payment_methods", "payment_method");

/// A method goes with its connection.
fn live(tx: &Tx) -> Select<PaymentMethod> {
    let is_connected =
        "provider_id IN (SELECT id FROM payment_providers WHERE organization_id = $1 AND deleted_at IS NULL)";
    Select::new(tx).only("deleted_at IS NULL").only(is_connected)
}

pub async fn find(tx: &mut Tx, id: Option<Id>) -> Result<Option<PaymentMethod>> {
    let Some(id) = id else { return Ok(None) };
    live(tx).filter("id = $?", id).first(tx).await
}

/// As [`find`], among one customer's methods.
pub async fn find_own(tx: &mut Tx, customer_id: Id, id: Option<Id>) -> Result<Option<PaymentMethod>> {
    Ok(find(tx, id).await?.filter(|method| method.customer_id == customer_id))
}

/// Newest first.
pub async fn of_customer(tx: &mut Tx, customer_id: Id) -> Result<Vec<PaymentMethod>> {
    live(tx).filter("customer_id = $?", customer_id).newest_first().all(tx).await
}

/// Several, if customers share an account at the provider.
pub async fn at_provider(tx: &mut Tx, provider_id: Id, provider_method_id: &str) -> Result<Vec<PaymentMethod>> {
    live(tx).filter("provider_id = $?", provider_id).filter("provider_method_id = $?", provider_method_id).all(tx).await
}
