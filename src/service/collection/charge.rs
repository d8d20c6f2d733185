//! The second half of collecting: sends a recorded payment to Stripe, always with the same key and the same
//! parameters, until it is known what became of it.

use chrono::TimeDelta;

use super::{HEAD_START, attempt, collect, collect_after, notices, outcome};
use crate::clock;
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::payment::{AUTHENTICATION_REQUIRED, Attempt, Payment, PaymentState, ProviderCharge};
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::service::payment_providers::client_by_id;
use crate::service::{App, agenda, calls, commit};
use crate::store::{self, Tx};
use crate::stripe::{Answer, Client, Failure, Form, Intent, KEY_LIFETIME, Refusal, forms, unless_gone};

const RECHECK_INTERVAL: TimeDelta = TimeDelta::days(1);

/// A payment that is about to be sent.
struct Sending {
    id: Id,
    charge: ProviderCharge,
    /// As it was before this sending.
    attempt: Attempt,
    /// False once its amount is no longer what is due.
    is_wanted: bool,
}

enum Verdict {
    Made(Box<Intent>),
    Refused(Box<Refusal>),
    /// Stripe does not have it, and it is no longer wanted.
    NeverMade,
}

pub async fn send(app: &App, tenant: Tenant, id: Id) -> Result<()> {
    let Some(sending) = begin(app.writing(tenant), id).await? else { return Ok(()) };
    let verdict = ask(&client_by_id(app, tenant, sending.charge.provider_id).await?, &sending).await?;

    let mut tx = app.writing(tenant);
    let (customer, mut payment) = lock(&mut tx, id).await?;
    let Some(attempt) = payment.charge.as_mut().and_then(|charge| charge.attempt.take()) else { return Ok(()) };
    let has_had_news = payment.intent().is_some() && sending.charge.intent_id.is_none();
    match verdict {
        Verdict::Made(intent) if has_had_news && intent.state() == PaymentState::Processing => {
            return Err(Error::Conflict("an event has overtaken the answer".to_owned()));
        }
        Verdict::Made(intent) => match intent.refusal() {
            Some(refusal) => refused(&mut tx, &customer, payment, &attempt, &refusal, Some(&intent.id)).await?,
            None => follow(&mut tx, &customer, payment, &intent).await?,
        },
        Verdict::Refused(refusal) => {
            refused(&mut tx, &customer, payment, &attempt, &refusal, refusal.intent_id()).await?
        }
        Verdict::NeverMade => {
            payment.abandon();
            store::update(&mut tx, &payment).await?;
            let delay = if attempt.sendings == 0 { TimeDelta::zero() } else { HEAD_START };
            collect_after(&mut tx, &customer, payment.payable(), payment.same_method(), delay).await?;
        }
    }
    commit(&mut tx).await
}

/// Stands in for an event that never came.
pub async fn recheck(app: &App, tenant: Tenant, id: Id) -> Result<()> {
    let payment: Payment = store::get(&mut app.reading(tenant), id).await?;
    let Some((provider_id, intent_id)) = payment.intent().filter(|_| payment.is_under_way()) else { return Ok(()) };
    let intent = client_by_id(app, tenant, provider_id).await?.intent(intent_id).await?;
    let mut tx = app.writing(tenant);
    let (customer, payment) = lock(&mut tx, id).await?;
    follow(&mut tx, &customer, payment, &intent).await?;
    commit(&mut tx).await
}

pub(super) async fn follow(tx: &mut Tx, customer: &Customer, payment: Payment, intent: &Intent) -> Result<()> {
    if intent.state() == PaymentState::Processing {
        calls::enqueue_after(tx, customer.id, Call::Recheck { payment_id: payment.id }, RECHECK_INTERVAL).await?;
    }
    outcome::apply(tx, customer, payment, intent).await
}

async fn lock(tx: &mut Tx, id: Id) -> Result<(Customer, Payment)> {
    let unlocked: Payment = store::get(tx, id).await?;
    Ok((agenda::lock_by_id(tx, unlocked.customer_id).await?, store::get(tx, id).await?))
}

