//! A customer's account at Stripe: creating it, keeping it up to date, and the page on which it saves a method.

use serde_json::json;

use super::{bank_details, notices, payer};
use crate::domain::announcement::Topic;
use crate::domain::customer::{Customer, CustomerInput};
use crate::domain::error::{Error, Result};
use crate::domain::payment_method::PaymentMethod;
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::domain::{Id, digest};
use crate::service::payment_providers::client;
use crate::service::{App, agenda, calls, commit, customers, payment_methods};
use crate::store::{self, Tx};
use crate::stripe::forms::{self, Payer};
use crate::stripe::{Failure, Refusal};

/// `POST /customers`. For a linked customer it commits the upsert, and then tells Stripe.
pub async fn upsert(app: &App, tx: &mut Tx, input: CustomerInput) -> Result<Customer> {
    let sent = input.billing_configuration.get().map(|billing| &billing.link);
    let creates_inline = sent.is_some_and(|link| link.sync.is_true());
    let names_account = sent.is_some_and(|link| link.provider_customer_id.filled().is_some());
    let (customer, had_account) = customers::upsert(tx, input).await?;
    let Some(link) = customer.provider.as_ref().filter(|link| link.is_linked) else { return Ok(customer) };
    let customer_id = customer.id;
    let sync = Call::SyncCustomer { customer_id };
    match payer(tx, &customer).await? {
        Some(payer) => {
            if names_account && link.default_method_id.is_none() {
                calls::enqueue(tx, customer_id, Call::ImportMethod { customer_id }).await?;
            }
            bank_details::order_if_lacking(tx, &customer).await?;
            if had_account {
                update_inline(app, tx, &payer).await?;
            }
        }
        None if creates_inline => {
            let job = calls::reserve(tx, customer_id, sync.clone()).await?;
            commit(tx).await?;
            calls::run(app, tx.tenant, job.id, sync).await?;
            return store::get(tx, customer_id).await;
        }
        None => calls::enqueue(tx, customer_id, sync).await?,
    }
    Ok(customer)
}

/// Deletes the methods of an account that the locked customer has left. Says whether it has kept its account.
pub async fn follow_link(tx: &mut Tx, old: &Customer, new: &Customer) -> Result<bool> {
    let (had_one, is_same) = (old.provider_account().is_some(), old.provider_account() == new.provider_account());
    if had_one && !is_same {
        let (methods, deleted_at) = (store::payment_methods::of_customer(tx, new.id).await?, Some(tx.now));
        let deleted: Vec<_> = methods.into_iter().map(|method| PaymentMethod { deleted_at, ..method }).collect();
        store::update_all(tx, &deleted).await?;
    }
    Ok(had_one && is_same)
}

async fn update_inline(app: &App, tx: &mut Tx, payer: &Payer) -> Result<()> {
    let (stripe, customer) = (client(app, &payer.provider)?, &payer.customer);
    commit(tx).await?;
    match stripe.update_account(&payer.account_id, &forms::account(customer)).await {
        Ok(_) => Ok(()),
        Err(Failure::Unanswered(_)) => {
            calls::enqueue(tx, customer.id, Call::SyncCustomer { customer_id: customer.id }).await
        }
        Err(Failure::Refused(refusal)) => report(tx, customer, &refusal).await.and(Err(Error::from(&*refusal))),
    }
}

/// Commits the news of a refusal, so that it outlives the error that the caller answers with.
pub(super) async fn report(tx: &mut Tx, customer: &Customer, refusal: &Refusal) -> Result<()> {
    notices::customer_refused(tx, customer, refusal).await?;
    commit(tx).await
}

pub async fn sync(app: &App, tenant: Tenant, customer_id: Id) -> Result<()> {
    let mut tx = app.writing(tenant);
    let (catalog, customer): (_, Customer) = (tx.catalog().await?, store::get(&mut tx, customer_id).await?);
    commit(&mut tx).await?;
    let connection = customer.connection(&catalog).filter(|(link, _)| link.is_linked && customer.deleted_at.is_none());
    let Some((link, provider)) = connection else { return Ok(()) };
    let stripe = client(app, provider)?;
    let answer = match &link.customer_id {
        Some(id) => stripe.update_account(id, &forms::account(&customer)).await,
        None => {
            // The digest tells apart two versions of one second, which a sandbox's frozen clock makes common.
            let form = forms::new_account(&customer);
            let key = format!("{customer_id}-{}-{:.8}", customer.updated_at.timestamp(), digest(&form.0));
            stripe.create_account(&form, &key).await
        }
    };
    match answer {
        Ok(account) => keep_account(app.writing(tenant), customer_id, provider.id, account.id).await,
        Err(Failure::Refused(refusal)) => report(&mut app.writing(tenant), &customer, &refusal).await,
        Err(failure) => Err(failure.into()),
    }
}

