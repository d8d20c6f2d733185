//! Plans.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::charge::{ChargeView, FixedChargeView};
use super::entitlement::PlanEntitlementView;
use super::tax::TaxView;
use super::threshold::{ApplicableThresholdView, UsageThresholdView};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::Result;
use crate::domain::money::Cents;
use crate::domain::period::Interval;
use crate::domain::plan::{Commitment, Plan};
use crate::domain::wire::{Float, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct PlanView {
    lago_id: Uuid,
    name: String,
    invoice_display_name: Option<String>,
    created_at: Seconds,
    code: String,
    interval: Interval,
    description: Option<String>,
    amount_cents: Cents,
    amount_currency: Currency,
    trial_period: Option<Float>,
    pay_in_advance: bool,
    bill_charges_monthly: Option<bool>,
    bill_fixed_charges_monthly: Option<bool>,
    // Lago no longer fills these counts, but its SDKs expect them.
    customers_count: u8,
    active_subscriptions_count: u8,
    draft_invoices_count: u8,
    parent_id: Option<Uuid>,
    pending_deletion: bool,
    charges: Vec<ChargeView>,
    /// Not in lists, nor inside a subscription.
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed_charges: Option<Vec<FixedChargeView>>,
    /// Not inside a subscription.
    #[serde(skip_serializing_if = "Option::is_none")]
    entitlements: Option<Vec<PlanEntitlementView>>,
    usage_thresholds: Vec<UsageThresholdView>,
    applicable_usage_thresholds: Vec<ApplicableThresholdView>,
    taxes: Vec<TaxView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimum_commitment: Option<CommitmentView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<BTreeMap<String, Option<String>>>,
}

impl PlanView {
    /// `parent` is the catalog plan of a child plan.
    pub fn full(plan: &Plan, parent: Option<&Plan>, catalog: &Catalog) -> Result<Self> {
        let fixed_charges = plan.fixed_charges.iter().map(|charge| FixedChargeView::new(charge, catalog));
        Ok(Self { fixed_charges: Some(fixed_charges.collect::<Result<_>>()?), ..Self::listed(plan, parent, catalog)? })
    }

    /// Without fixed charges.
    pub fn listed(plan: &Plan, parent: Option<&Plan>, catalog: &Catalog) -> Result<Self> {
        Ok(Self { entitlements: Some(PlanEntitlementView::all(plan, catalog)), ..Self::nested(plan, parent, catalog)? })
    }

    /// Without fixed charges and entitlements, as inside a subscription.
    pub fn nested(plan: &Plan, parent: Option<&Plan>, catalog: &Catalog) -> Result<Self> {
        Ok(Self {
            lago_id: plan.id,
            name: plan.name.clone(),
            invoice_display_name: plan.invoice_display_name.clone(),
            created_at: Seconds(plan.created_at),
            code: plan.code.clone(),
            interval: plan.interval,
            description: plan.description.clone(),
            amount_cents: plan.amount_cents,
            amount_currency: plan.amount_currency,
            trial_period: plan.trial_period.map(Float),
            pay_in_advance: plan.pay_in_advance,
            bill_charges_monthly: plan.bill_charges_monthly,
            bill_fixed_charges_monthly: plan.bill_fixed_charges_monthly,
            customers_count: 0,
            active_subscriptions_count: 0,
            draft_invoices_count: 0,
            parent_id: plan.parent_id,
            pending_deletion: plan.pending_deletion && plan.deleted_at.is_none(),
            charges: plan.charges.iter().map(|charge| ChargeView::new(charge, catalog)).collect::<Result<_>>()?,
            fixed_charges: None,
            entitlements: None,
            usage_thresholds: plan.usage_thresholds.iter().map(UsageThresholdView::new).collect(),
            applicable_usage_thresholds: ApplicableThresholdView::all(&parent.unwrap_or(plan).usage_thresholds),
            taxes: TaxView::all(&plan.tax_ids, catalog),
            minimum_commitment: plan.minimum_commitment.as_ref().map(|it| CommitmentView::new(it, plan, catalog)),
            metadata: plan.metadata.clone(),
        })
    }
}

#[derive(Debug, Serialize, ToSchema)]
struct CommitmentView {
    lago_id: Uuid,
    plan_code: String,
    invoice_display_name: Option<String>,
    amount_cents: Cents,
    interval: Interval,
    created_at: Seconds,
    updated_at: Seconds,
    taxes: Vec<TaxView>,
}

impl CommitmentView {
    fn new(commitment: &Commitment, plan: &Plan, catalog: &Catalog) -> Self {
        Self {
            lago_id: commitment.id,
            plan_code: plan.code.clone(),
            invoice_display_name: commitment.invoice_display_name.clone(),
            amount_cents: commitment.amount_cents,
            interval: plan.interval,
            created_at: Seconds(commitment.created_at),
            updated_at: Seconds(commitment.updated_at),
            taxes: TaxView::all(&commitment.tax_ids, catalog),
        }
    }
}
