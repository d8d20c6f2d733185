//! `POST /subscriptions`: a new subscription, a replay, or a change of plan.

use super::{change, insert, save, start, with_plan};
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::Edit;
use crate::domain::plan::{Plan, PlanOverrides};
use crate::domain::subscription::{Change, Contract, Dates, Origin, Status, Subscription, SubscriptionInput};
use crate::service::{agenda, customers, overrides, payment_methods};
use crate::store::assignment::Parties;
use crate::store::{self, Tx};

/// A request whose fields have passed their first checks.
struct Request {
    input: SubscriptionInput,
    dates: Dates,
    /// The catalog plan that it names.
    plan: Plan,
    currency: Currency,
    external_id: String,
    overrides: Option<PlanOverrides>,
    overrides_digest: Option<String>,
    is_plan_change: bool,
}

/// Returns the subscription that the answer shows: after a downgrade, that is still the old one.
pub(super) async fn assign_plan(
    tx: &mut Tx,
    input: SubscriptionInput,
    parties: Parties,
) -> Result<(Customer, Contract)> {
    let is_new = parties.customer.is_none();
    let (mut customer, request) = read(tx, input, parties.customer, parties.plan).await?;
    if is_new {
        let contract = first_contract(tx, &mut customer, &request).await?;
        ensure(!parties.is_id_held, "external_id", code::TAKEN)?;
        // A twin of this request loses here, and is run again as a replay.
        customers::insert_all(tx, std::slice::from_mut(&mut customer)).await?;
        return begin(tx, &customer, contract).await.map(|contract| (customer, contract));
    }
    customers::bill_in(tx, &mut customer, request.currency).await?;
    let contract = match current(tx, &customer, &request.external_id).await? {
        (None, earlier) => {
            let contract = new_contract(tx, &customer, &request, &earlier).await?;
            begin(tx, &customer, contract).await?
        }
        (Some(current), _) if current.is_replayed_by(request.plan.id, request.overrides_digest.as_deref()) => {
            replay(tx, &customer, current, &request).await?
        }
        (Some(current), _) => change_plan(tx, &customer, current, request).await?,
    };
    Ok((customer, contract))
}

/// For requests whose external ids are all unused. All are checked before the first customer takes a number.
pub(super) async fn sign_up_all(
    tx: &mut Tx,
    plan: &Plan,
    inputs: Vec<SubscriptionInput>,
) -> Result<Vec<(Customer, Contract)>> {
    let (mut customers, mut contracts, mut assigned) = (Vec::new(), Vec::new(), Vec::new());
    for input in inputs {
        let (mut customer, request) = read(tx, input, None, Some(plan.clone())).await?;
        contracts.push(first_contract(tx, &mut customer, &request).await?);
        customers.push(customer);
    }
    customers::insert_all(tx, &mut customers).await?;
    for (customer, contract) in customers.into_iter().zip(contracts) {
        let contract = begin(tx, &customer, contract).await?;
        assigned.push((customer, contract));
    }
    Ok(assigned)
}

/// Without a `known` customer, the one returned is new and not saved yet.
async fn read(
    tx: &mut Tx,
    mut input: SubscriptionInput,
    known: Option<Customer>,
    plan: Option<Plan>,
) -> Result<(Customer, Request)> {
    let ids = input.external_ids();
    let (customer_id, external_id) = (ids.customer.to_owned(), ids.subscription.to_owned());
    let catalog = tx.catalog().await?;
    let entity = catalog.entity_or_default(input.billing_entity_code.filled())?;
    let plan = plan.ok_or(Error::NotFound("plan"))?;
    let known = match known {
        Some(customer) => Some(agenda::catch_up(tx, customer).await?),
        None => None,
    };
    let means = payment_methods::means(tx, known.as_ref(), input.payment_method.get()).await?;
    let dates = input.validate(None, means, tx.now)?;
    ensure(!customer_id.is_empty(), "external_customer_id", code::MANDATORY)?;
    input.check_thresholds()?;

    let overrides = std::mem::take(&mut input.plan_overrides).sent();
    let overrides_digest = overrides.as_ref().map(PlanOverrides::digest).transpose()?;
    let billed_in = known.as_ref().and_then(|customer| customer.currency);
    let currency = overrides.as_ref().map_or(Ok(None), |overrides| overrides.currency(billed_in))?;
    let currency = currency.unwrap_or(plan.amount_currency);
    let new = || Customer { currency: Some(currency), ..Customer::new(customer_id, entity, tx.now) };
    let request =
        Request { input, dates, plan, currency, external_id, overrides, overrides_digest, is_plan_change: false };
    Ok((known.unwrap_or_else(new), request))
}

