//! Invoice previews. A preview takes the path of a real invoice, in a transaction that is never committed.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Part, handover, with_fees};
use crate::domain::billing::{Bill, Occasion};
use crate::domain::coupon::CouponInput;
use crate::domain::customer::{Customer, CustomerInput};
use crate::domain::error::{Error, Result, code, ensure};
use crate::domain::input::{List, Nested, Text};
use crate::domain::invoice::{InvoiceStatus, Statement};
use crate::domain::named::Named;
use crate::domain::period::BillingTime;
use crate::domain::place::Timezone;
use crate::domain::subscription::{Change, Contract, Ending, Origin, Subscription};
use crate::domain::time::{Instant, parse_instant};
use crate::domain::{Id, new_id};
use crate::service::{agenda, coupons, credit_notes, customers, invoices, subscriptions};
use crate::store::{self, Tx};

#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(default)]
pub struct PreviewInput {
    /// Without an `external_id`, a customer that exists for this preview only.
    #[schema(default = json!(null))]
    pub customer: Nested<CustomerInput>,
    pub billing_entity_code: Text,
    /// For a new subscription.
    pub plan_code: Text,
    pub subscription_at: Text,
    pub billing_time: Text,
    pub subscriptions: Nested<PreviewedSubscriptions>,
    /// Named by `code`, or described in full. They count only if the customer has no coupons of its own.
    pub coupons: List<CouponInput>,
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct PreviewedSubscriptions {
    pub external_ids: List<String>,
    /// Previews a change to this plan.
    pub plan_code: Text,
    /// Previews a termination at this instant.
    pub terminated_at: Text,
}

/// What is previewed: the bills, the instant of their invoice, and the subscription that exists only here.
struct Outlook {
    parts: Vec<(Contract, Bill)>,
    at: Instant,
    imagined_id: Option<Id>,
}

/// Consumes the transaction, so that nothing of it can be committed.
pub async fn preview(mut tx: Tx, mut input: PreviewInput) -> Result<(Customer, Statement, Vec<Contract>)> {
    let tx = &mut tx;
    let (customer, exists) = customer(tx, &mut input).await?;
    let timezone = customers::timezone(tx, &customer).await?;
    let existing = std::mem::take(&mut input.subscriptions).or_empty();
    let outlook = match existing.external_ids.items() {
        [] => of_new(tx, &customer, &input, timezone).await?,
        _ if !exists => return Err(Error::invalid("customer", "must_be_persisted")),
        _ => of_existing(tx, &customer, &existing, timezone).await?,
    };
    let currencies: Vec<_> = outlook.parts.iter().map(|(contract, _)| contract.plan.amount_currency).collect();
    ensure(currencies.iter().min() == currencies.iter().max(), "base", "subscription_currencies_does_not_match")?;
    let mut imagined_notes = Vec::new();
    for (contract, _) in &outlook.parts {
        ensure(
            customer.currency.is_none_or(|own| own == contract.plan.amount_currency),
            "base",
            "customer_currency_does_not_match",
        )?;
        imagined_notes.extend(credit_notes::for_unused_time(tx, &customer, contract).await?);
    }

    tx.now = outlook.at;
    let without_progressive = |(contract, bill): &'_ (Contract, Bill)| -> Bill {
        let mut bill = bill.clone();
        bill.dues.follows_progressive = false;
        bill.dues.usage.take_if(|_| Some(contract.subscription.id) == outlook.imagined_id);
        bill
    };
    let parts: Vec<Part> = outlook.parts.iter().map(|part| (&part.0, without_progressive(part))).collect();
    let mut statement = with_fees(tx, &customer, parts).await?;
    (statement.invoice.status, statement.invoice.number) = (InvoiceStatus::Finalized, String::new());
    coupons::try_out(tx, &mut statement, input.coupons.into_items()).await?;
    invoices::add_up(tx, &customer, &mut statement).await?;
    for fee in statement.fees.iter_mut().filter(|fee| fee.subscription_id == outlook.imagined_id) {
        fee.subscription_id = None;
        fee.external_subscription_id.take_if(|_| existing.external_ids.items().is_empty());
    }
    for credit in statement.credits.iter_mut().filter(|credit| imagined_notes.contains(&credit.source_id)) {
        credit.item.id = Id::nil();
    }
    Ok((customer, statement, outlook.parts.into_iter().map(|(contract, _)| contract).collect()))
}

async fn customer(tx: &mut Tx, input: &mut PreviewInput) -> Result<(Customer, bool)> {
    let (catalog, details) = (tx.catalog().await?, std::mem::take(&mut input.customer).or_empty());
    let entity = catalog.entity_or_default(input.billing_entity_code.filled())?;
    let (customer, exists) = match details.external_id.filled() {
        Some(external_id) => (agenda::require(tx, external_id).await?, true),
        None => (Customer::new(new_id().to_string(), entity, tx.now), false),
    };
    let details = CustomerInput { external_id: Text::Present(customer.external_id.clone()), ..details };
    Ok((customer.edited(details, false, &catalog, tx.now)?, exists))
}

