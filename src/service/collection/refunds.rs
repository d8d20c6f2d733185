//! Refunds through Stripe.

use serde_json::json;

use super::notices;
use crate::clock;
use crate::domain::Id;
use crate::domain::announcement::Topic;
use crate::domain::credit_note::{CreditNote, RefundStatus};
use crate::domain::error::{Error, Result};
use crate::domain::invoice::{Invoice, PaymentStatus};
use crate::domain::payment::{Payment, PaymentState};
use crate::domain::provider_call::Call;
use crate::domain::refund::Refund;
use crate::domain::tenant::Tenant;
use crate::service::payment_providers::client_by_id;
use crate::service::{App, agenda, calls, commit};
use crate::store::{self, Tx};
use crate::stripe::{Failure, KEY_LIFETIME, ProviderRefund, Refusal, forms, unless_gone};

/// Orders the refund of a note that has just been stored, if its invoice was last paid through Stripe.
pub async fn start(tx: &mut Tx, note: &CreditNote) -> Result<()> {
    if note.is_draft || note.refund_amount_cents.is_zero() {
        return Ok(());
    }
    let invoice: Invoice = store::get(tx, note.invoice_id).await?;
    let payments = store::payments::of_invoices(tx, vec![invoice.id]).await?;
    let latest = payments.iter().rfind(|payment| payment.state == PaymentState::Succeeded);
    let is_refundable = invoice.payment_status == PaymentStatus::Succeeded && invoice.dispute_lost_at.is_none();
    let Some(payment) = latest.filter(|payment| is_refundable && payment.intent().is_some()) else { return Ok(()) };
    let whole = Refund::of(payment, invoice.id, clock::now());
    order(tx, Refund { id: note.id, credit_note_id: Some(note.id), amount_cents: note.refund_amount_cents, ..whole })
        .await
}

/// Returns a payment that came after its invoice was closed or voided, and so bought nothing.
pub async fn give_back(tx: &mut Tx, payment: &Payment, invoice: &Invoice) -> Result<()> {
    order(tx, Refund::of(payment, invoice.id, clock::now())).await
}

async fn order(tx: &mut Tx, refund: Refund) -> Result<()> {
    store::insert(tx, &refund).await?;
    calls::enqueue(tx, refund.customer_id, Call::Refund { refund_id: refund.id }).await
}

pub async fn send(app: &App, tenant: Tenant, id: Id) -> Result<()> {
    let mut tx = app.reading(tenant);
    let refund: Refund = store::get(&mut tx, id).await?;
    let payment: Payment = store::get(&mut tx, refund.payment_id).await?;
    let note = store::get_all::<CreditNote>(&mut tx, refund.credit_note_id).await?.into_values().next();
    drop(tx);
    if refund.provider_refund_id.is_some() || refund.status != RefundStatus::Pending {
        return Ok(());
    }
    let (provider_id, intent_id) = payment.intent().ok_or_else(|| Error::internal("a refund without an intent"))?;
    let stripe = client_by_id(app, tenant, provider_id).await?;
    let is_key_stale = clock::now() - refund.ordered_at > KEY_LIFETIME;
    let is_settled_by_hand = note.as_ref().is_some_and(|note| note.refund_status != Some(RefundStatus::Pending));
    let earlier = if is_key_stale || is_settled_by_hand { stripe.find_refund(intent_id, id).await? } else { None };
    let form = forms::refund(&refund, intent_id, payment.currency, note.map(|note| note.reason));
    let answer = match earlier {
        Some(earlier) => Ok(earlier),
        None if is_settled_by_hand => return Ok(()),
        None => stripe.create_refund(&form, &id.to_string()).await,
    };

    let mut tx = app.writing(tenant);
    match answer {
        Ok(made) => follow(&mut tx, &refund, &made).await?,
        Err(Failure::Refused(refusal)) if !refusal.is_about_key() => {
            // A refusal may come before Stripe looks at the key, and then says nothing about an earlier sending.
            match unless_gone(stripe.find_refund(intent_id, id).await)?.flatten() {
                Some(earlier) => follow(&mut tx, &refund, &earlier).await?,
                None => settle(&mut tx, &refund, None, RefundStatus::Failed, &refusal).await?,
            }
        }
        // Stripe replays a 500 for as long as it keeps the key, even if the refund went through.
        Err(failure) => follow(&mut tx, &refund, &stripe.find_refund(intent_id, id).await?.ok_or(failure)?).await?,
    }
    commit(&mut tx).await
}

/// Takes over what Stripe says of a refund, in an answer or an event.
pub async fn follow(tx: &mut Tx, refund: &Refund, news: &ProviderRefund) -> Result<()> {
    settle(tx, refund, Some(news.id.clone()), news.status(), &Refusal::saying("Payment refund failed")).await
}

async fn settle(
    tx: &mut Tx,
    unlocked: &Refund,
    stripe_id: Option<String>,
    status: RefundStatus,
    if_failed: &Refusal,
) -> Result<()> {
    let customer = agenda::lock_by_id(tx, unlocked.customer_id).await?;
    let mut refund: Refund = store::get(tx, unlocked.id).await?;
    refund.provider_refund_id = refund.provider_refund_id.or(stripe_id);
    if !refund.moves_to(status) {
        return store::update(tx, &refund).await;
    }
    refund.status = status;
    store::update(tx, &refund).await?;
    let Some(note_id) = refund.credit_note_id else {
        if status == RefundStatus::Failed {
            tracing::error!(tenant = %tx.tenant.id, payment = %refund.payment_id, "a late payment could not be returned");
        }
        return Ok(());
    };
    let note: CreditNote = store::get(tx, note_id).await?;
    store::update(tx, &CreditNote { refund_status: Some(status), updated_at: tx.now, ..note }).await?;
    if status == RefundStatus::Failed {
        let own = json!({"lago_credit_note_id": note_id, "provider_error": notices::provider_error(if_failed)});
        notices::announce(tx, Topic::CreditNoteRefundFailure, note_id, &customer, own).await?;
    }
    Ok(())
}
