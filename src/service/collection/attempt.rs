//! The first half of collecting: picks the method, and records the payment with the exact request that will make it.

use super::{is_under_way, links, outcome, payer};
use crate::clock;
use crate::domain::Id;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::invoice::{InvoiceType, PaymentStatus};
use crate::domain::payable::{Payable, PayableId};
use crate::domain::payment::{Attempt, Payment, PaymentState, ProviderCharge};
use crate::domain::payment_method::{Collection, PaymentChoice, PaymentMethod};
use crate::domain::provider_call::Call;
use crate::domain::tenant::Tenant;
use crate::service::payment_providers::client;
use crate::service::{App, agenda, calls, commit, payment_methods};
use crate::store::{self, Tx};
use crate::stripe::forms::Payer;
use crate::stripe::{Answer, Client, Failure};

/// Something that can be charged now.
struct Order {
    payer: Payer,
    payable: Payable,
    method: Option<PaymentMethod>,
}

/// The payment takes the id of its job, so a job that runs twice records one.
pub async fn prepare(
    app: &App,
    tenant: Tenant,
    id: Id,
    payable: PayableId,
    choice: Option<PaymentChoice>,
) -> Result<()> {
    let mut tx = app.writing(tenant);
    let planned = order(&mut tx, id, payable, choice).await?;
    commit(&mut tx).await?;
    let Some(planned) = planned else { return Ok(()) };
    if links::is_being_paid(app, tenant, &planned.payable).await? {
        return Ok(());
    }
    let method_id = method_at_stripe(&client(app, &planned.payer.provider)?, &planned).await?;

    let mut tx = app.writing(tenant);
    if let Some(order) = order(&mut tx, id, payable, choice).await? {
        let method_of = |order: &Order| order.method.as_ref().map(|method| method.id);
        if order.payer.account_id == planned.payer.account_id && method_of(&order) == method_of(&planned) {
            record(&mut tx, id, order, method_id).await?;
        } else {
            super::collect(&mut tx, &order.payer.customer, payable, choice).await?;
        }
    }
    commit(&mut tx).await
}

/// Locks the customer, and works out whether and how to charge it.
async fn order(tx: &mut Tx, id: Id, payable: PayableId, choice: Option<PaymentChoice>) -> Result<Option<Order>> {
    let customer_id = store::payments::payable(tx, payable).await?.customer_id();
    let customer = agenda::lock_by_id(tx, customer_id).await?;
    let payable = store::payments::payable(tx, payable).await?;
    if store::payments::find(tx, id).await?.is_some() || is_under_way(tx, &payable).await? {
        return Ok(None);
    }
    if payable.amount_to_collect().is_zero() {
        return give_up(tx, &customer, payable).await.map(|()| None);
    }
    let choice = match choice {
        Some(choice) => choice,
        None => usual_choice(tx, &payable).await?,
    };
    let method_id = choice.payment_method_id.or(customer.default_method_id());
    let method = store::payment_methods::find_own(tx, customer.id, method_id).await?;
    let is_possible = |payer: &Payer| method.is_some() || payable.invoice().is_none() || payer.pays_by_transfer();
    let payer = payer(tx, &customer).await?.filter(is_possible);
    match payer.filter(|_| choice.payment_method_type == Collection::Provider) {
        Some(payer) => Ok(Some(Order { payer, payable, method })),
        None => give_up(tx, &customer, payable).await.map(|()| None),
    }
}

async fn usual_choice(tx: &mut Tx, payable: &Payable) -> Result<PaymentChoice> {
    let Some(invoice) = payable.invoice() else { return Ok(PaymentChoice::default()) };
    let subscription = match invoice.invoice_type {
        InvoiceType::Subscription | InvoiceType::Progressive => store::subscriptions::first_on(tx, invoice.id).await?,
        _ => None,
    };
    Ok(subscription.map_or(invoice.payment_method, |subscription| subscription.payment_method))
}

/// With nothing to charge, an invoice just stays unpaid. But a subscription must not wait for it for ever.
pub(super) async fn give_up(tx: &mut Tx, customer: &Customer, payable: Payable) -> Result<()> {
    match payable {
        Payable::Invoice(mut invoice) if invoice.gates_subscription() && invoice.awaits_payment() => {
            outcome::mark(tx, customer, &mut invoice, PaymentStatus::Failed).await
        }
        _ => Ok(()),
    }
}

/// The chosen method if Stripe still has it, else the account's first.
async fn method_at_stripe(stripe: &Client, Order { payer, method, .. }: &Order) -> Answer<Option<String>> {
    if payer.pays_by_transfer() {
        return Ok(None);
    }
    if let Some(PaymentMethod { provider_method_id: id, .. }) = method {
        match stripe.method_of(&payer.account_id, id).await {
            Err(Failure::Refused(refusal)) if !refusal.is_about_key() => {}
            Err(failure @ Failure::Unanswered(_)) => return Err(failure),
            // A bad key fails the charge too, which reports it.
            _ => return Ok(Some(id.clone())),
        }
    }
    match stripe.methods_of(&payer.account_id).await {
        Err(Failure::Refused(_)) => Ok(None),
        answer => Ok(answer?.into_iter().next().map(|method| method.id)),
    }
}

async fn record(tx: &mut Tx, id: Id, order: Order, method_id: Option<String>) -> Result<()> {
    let Order { mut payer, payable, mut method } = order;
    let is_gone = |method: &mut PaymentMethod| Some(&method.provider_method_id) != method_id.as_ref();
    if let Some(gone) = method.take_if(is_gone).filter(|_| !payer.pays_by_transfer()) {
        payment_methods::remove(tx, &mut payer.customer, &gone).await?;
    }
    let mut earlier = store::payments::touching(tx, &payable).await?;
    earlier.retain(|payment| payment.payable() == payable.id());
    let may_authenticate = earlier.iter().any(Payment::needed_authentication);
    // What Stripe turned down as too small gives way to the new payment.
    earlier.retain(|payment| payment.state == PaymentState::Pending);
    earlier.iter_mut().for_each(Payment::abandon);
    store::update_all(tx, &earlier).await?;

    let request = payer.charge(&payable, id, method_id.as_deref(), may_authenticate).0;
    let charge = ProviderCharge {
        method_id: method.map(|method| method.id),
        attempt: Some(Attempt { request, recorded_at: clock::now(), sendings: 0, may_authenticate }),
        ..ProviderCharge::new(payer.provider.id, payer.account_id)
    };
    store::insert(tx, &Payment { id, ..Payment::through_provider(&payable, charge, tx.now) }).await?;
    calls::enqueue(tx, payer.customer.id, Call::Charge { payment_id: id }).await
}