/// Counts the sending before it happens, so that a crash cannot hide it.
async fn begin(mut tx: Tx, id: Id) -> Result<Option<Sending>> {
    let (_, mut payment) = lock(&mut tx, id).await?;
    let is_wanted =
        store::payments::payable(&mut tx, payment.payable()).await?.amount_to_collect() == payment.amount_cents;
    let Some(charge) = payment.charge.as_mut() else { return Ok(None) };
    let Some(attempt) = charge.attempt.clone() else { return Ok(None) };
    charge.attempt = Some(Attempt { sendings: attempt.sendings.saturating_add(is_wanted.into()), ..attempt.clone() });
    let sending = Sending { id, charge: charge.clone(), attempt, is_wanted };
    store::update(&mut tx, &payment).await?;
    commit(&mut tx).await.map(|()| Some(sending))
}

async fn ask(stripe: &Client, Sending { id, charge, attempt, is_wanted }: &Sending) -> Answer<Verdict> {
    let made = |intent| Verdict::Made(Box::new(intent));
    if let Some(intent_id) = &charge.intent_id {
        return stripe.intent(intent_id).await.map(made);
    }
    let (was_sent, is_key_stale) = (attempt.sendings > 0, clock::now() - attempt.recorded_at > KEY_LIFETIME);
    let look_up =
        async || match stripe.find_intent(&charge.account_id, attempt.recorded_at, forms::PAYMENT_ID, *id).await? {
            Some(intent) if intent.is_undecided() && !is_key_stale => {
                Err(Failure::Unanswered("the charge is still being made".to_owned()))
            }
            found => Ok(found),
        };
    if was_sent
        && (is_key_stale || !is_wanted)
        && let Some(intent) = look_up().await?
    {
        return Ok(made(intent));
    }
    if !is_wanted {
        return Ok(Verdict::NeverMade);
    }
    match stripe.create_intent(&Form(attempt.request.clone()), &format!("payment-{id}")).await {
        Ok(intent) => Ok(made(intent)),
        Err(Failure::Refused(refusal)) if !was_sent || refusal.intent_id().is_some() => Ok(Verdict::Refused(refusal)),
        // A refusal may come before Stripe looks at the key, and then says nothing about an earlier sending.
        Err(Failure::Refused(refusal)) if !refusal.is_about_key() => {
            Ok(unless_gone(look_up().await)?.flatten().map_or(Verdict::Refused(refusal), made))
        }
        // Stripe replays a 500 for as long as it keeps the key, even if the charge went through.
        Err(failure) if was_sent => look_up().await?.map(made).ok_or(failure),
        Err(failure) => Err(failure),
    }
}

async fn refused(
    tx: &mut Tx,
    customer: &Customer,
    mut payment: Payment,
    attempt: &Attempt,
    refusal: &Refusal,
    intent_id: Option<&str>,
) -> Result<()> {
    let is_too_small = refusal.is("amount_too_small");
    payment.note_refusal(refusal.code.clone(), intent_id, is_too_small);
    store::update(tx, &payment).await?;
    let payable = store::payments::payable(tx, payment.payable()).await?;
    if payment.state == PaymentState::Succeeded {
        return Ok(());
    }
    if is_too_small {
        return attempt::give_up(tx, customer, payable).await;
    }
    if !refusal.is(AUTHENTICATION_REQUIRED) {
        notices::payment_refused(tx, customer, &payable, refusal).await?;
    } else if !attempt.may_authenticate && supports_3ds(tx, customer).await? {
        collect(tx, customer, payable.id(), payment.same_method()).await?;
        // Failing would cancel the subscription before its customer could authenticate.
        if payable.invoice().is_some_and(|invoice| invoice.gates_subscription()) {
            return Ok(());
        }
    }
    let reach = if intent_id.is_some() { outcome::Reach::Invoices } else { outcome::Reach::Payable };
    outcome::fail(tx, customer, payable, reach).await
}

async fn supports_3ds(tx: &mut Tx, customer: &Customer) -> Result<bool> {
    Ok(customer.connection(&*tx.catalog().await?).is_some_and(|(_, provider)| provider.supports_3ds))
}
