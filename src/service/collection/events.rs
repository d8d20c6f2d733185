//! Stripe's events. They may come twice and in any order, so what can change is read from Stripe, not from the event.

use serde_json::json;

use super::{charge, collect, outcome, refunds};
use crate::clock;
use crate::domain::announcement::Topic;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::invoice::PaymentStatus;
use crate::domain::payable::PayableId;
use crate::domain::payment::{Payment, ProviderCharge};
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::domain::time::Instant;
use crate::domain::{Id, new_id};
use crate::service::payment_providers::{client_by_id, vault};
use crate::service::{App, agenda, calls, commit, invoices, payment_methods};
use crate::store::{self, Tx};
use crate::stripe::event::{Envelope, Event};
use crate::stripe::{Dispute, Intent, amount, forms, signature, unless_gone};

const UNACCEPTABLE: Error = Error::BadRequest("not an event of this connection");

/// Checks an event and queues it. An event that was accepted before, or that is of no use, is dropped.
pub async fn receive(app: &App, organization_id: Id, code: Option<&str>, header: &str, body: &[u8]) -> Result<()> {
    let mut tx = app.writing(store::tenants::by_id(&app.db, organization_id).await?);
    let catalog = tx.catalog().await?;
    let provider = catalog.payment_providers.pick(code)?;
    let secret = vault(app)?.open(provider.webhook_secret.as_ref().ok_or(UNACCEPTABLE)?, provider.id)?;
    // Postgres cannot store a NUL.
    let text = str::from_utf8(body).ok().filter(|text| !text.contains("\\u0000"));
    let body = text.filter(|_| signature::is_valid(header, body, &secret, clock::now())).ok_or(UNACCEPTABLE)?;
    let (event_id, event) = parse(body)?;
    if event.is_some() && store::payments::accept_event(&mut tx, provider.id, &event_id).await? {
        calls::enqueue(&mut tx, new_id(), Call::HandleEvent { provider_id: provider.id, body: body.to_owned() })
            .await?;
    }
    commit(&mut tx).await
}

fn parse(body: &str) -> Result<(String, Option<Event>)> {
    let envelope: Envelope = serde_json::from_str(body).map_err(|_| UNACCEPTABLE)?;
    envelope.event().map(|event| (envelope.id, event)).map_err(|_| UNACCEPTABLE)
}

pub async fn handle(app: &App, tenant: Tenant, provider_id: Id, body: String) -> Result<()> {
    let Some(event) = parse(&body)?.1 else { return Ok(()) };
    let mut tx = app.writing(tenant);
    match event {
        Event::IntentChanged(intent) => intent_changed(&mut tx, provider_id, &intent).await?,
        Event::SetupSucceeded(setup) => method_saved(app, tenant, provider_id, setup.payment_method).await?,
        Event::AccountUpdated(account) => account_updated(app, tenant, provider_id, &account.id).await?,
        Event::MethodDetached(detached) => {
            for method in store::payment_methods::at_provider(&mut tx, provider_id, &detached.id).await? {
                let mut customer = agenda::lock_by_id(&mut tx, method.customer_id).await?;
                payment_methods::remove(&mut tx, &mut customer, &method).await?;
            }
        }
        Event::RefundUpdated(news) => {
            if let Some(refund) = store::payments::find_refund(&mut tx, &news.id, news.own_id()).await? {
                refunds::follow(&mut tx, &refund, &news).await?;
            }
        }
        Event::DisputeClosed(dispute, at) => dispute_closed(&mut tx, dispute, at).await?,
    }
    commit(&mut tx).await
}

/// By the intent's id, or by ours while the answer that names the intent has not been recorded.
async fn payment_of(tx: &mut Tx, intent: &Intent) -> Result<Option<Payment>> {
    if let Some(payment) = store::payments::by_intent(tx, &intent.id).await? {
        return Ok(Some(payment));
    }
    let Some(id) = intent.metadata.id(forms::PAYMENT_ID) else { return Ok(None) };
    Ok(store::payments::find(tx, id).await?.filter(|payment| payment.charge.is_some() && payment.intent().is_none()))
}