/// In advance, the invoice of the start; in arrears, that of the first period's end.
async fn of_new(tx: &mut Tx, customer: &Customer, input: &PreviewInput, timezone: Timezone) -> Result<Outlook> {
    let plan = store::plans::require(tx, input.plan_code.as_str().unwrap_or_default()).await?;
    let start = input.subscription_at.filled().map_or(Some(tx.now), parse_instant);
    let start = start.ok_or_else(|| Error::invalid("subscription_at", code::INVALID_DATE))?;
    let billing_time = input.billing_time.as_str().and_then(BillingTime::parse).unwrap_or_default();
    let subscription = Subscription { billing_time, ..Subscription::pending(customer.id, new_id().to_string(), start) };
    let mut contract = Contract { subscription, plan };
    contract.activate(start, None);
    // A trial then shows as a lower fee, not as a missing one.
    contract.subscription.trial_ended_at = contract.trial_end();
    let (occasion, at) = match contract.plan.pay_in_advance {
        true => (Occasion::Start, start),
        false => (Occasion::Boundary, contract.next_invoiced_period(timezone).start),
    };
    let (bill, imagined_id) = (contract.bill(occasion, timezone, at), Some(contract.subscription.id));
    Ok(Outlook { parts: vec![(contract, bill)], at, imagined_id })
}

async fn of_existing(
    tx: &mut Tx,
    customer: &Customer,
    input: &PreviewedSubscriptions,
    timezone: Timezone,
) -> Result<Outlook> {
    let mut contracts = subscriptions::open_of(tx, customer).await?;
    contracts.retain(|Contract { subscription, .. }| {
        subscription.is_active() && input.external_ids.items().contains(&subscription.external_id)
    });
    let (first, is_single) = (contracts.first().cloned().ok_or(Error::NotFound("subscription"))?, contracts.len() == 1);

    if let Some(end) = input.terminated_at.filled() {
        ensure(is_single, "subscriptions", "only_one_subscription_allowed_for_termination")?;
        let end = parse_instant(end).ok_or_else(|| Error::invalid("terminated_at", "invalid_timestamp"))?;
        ensure(end.date_naive() >= tx.now.date_naive(), "terminated_at", "cannot_be_in_past")?;
        return Ok(of_termination(first, end, timezone));
    }
    if let Some(plan_code) = input.plan_code.filled() {
        ensure(is_single, "subscriptions", "only_one_subscription_allowed_for_plan_change")?;
        let plan = store::plans::require(tx, plan_code).await?;
        ensure(plan.id != first.plan.id, "base", "new_plan_should_be_different_from_existing_plan")?;
        let (ending, at) = match Change::decide(&first, &plan) {
            Change::Upgrade => (Ending::Upgrade, tx.now),
            Change::Downgrade => (Ending::Downgrade, first.plan_cycle(timezone).at(tx.now).next_start()),
        };
        let next = Contract { subscription: first.subscription.successor(Origin::Upgrade, at), plan };
        let imagined_id = Some(next.subscription.id);
        return Ok(Outlook { parts: of_change(first, next, ending, at, timezone), at, imagined_id });
    }
    let at = first.next_invoiced_period(timezone).start;
    match first.subscription.ending_at.filter(|end| is_single && timezone.midnight(*end) < at) {
        Some(end) => Ok(of_termination(first, end, timezone)),
        None => of_boundary(tx, contracts, at, timezone).await,
    }
}

fn of_termination(mut contract: Contract, at: Instant, timezone: Timezone) -> Outlook {
    contract.subscription.terminate(Ending::Final, at);
    let bill = Bill::new(&contract, Occasion::End, timezone, at);
    Outlook { parts: vec![(contract, bill)], at, imagined_id: None }
}

fn of_change(
    mut old: Contract,
    mut new: Contract,
    ending: Ending,
    at: Instant,
    timezone: Timezone,
) -> Vec<(Contract, Bill)> {
    old.subscription.terminate(ending, at);
    new.activate(at, old.subscription.first_started_at);
    let (ending, starting) = handover(&old, &mut new, timezone, at);
    [(old, ending)].into_iter().chain(starting.map(|bill| (new, bill))).collect()
}

async fn of_boundary(tx: &mut Tx, contracts: Vec<Contract>, at: Instant, timezone: Timezone) -> Result<Outlook> {
    let mut parts = Vec::new();
    for mut contract in contracts {
        ensure(contract.next_invoiced_period(timezone).start == at, "base", "billing_periods_does_not_match")?;
        match contract.downgrade_at_next_boundary(timezone) {
            Some(next_id) => parts.extend(of_change(
                contract,
                subscriptions::load(tx, next_id).await?,
                Ending::Downgrade,
                at,
                timezone,
            )),
            None => {
                let bill = contract.bill(Occasion::Boundary, timezone, at);
                parts.push((contract, bill));
            }
        }
    }
    Ok(Outlook { parts, at, imagined_id: None })
}
