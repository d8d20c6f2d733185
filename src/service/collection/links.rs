//! Payment URLs: a Checkout page for what is due on an invoice, taken back as soon as that changes.

use chrono::TimeDelta;

use super::{events, notices, payer};
use crate::clock;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, ensure};
use crate::domain::invoice::Invoice;
use crate::domain::payable::{Payable, PaymentLink};
use crate::domain::payment::PaymentState;
use crate::domain::provider_call::{Call, Chore};
use crate::domain::tenant::Tenant;
use crate::domain::wallet::{TransactionKind, TransactionStatus, WalletTransaction};
use crate::domain::{Id, new_id};
use crate::service::payment_providers::{client, client_by_id};
use crate::service::{App, calls, commit, invoices};
use crate::store::{self, Tx};
use crate::stripe::forms::Payer;
use crate::stripe::{Checkout, Failure, unless_gone};

/// Stripe allows 24 hours by its own clock, which may be a little behind ours.
const LIFETIME: TimeDelta = TimeDelta::minutes(24 * 60 - 1);

/// The caller has checked that the invoice may be shown.
pub async fn payment_url(app: &App, tx: &mut Tx, invoice_id: Id) -> Result<(Customer, String)> {
    let (customer, invoice) = invoices::lock_any(tx, invoice_id).await?;
    let payer = payer_of(tx, &customer, &invoice).await?;
    if let Some(link) = current(tx, &payer, &invoice).await? {
        return Ok((customer, link.url));
    }
    commit(tx).await?;

    // Nothing is recorded first: a page whose address is lost cannot be paid.
    let (id, expires_at, payable) = (new_id(), clock::now() + LIFETIME, Payable::Invoice(Box::new(invoice.clone())));
    let (form, key) = (payer.payment_session(&payable, &invoice.number, expires_at), format!("payment-intent-{id}"));
    let answer = client(app, &payer.provider)?.create_session(&form, Some(&key)).await;
    let session = match answer.map_err(Failure::into_refusal) {
        Ok(session) => session,
        Err(refusal) => {
            notices::payment_refused(tx, &customer, &payable, &refusal).await?;
            return commit(tx).await.and(Err(Error::from(&refusal)));
        }
    };

    let (_, invoice) = invoices::lock_any(tx, invoice_id).await?;
    if invoice.amount_to_collect() != payable.amount_to_collect() || current(tx, &payer, &invoice).await?.is_some() {
        return Err(Error::Conflict("the invoice changed while its link was made".to_owned()));
    }
    let link = PaymentLink {
        id,
        customer_id: customer.id,
        provider_id: payer.provider.id,
        invoice_id,
        amount_cents: invoice.amount_to_collect(),
        session_id: session.id,
        url: session.url,
        expires_at,
        is_withdrawn: false,
    };
    store::insert(tx, &link).await.map(|()| (customer, link.url))
}

/// The payment URL of a wallet purchase, whose invoice may be hidden.
pub async fn purchase_url(app: &App, tx: &mut Tx, transaction_id: Id) -> Result<(Customer, String)> {
    let purchase: WalletTransaction = store::get(tx, transaction_id).await?;
    ensure(purchase.kind == TransactionKind::Purchased, "base", "wallet_transaction_not_purchased")?;
    ensure(purchase.status != TransactionStatus::Settled, "base", "wallet_transaction_already_settled")?;
    let invoice_id =
        purchase.invoice_id.ok_or_else(|| Error::invalid("base", "wallet_transaction_has_no_attached_invoice"))?;
    payment_url(app, tx, invoice_id).await
}

async fn payer_of(tx: &mut Tx, customer: &Customer, invoice: &Invoice) -> Result<Payer> {
    ensure(customer.provider.is_some(), "base", "no_linked_payment_provider")?;
    ensure(invoice.amount_to_collect().is_positive(), "base", "invalid_invoice_status_or_payment_status")?;
    ensure(customer.connection(&*tx.catalog().await?).is_some(), "base", "missing_payment_provider")?;
    payer(tx, customer).await?.ok_or_else(|| Error::invalid("base", "missing_payment_provider_customer"))
}

async fn current(tx: &mut Tx, payer: &Payer, invoice: &Invoice) -> Result<Option<PaymentLink>> {
    let open = store::payments::open_links(tx, invoice.id, clock::now()).await?;
    Ok(open.into_iter().find(|link| link.provider_id == payer.provider.id))
}

/// Asks Stripe whether the customer has been through one of the payable's links, since the event may be late or lost.
/// Such a payment is recorded here.
pub(super) async fn is_being_paid(app: &App, tenant: Tenant, payable: &Payable) -> Result<bool> {
    for invoice in payable.invoices() {
        let open = store::payments::open_links(&mut app.reading(tenant), invoice.id, clock::now()).await?;
        for link in open {
            let stripe = client_by_id(app, tenant, link.provider_id).await?;
            let checkout = unless_gone(stripe.checkout(&link.session_id).await)?;
            let Some(intent_id) = checkout.and_then(Checkout::completed_intent) else { continue };
            let (intent, mut tx) = (stripe.intent(&intent_id).await?, app.writing(tenant));
            events::intent_changed(&mut tx, link.provider_id, &intent).await?;
            commit(&mut tx).await?;
            if intent.state() != PaymentState::Failed {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Expires the invoice's links whose amount is no longer what is due.
pub async fn withdraw_stale(tx: &mut Tx, invoice: &Invoice) -> Result<()> {
    let mut open = store::payments::open_links(tx, invoice.id, clock::now()).await?;
    open.retain(|link| link.amount_cents != invoice.amount_to_collect());
    withdraw(tx, open).await
}

/// Expires a connection's links, of which no news would come once it is deleted.
pub async fn withdraw_all(tx: &mut Tx, provider_id: Id) -> Result<()> {
    let open = store::payments::open_links_at(tx, provider_id, clock::now()).await?;
    withdraw(tx, open).await
}

async fn withdraw(tx: &mut Tx, mut links: Vec<PaymentLink>) -> Result<()> {
    for link in &mut links {
        let chore = Chore::ExpireSession { id: link.session_id.clone() };
        calls::enqueue(tx, link.customer_id, Call::Tidy { provider_id: link.provider_id, chore }).await?;
        link.is_withdrawn = true;
    }
    store::update_all(tx, &links).await
}