/// The customer's current subscription with this external id, and all that it has had under the id.
async fn current(tx: &mut Tx, customer: &Customer, external_id: &str) -> Result<(Option<Contract>, Vec<Subscription>)> {
    let chain = store::subscriptions::chain(tx, external_id).await?;
    let (own, others): (Vec<_>, Vec<_>) = chain.into_iter().partition(|link| link.customer_id == customer.id);
    ensure(own.iter().all(|link| link.status != Status::Incomplete), "subscription", "subscription_incomplete")?;
    match own.iter().find(|link| link.is_current()) {
        Some(current) => Ok((Some(with_plan(tx, current.clone()).await?), own)),
        None if others.iter().any(Subscription::holds_external_id) => Err(Error::invalid("external_id", code::TAKEN)),
        None => Ok((None, own)),
    }
}

/// Puts a subscription on the plan that the request asks for.
async fn terms_of(tx: &mut Tx, request: &Request, mut subscription: Subscription) -> Result<Contract> {
    subscription.overrides_digest = request.overrides_digest.clone();
    overrides::contract_on(tx, request.plan.clone(), subscription, request.overrides.clone(), request.is_plan_change)
        .await
}

async fn configured(tx: &mut Tx, request: &Request, mut subscription: Subscription) -> Result<Contract> {
    if let Some(name) = request.input.name.filled() {
        subscription.name = Some(name.trim().to_owned());
    }
    subscription.configure(&request.input, request.dates, tx.now);
    subscription.configure_invoices(&request.input, &*tx.catalog().await?, tx.now)?;
    terms_of(tx, request, subscription).await
}

/// Gives a new customer its first due time before it is saved, which spares an update of its row.
async fn first_contract(tx: &mut Tx, customer: &mut Customer, request: &Request) -> Result<Contract> {
    let contract = new_contract(tx, customer, request, &[]).await?;
    customer.due_at = contract.next_due(customers::timezone(tx, customer).await?, tx.now);
    Ok(contract)
}

async fn new_contract(
    tx: &mut Tx,
    customer: &Customer,
    request: &Request,
    earlier: &[Subscription],
) -> Result<Contract> {
    let mut subscription = Subscription::pending(customer.id, request.external_id.clone(), tx.now);
    subscription.subscription_at = request.dates.subscription_at.unwrap_or(tx.now);
    let mut edit = Edit::creating();
    edit.reject_if(request.external_id.is_empty(), "external_id", code::MANDATORY);
    if request.input.billing_time.get().is_some() {
        edit.choice("billing_time", request.input.billing_time.clone(), &mut subscription.billing_time);
    }
    edit.finish()?;

    let mut contract = configured(tx, request, subscription).await?;
    let timezone = customers::timezone(tx, customer).await?;
    let starts_at = contract.subscription.subscription_at;
    if timezone.date(starts_at) <= timezone.date(tx.now) {
        contract.activate(starts_at, start::first_start(earlier, customer));
    }
    Ok(contract)
}

async fn begin(tx: &mut Tx, customer: &Customer, mut contract: Contract) -> Result<Contract> {
    insert(tx, customer, &mut contract).await?;
    if contract.subscription.is_active() {
        start::announce_and_bill(tx, customer, &mut contract).await?;
    }
    Ok(contract)
}

async fn replay(tx: &mut Tx, customer: &Customer, mut current: Contract, request: &Request) -> Result<Contract> {
    if !request.input.usage_thresholds.is_absent() || !request.input.invoice_custom_section.is_absent() {
        current.subscription.configure_invoices(&request.input, &*tx.catalog().await?, tx.now)?;
        if !request.input.usage_thresholds.is_absent() {
            overrides::drop_thresholds(tx, &mut current).await?;
        }
        save(tx, customer, &mut current).await?;
    }
    Ok(current)
}

async fn change_plan(
    tx: &mut Tx,
    customer: &Customer,
    mut current: Contract,
    mut request: Request,
) -> Result<Contract> {
    request.is_plan_change = true;
    if current.subscription.status == Status::Pending {
        request.dates.ending_at = Default::default();
        let mut swapped =
            configured(tx, &request, Subscription { fixed_units: Default::default(), ..current.subscription }).await?;
        return save(tx, customer, &mut swapped).await.map(|()| swapped);
    }
    let mut next = configured(tx, &request, current.subscription.successor(Origin::Upgrade, tx.now)).await?;
    match Change::decide(&current, &next.plan) {
        Change::Upgrade => change::upgrade(tx, customer, &mut current, &mut next).await.map(|()| next),
        Change::Downgrade => change::schedule_downgrade(tx, customer, &mut current, &mut next).await.map(|()| current),
    }
}
