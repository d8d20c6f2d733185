//! Payment methods. They come only from the provider, and changing them here does not change them there.

use super::agenda;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::payment_method::{Means, PaymentChoiceInput, PaymentMethod};
use crate::domain::{Id, new_id};
use crate::store::{self, Tx};

pub async fn set_as_default(tx: &mut Tx, external_customer_id: &str, id: Id) -> Result<(Customer, PaymentMethod)> {
    let (mut customer, method) = lock(tx, external_customer_id, id).await?;
    customer.set_default_method(Some(method.id));
    store::update(tx, &customer).await.map(|()| (customer, method))
}

pub async fn delete(tx: &mut Tx, external_customer_id: &str, id: Id) -> Result<(Customer, PaymentMethod)> {
    let (mut customer, method) = lock(tx, external_customer_id, id).await?;
    remove(tx, &mut customer, &method).await.map(|()| (customer, method))
}

async fn lock(tx: &mut Tx, external_customer_id: &str, id: Id) -> Result<(Customer, PaymentMethod)> {
    let customer = agenda::require(tx, external_customer_id).await?;
    let method = store::payment_methods::find_own(tx, customer.id, Some(id)).await?;
    Ok((customer, method.ok_or(Error::NotFound("payment_method"))?))
}

/// Deletes a method of the locked customer. No other becomes the default.
pub async fn remove(tx: &mut Tx, customer: &mut Customer, method: &PaymentMethod) -> Result<()> {
    if customer.default_method_id() == Some(method.id) {
        customer.set_default_method(None);
        store::update(tx, customer).await?;
    }
    store::update(tx, &PaymentMethod { deleted_at: Some(tx.now), ..method.clone() }).await
}

/// Makes a method of the locked customer's account its default, storing it if it is new.
pub async fn adopt(tx: &mut Tx, customer: &mut Customer, provider_method_id: &str) -> Result<()> {
    let Some((provider_id, _)) = customer.provider_account() else { return Ok(()) };
    let stored = store::payment_methods::of_customer(tx, customer.id).await?;
    let id = match stored.iter().find(|method| method.provider_method_id == provider_method_id) {
        Some(known) => known.id,
        None => {
            let method = PaymentMethod {
                id: new_id(),
                customer_id: customer.id,
                provider_id,
                provider_method_id: provider_method_id.to_owned(),
                created_at: tx.now,
                deleted_at: None,
            };
            store::insert(tx, &method).await.map(|()| method.id)?
        }
    };
    customer.set_default_method(Some(id));
    store::update(tx, customer).await
}

/// What a request's `payment_method` and the customer come to.
pub async fn means(tx: &mut Tx, customer: Option<&Customer>, choice: Option<&PaymentChoiceInput>) -> Result<Means> {
    let method = store::payment_methods::find(tx, choice.and_then(|choice| choice.payment_method_id.id())).await?;
    let catalog = tx.catalog().await?;
    let link = customer.and_then(|customer| customer.connection(&catalog)).map(|(link, _)| link);
    Ok(Means {
        has_provider: link.is_some(),
        has_default: link.is_some_and(|link| link.default_method_id.is_some()),
        method_exists: method.is_some(),
        owns_method: method.zip(customer).is_some_and(|(method, customer)| method.customer_id == customer.id),
    })
}

/// A 422 unless a request's `payment_method` is absent or valid.
pub async fn check(tx: &mut Tx, choice: Option<&PaymentChoiceInput>) -> Result<()> {
    let Some(choice) = choice else { return Ok(()) };
    let method = store::payment_methods::find(tx, choice.payment_method_id.id()).await?;
    ensure(choice.is_valid(method.is_some()), "payment_method", PaymentChoiceInput::INVALID)
}

pub async fn check_all(tx: &mut Tx, choices: &[PaymentChoiceInput]) -> Result<()> {
    for choice in choices {
        check(tx, Some(choice)).await?;
    }
    Ok(())
}