pub(super) async fn intent_changed(tx: &mut Tx, provider_id: Id, intent: &Intent) -> Result<()> {
    let known = payment_of(tx, intent).await?.map(|payment| payment.payable());
    let Some(payable_id) = known.or(intent.payable()) else { return Ok(()) };
    let customer = match store::payments::payable(tx, payable_id).await {
        Err(Error::NotFound(_)) => return Ok(()),
        payable => agenda::lock_by_id(tx, payable?.customer_id()).await?,
    };
    let payment = match payment_of(tx, intent).await? {
        Some(payment) => Some(payment),
        None => record_foreign(tx, provider_id, payable_id, intent).await?,
    };
    match payment {
        // The job that waits for the answer knows whether a failure is to be tried again or reported.
        Some(mut payment) if payment.is_unanswered() && intent.refusal().is_some() => {
            payment.name_intent(&intent.id);
            store::update(tx, &payment).await
        }
        Some(payment) if !payment.is_under_way() && payment.intent().is_none() => {
            charge::follow(tx, &customer, payment, intent).await
        }
        Some(payment) => outcome::apply(tx, &customer, payment, intent).await,
        None => Ok(()),
    }
}

/// Records a payment that we did not send, such as one made through a link.
async fn record_foreign(
    tx: &mut Tx,
    provider_id: Id,
    payable_id: PayableId,
    intent: &Intent,
) -> Result<Option<Payment>> {
    let payable = store::payments::payable(tx, payable_id).await?;
    let is_expected =
        intent.metadata.get("payment_type") == Some("one-time") || payable.payment_status() != PaymentStatus::Failed;
    let is_issued = payable.invoice().is_none_or(|invoice| invoice.is_issued());
    let amount_cents = amount::from_stripe(intent.amount, payable.currency());
    if !is_expected || !is_issued || intent.currency != amount::code(payable.currency()) || amount_cents.is_zero() {
        return Ok(None);
    }
    let charge = ProviderCharge::new(provider_id, intent.customer.clone().unwrap_or_default());
    let payment = Payment { amount_cents, ..Payment::through_provider(&payable, charge, tx.now) };
    store::insert(tx, &payment).await.map(|()| Some(payment))
}

async fn method_saved(app: &App, tenant: Tenant, provider_id: Id, method_id: Option<String>) -> Result<()> {
    let Some(method_id) = method_id else { return Ok(()) };
    let stripe = client_by_id(app, tenant, provider_id).await?;
    let Some(account_id) = unless_gone(stripe.method(&method_id).await)?.and_then(|method| method.customer) else {
        return Ok(());
    };
    let owners = store::customers::at_provider(&mut app.reading(tenant), provider_id, &account_id).await?;
    if !owners.is_empty() {
        unless_gone(stripe.update_account(&account_id, &forms::default_method(&method_id)).await)?;
    }
    make_default(app, tenant, owners, &method_id).await
}

async fn account_updated(app: &App, tenant: Tenant, provider_id: Id, account_id: &str) -> Result<()> {
    let owners = store::customers::at_provider(&mut app.reading(tenant), provider_id, account_id).await?;
    if owners.is_empty() {
        return Ok(());
    }
    let account = unless_gone(client_by_id(app, tenant, provider_id).await?.account(account_id).await)?;
    match account.and_then(|account| account.default_method()) {
        Some(method_id) => make_default(app, tenant, owners, &method_id).await,
        None => Ok(()),
    }
}

/// Also collects what was waiting for a method.
async fn make_default(app: &App, tenant: Tenant, owners: Vec<Customer>, method_id: &str) -> Result<()> {
    for owner in owners {
        let mut tx = app.writing(tenant);
        let mut customer = agenda::lock_by_id(&mut tx, owner.id).await?;
        if customer.provider_account() == owner.provider_account() {
            payment_methods::adopt(&mut tx, &mut customer, method_id).await?;
            for invoice in store::invoices::pending_of(&mut tx, customer.id).await? {
                collect(&mut tx, &customer, PayableId::Invoice(invoice.id), None).await?;
            }
        }
        commit(&mut tx).await?;
    }
    Ok(())
}

async fn dispute_closed(tx: &mut Tx, dispute: Dispute, at: Option<Instant>) -> Result<()> {
    let Some(intent_id) = dispute.payment_intent.filter(|_| dispute.status == "lost") else { return Ok(()) };
    let Some(payment) = store::payments::by_intent(tx, &intent_id).await? else { return Ok(()) };
    let customer = agenda::lock_by_id(tx, payment.customer_id).await?;
    for mut invoice in store::payments::payable(tx, payment.payable()).await?.invoices().to_vec() {
        if invoice.is_visible() && invoice.dispute_lost_at.is_none() {
            invoice.dispute_lost_at = at.or(Some(tx.now));
            tx.announce_with(Topic::InvoiceDisputeLost, invoice.id, json!({"provider_error": dispute.reason}));
            invoices::save(tx, &customer, &mut invoice).await?;
        }
    }
    Ok(())
}
