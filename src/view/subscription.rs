//! Subscriptions.

use std::collections::HashMap;

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_section::AppliedSectionView;
use super::entitlement::SubscriptionEntitlementView;
use super::plan::PlanView;
use super::threshold::ApplicableThresholdView;
use crate::domain::Id;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::money::Cents;
use crate::domain::payment_method::PaymentChoice;
use crate::domain::period::BillingTime;
use crate::domain::place::Timezone;
use crate::domain::subscription::{
    ActivationRule, Contract, FinalInvoice, Origin, RuleStatus, Status, Subscription, UnusedTime,
};
use crate::domain::time::{Instant, add_days};
use crate::domain::wire::{Millis, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct SubscriptionView {
    lago_id: Uuid,
    external_id: String,
    lago_customer_id: Uuid,
    external_customer_id: String,
    /// Only in answer to a call in the form of 2022.
    #[serde(skip_serializing_if = "Option::is_none")]
    customer_id: Option<String>,
    name: Option<String>,
    plan_code: String,
    plan_amount_cents: Cents,
    plan_amount_currency: Currency,
    status: Status,
    billing_time: BillingTime,
    subscription_at: Seconds,
    started_at: Option<Millis>,
    activated_at: Option<Seconds>,
    trial_ended_at: Option<Seconds>,
    ending_at: Option<Seconds>,
    terminated_at: Option<Seconds>,
    canceled_at: Option<Seconds>,
    cancellation_reason: Option<&'static str>,
    created_at: Seconds,
    previous_plan_code: Option<String>,
    next_plan_code: Option<String>,
    downgrade_plan_date: Option<NaiveDate>,
    current_billing_period_started_at: Option<Seconds>,
    current_billing_period_ending_at: Option<Seconds>,
    on_termination_credit_note: Option<UnusedTime>,
    on_termination_invoice: FinalInvoice,
    progressive_billing_disabled: bool,
    consolidate_invoice: bool,
    purchase_order_number: Option<String>,
    payment_method: PaymentChoice,
    activation_rules: Vec<ActivationRuleView>,
    /// This and the fields below are left out of lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<PlanView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    applied_invoice_custom_sections: Option<Vec<AppliedSectionView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    applicable_usage_thresholds: Option<Vec<ApplicableThresholdView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    entitlements: Option<Vec<SubscriptionEntitlementView>>,
}

#[derive(Debug, Serialize, ToSchema)]
struct ActivationRuleView {
    lago_id: Uuid,
    r#type: &'static str,
    timeout_hours: u64,
    status: RuleStatus,
    expires_at: Option<Seconds>,
    created_at: Seconds,
    updated_at: Seconds,
}

impl ActivationRuleView {
    fn new(rule: &ActivationRule) -> Self {
        Self {
            lago_id: rule.id,
            r#type: "payment",
            timeout_hours: rule.timeout_hours,
            status: rule.status,
            expires_at: rule.expires_at.map(Seconds),
            created_at: Seconds(rule.created_at),
            updated_at: Seconds(rule.updated_at),
        }
    }
}

/// Predecessors and successors, by id.
type Neighbours = HashMap<Id, Contract>;

impl SubscriptionView {
    /// With the plan and all else that hangs on it.
    pub async fn full(tx: &mut Tx, customer: &Customer, contract: &Contract) -> Result<Self> {
        let (catalog, subscription) = (tx.catalog().await?, &contract.subscription);
        let neighbours = neighbours(tx, std::slice::from_ref(contract)).await?;
        let parent = store::plans::parent_of(tx, &contract.plan).await?;
        Ok(Self {
            plan: Some(PlanView::nested(&contract.plan, parent.as_ref(), &catalog)?),
            applied_invoice_custom_sections: Some(AppliedSectionView::all(&subscription.custom_sections, &catalog)),
            applicable_usage_thresholds: Some(ApplicableThresholdView::all(contract.thresholds(parent.as_ref()))),
            entitlements: Some(SubscriptionEntitlementView::all(contract, parent.as_ref(), &catalog)),
            ..Self::new(contract, customer, &neighbours, customer.applicable_timezone(&catalog)?, tx.now)
        })
    }

    /// As lists and invoices show them.
    pub async fn all(tx: &mut Tx, contracts: &[Contract]) -> Result<Vec<Self>> {
        let (catalog, neighbours) = (tx.catalog().await?, neighbours(tx, contracts).await?);
        let customer_ids: Vec<Id> = contracts.iter().map(|contract| contract.subscription.customer_id).collect();
        let customers = store::get_all::<Customer>(tx, customer_ids).await?;
        let view = |contract: &Contract| {
            let customer = customers.get(&contract.subscription.customer_id).ok_or(Error::NotFound("customer"))?;
            Ok(Self::new(contract, customer, &neighbours, customer.applicable_timezone(&catalog)?, tx.now))
        };
        contracts.iter().map(view).collect()
    }

    /// As [`Self::all`], where the customer is at hand.
    pub async fn of_customer(tx: &mut Tx, customer: &Customer, contracts: &[Contract]) -> Result<Vec<Self>> {
        let (timezone, neighbours) =
            (customer.applicable_timezone(&*tx.catalog().await?)?, neighbours(tx, contracts).await?);
        Ok(contracts.iter().map(|contract| Self::new(contract, customer, &neighbours, timezone, tx.now)).collect())
    }

    pub fn in_form_of_2022(self) -> Self {
        Self { customer_id: Some(self.external_customer_id.clone()), ..self }
    }

    fn new(
        contract: &Contract,
        customer: &Customer,
        neighbours: &Neighbours,
        timezone: Timezone,
        now: Instant,
    ) -> Self {
        let Contract { subscription, plan } = contract;
        let neighbour = |id: Option<Id>| neighbours.get(&id?);
        let (previous, next) = (neighbour(subscription.previous_id), neighbour(subscription.next_id));
        let usage =
            subscription.started_at.map(|_| subscription.coverage(subscription.usage_period(plan, timezone, now)));
        Self {
            lago_id: subscription.id,
            external_id: subscription.external_id.clone(),
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            customer_id: None,
            name: subscription.name.clone(),
            plan_code: plan.code.clone(),
            plan_amount_cents: plan.amount_cents,
            plan_amount_currency: plan.amount_currency,
            status: subscription.status,
            billing_time: subscription.billing_time,
            subscription_at: Seconds(subscription.subscription_at),
            started_at: subscription.started_at.map(Millis),
            activated_at: subscription.started_at.filter(|_| subscription.status != Status::Incomplete).map(Seconds),
            trial_ended_at: subscription.trial_ended_at.map(Seconds),
            ending_at: subscription.ending_at.map(Seconds),
            terminated_at: subscription.terminated_at.map(Seconds),
            canceled_at: subscription.canceled_at.map(Seconds),
            cancellation_reason: subscription.activation_rule.and_then(|rule| rule.cancellation_reason()),
            created_at: Seconds(subscription.created_at),
            previous_plan_code: previous.map(|previous| previous.plan.code.clone()),
            next_plan_code: next.map(|next| next.plan.code.clone()),
            downgrade_plan_date: next.and_then(|next| downgrade_date(contract, &next.subscription, timezone, now)),
            current_billing_period_started_at: usage.map(|range| Seconds(range.from)),
            current_billing_period_ending_at: usage.map(|range| Seconds(range.to)),
            on_termination_credit_note: subscription.on_termination_credit_note,
            on_termination_invoice: subscription.on_termination_invoice,
            progressive_billing_disabled: subscription.progressive_billing_disabled,
            consolidate_invoice: subscription.consolidate_invoice,
            purchase_order_number: subscription.purchase_order_number.clone(),
            payment_method: subscription.payment_method,
            activation_rules: subscription.activation_rule.iter().map(ActivationRuleView::new).collect(),
            plan: None,
            applied_invoice_custom_sections: None,
            applicable_usage_thresholds: None,
            entitlements: None,
        }
    }
}

/// Lago gives UTC dates here, whatever the customer's timezone.
fn downgrade_date(current: &Contract, next: &Subscription, timezone: Timezone, now: Instant) -> Option<NaiveDate> {
    match (next.status, next.origin) {
        (Status::Pending, _) => Some(add_days(current.plan_cycle(timezone).at(now).end.date_naive(), 1)),
        (Status::Active, Origin::Downgrade) => Some(next.start().date_naive()),
        _ => None,
    }
}

async fn neighbours(tx: &mut Tx, contracts: &[Contract]) -> Result<Neighbours> {
    let links =
        contracts.iter().flat_map(|contract| [contract.subscription.previous_id, contract.subscription.next_id]);
    let ids: Vec<Id> = links.flatten().collect();
    let subscriptions = store::get_all::<Subscription>(tx, ids).await?;
    let contracts = store::subscriptions::with_plans(tx, subscriptions.into_values().collect()).await?;
    Ok(contracts.into_iter().map(|contract| (contract.subscription.id, contract)).collect())
}
