//! Customers.

use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Result, code, ensure};
use crate::store::{self, Tx};

/// Numbers and saves a new customer. Others who add one wait from here until the transaction ends.
pub async fn insert(tx: &mut Tx, customer: &mut Customer) -> Result<()> {
    let catalog = tx.catalog().await?;
    customer.number(store::counters::next(tx, "customers").await?, &catalog);
    store::insert(tx, customer).await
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