async fn keep_account(mut tx: Tx, customer_id: Id, provider_id: Id, account_id: String) -> Result<()> {
    let mut customer = agenda::lock_by_id(&mut tx, customer_id).await?;
    let waiting =
        customer.provider.as_mut().filter(|link| link.provider_id == provider_id && link.customer_id.is_none());
    if let Some(link) = waiting {
        link.customer_id = Some(account_id);
        store::update(&mut tx, &customer).await?;
        tx.announce(Topic::CustomerProviderCreated, customer_id);
        calls::enqueue(&mut tx, customer_id, Call::OfferCheckout { customer_id }).await?;
        bank_details::order_if_lacking(&mut tx, &customer).await?;
    }
    commit(&mut tx).await
}

pub(super) async fn load(app: &App, tenant: Tenant, customer_id: Id) -> Result<Option<Payer>> {
    let mut tx = app.reading(tenant);
    let customer = store::get(&mut tx, customer_id).await?;
    payer(&mut tx, &customer).await
}

pub async fn import_method(app: &App, tenant: Tenant, customer_id: Id) -> Result<()> {
    let Some(payer) = load(app, tenant, customer_id).await? else { return Ok(()) };
    let method_id = match client(app, &payer.provider)?.preferred_method(&payer.account_id).await {
        Ok(Some(id)) => id,
        Ok(None) => return Ok(()),
        Err(Failure::Refused(refusal)) => return report(&mut app.writing(tenant), &payer.customer, &refusal).await,
        Err(failure) => return Err(failure.into()),
    };
    let mut tx = app.writing(tenant);
    let mut customer = agenda::lock_by_id(&mut tx, customer_id).await?;
    let is_unchanged = customer.provider_account() == payer.customer.provider_account();
    if is_unchanged && store::payment_methods::of_customer(&mut tx, customer_id).await?.is_empty() {
        payment_methods::adopt(&mut tx, &mut customer, &method_id).await?;
    }
    commit(&mut tx).await
}

pub async fn offer_checkout(app: &App, tenant: Tenant, customer_id: Id) -> Result<()> {
    let Some(payer) = load(app, tenant, customer_id).await? else { return Ok(()) };
    let Some(form) = payer.setup_session() else { return Ok(()) };
    let answer = client(app, &payer.provider)?.create_session(&form, None).await;
    let (mut tx, customer) = (app.writing(tenant), &payer.customer);
    match answer {
        Ok(session) => {
            let own = json!({"checkout_url": session.url});
            notices::announce(&mut tx, Topic::CustomerCheckoutUrl, customer_id, customer, own).await?;
            commit(&mut tx).await
        }
        Err(Failure::Refused(refusal)) => report(&mut tx, customer, &refusal).await,
        Err(failure) => Err(failure.into()),
    }
}

/// A page on which the customer can save a payment method.
pub async fn checkout_url(app: &App, tx: &mut Tx, external_id: &str) -> Result<(Payer, String)> {
    let customer = store::customers::require(tx, external_id).await?;
    let payer = payer(tx, &customer).await?.ok_or_else(|| Error::invalid("base", "no_linked_payment_provider"))?;
    let form = payer.setup_session();
    let form =
        form.ok_or_else(|| Error::invalid("provider_payment_methods", "no_payment_methods_to_setup_available"))?;
    commit(tx).await?;
    let answer = client(app, &payer.provider)?.create_session(&form, None).await;
    match answer.map_err(Failure::into_refusal) {
        Ok(session) => Ok((payer, session.url)),
        Err(refusal) => report(tx, &customer, &refusal).await.and(Err(Error::from(&refusal))),
    }
}
