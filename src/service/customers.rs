//! Customers.

use super::agenda;
use super::collection::accounts;
use crate::domain::announcement::Topic;
use crate::domain::currency::Currency;
use crate::domain::customer::{Customer, CustomerInput};
use crate::domain::error::{Result, code, ensure};
use crate::domain::job::Job;
use crate::domain::place::Timezone;
use crate::store::{self, Tx};

/// Also says whether the customer has kept an account that it had at its payment provider.
pub async fn upsert(tx: &mut Tx, input: CustomerInput) -> Result<(Customer, bool)> {
    match agenda::lock(tx, input.external_id.as_str().unwrap_or_default()).await? {
        Some(old) => {
            let customer = update(tx, &old, input).await?;
            accounts::follow_link(tx, &old, &customer).await.map(|has_kept| (customer, has_kept))
        }
        None => Ok((create(tx, input).await?, false)),
    }
}

async fn create(tx: &mut Tx, input: CustomerInput) -> Result<Customer> {
    let catalog = tx.catalog().await?;
    let blank = Customer::new(String::new(), catalog.default_entity()?, tx.now);
    let mut customer = blank.edited(input, false, &catalog, tx.now)?;
    insert_all(tx, std::slice::from_mut(&mut customer)).await?;
    tx.announce(Topic::CustomerCreated, customer.id);
    Ok(customer)
}

async fn update(tx: &mut Tx, old: &Customer, input: CustomerInput) -> Result<Customer> {
    let catalog = tx.catalog().await?;
    let in_use = store::customers::is_in_use(tx, old.id).await?;
    let customer = old.clone().edited(input, in_use, &catalog, tx.now)?;
    store::update(tx, &customer).await?;
    let customer_id = Some(customer.id);
    if in_use && customer.terms(&catalog)?.dates_invoices_unlike(&old.terms(&catalog)?) {
        store::work::enqueue(tx, Job::ApplyTerms { customer_id }).await?;
    }
    if in_use && customer.tax_ids != old.tax_ids {
        store::work::enqueue(tx, Job::RefreshDrafts { customer_id }).await?;
    }
    tx.announce(Topic::CustomerUpdated, customer.id);
    Ok(customer)
}

pub async fn delete(tx: &mut Tx, external_id: &str) -> Result<Customer> {
    let mut customer = agenda::require(tx, external_id).await?;
    customer.deleted_at = Some(tx.now);
    store::update(tx, &customer).await?;
    store::work::enqueue(tx, Job::CloseCustomer { customer_id: customer.id }).await?;
    tx.announce(Topic::CustomerDeleted, customer.id);
    Ok(customer)
}

pub async fn timezone(tx: &mut Tx, customer: &Customer) -> Result<Timezone> {
    customer.applicable_timezone(&*tx.catalog().await?)
}

/// Numbers and saves new customers.
pub async fn insert_all(tx: &mut Tx, customers: &mut [Customer]) -> Result<()> {
    let (catalog, numbers) = (tx.catalog().await?, store::customers::claim_numbers(tx, customers).await?);
    for (customer, number) in customers.iter_mut().zip(numbers) {
        customer.assign_number(number, &catalog);
        store::customers::insert(tx, customer).await?;
    }
    Ok(())
}

/// Has the locked customer pay in this currency: one without a currency adopts it, and any other is a 422.
pub async fn bill_in(tx: &mut Tx, customer: &mut Customer, currency: Currency) -> Result<()> {
    if customer.currency == Some(currency) {
        return Ok(());
    }
    let is_free = customer.currency.is_none() && !store::customers::is_in_use(tx, customer.id).await?;
    ensure(is_free, "currency", code::CURRENCY_MISMATCH)?;
    customer.currency = Some(currency);
    store::update(tx, customer).await
}
