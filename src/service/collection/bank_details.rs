//! The bank details that are printed on the invoices of a customer who pays by transfer.

use super::accounts;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::{BankDetails, Customer};
use crate::domain::error::Result;
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::service::payment_providers::client;
use crate::service::{App, agenda, calls, commit};
use crate::store::{self, Tx};
use crate::stripe::Failure;

/// The currency for which the customer needs details and has none.
fn lacking(customer: &Customer, catalog: &Catalog) -> Result<Option<Currency>> {
    let currency = customer.currency.unwrap_or(customer.entity(catalog)?.issuer.default_currency);
    let lacks = customer.transfer_link(catalog).is_some() && customer.bank_details(currency, catalog).is_none();
    Ok(lacks.then_some(currency))
}

pub(super) async fn order_if_lacking(tx: &mut Tx, customer: &Customer) -> Result<()> {
    if lacking(customer, &*tx.catalog().await?)?.is_none() {
        return Ok(());
    }
    calls::enqueue(tx, customer.id, Call::FetchBankDetails { customer_id: customer.id }).await
}

pub async fn fetch(app: &App, tenant: Tenant, customer_id: Id) -> Result<()> {
    let Some(payer) = accounts::load(app, tenant, customer_id).await? else { return Ok(()) };
    let catalog = app.reading(tenant).catalog().await?;
    let Some(currency) = lacking(&payer.customer, &catalog)? else { return Ok(()) };
    let answer = client(app, &payer.provider)?.funding(&payer.account_id, &payer.funding(currency)).await;

    let mut tx = app.writing(tenant);
    let text = match answer {
        Ok(funding) => funding.text(),
        Err(Failure::Refused(refusal)) => return accounts::report(&mut tx, &payer.customer, &refusal).await,
        Err(failure) => return Err(failure.into()),
    };
    let mut customer = agenda::lock_by_id(&mut tx, customer_id).await?;
    let is_unchanged = customer.provider_account() == payer.customer.provider_account();
    if let Some(link) = customer.provider.as_mut().filter(|_| is_unchanged) {
        link.bank_details = Some(BankDetails { currency, text });
        store::update(&mut tx, &customer).await?;
    }
    commit(&mut tx).await
}
