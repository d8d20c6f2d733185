//! Wallets and their recurring rules.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_section::AppliedSectionView;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::coupon::Standing;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::error::{Error, Result};
use crate::domain::fee::FeeType;
use crate::domain::money::Cents;
use crate::domain::payment_method::PaymentChoice;
use crate::domain::period::Interval;
use crate::domain::time::Instant;
use crate::domain::wallet::{Rule, TopUpMethod, TopUpTrigger, TransactionTag, Wallet};
use crate::domain::wire::{Exact, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct WalletView {
    lago_id: Uuid,
    lago_customer_id: Uuid,
    external_customer_id: String,
    billing_entity_code: String,
    status: Standing,
    currency: Currency,
    name: Option<String>,
    code: String,
    rate_amount: Exact,
    credits_balance: Exact,
    credits_ongoing_balance: Exact,
    credits_ongoing_usage_balance: Exact,
    balance_cents: Cents,
    /// The balance less the wallet's share of what is not invoiced yet. It can be negative.
    ongoing_balance_cents: Cents,
    ongoing_usage_balance_cents: Cents,
    consumed_credits: Exact,
    created_at: Seconds,
    expiration_at: Option<Seconds>,
    last_balance_sync_at: Option<Seconds>,
    last_consumed_credit_at: Option<Seconds>,
    terminated_at: Option<Seconds>,
    invoice_requires_successful_payment: bool,
    paid_top_up_min_amount_cents: Option<Cents>,
    paid_top_up_max_amount_cents: Option<Cents>,
    priority: i64,
    recurring_transaction_rules: Vec<RuleView>,
    applies_to: WalletLimitsView,
    applied_invoice_custom_sections: Vec<AppliedSectionView>,
    payment_method: PaymentChoice,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<BTreeMap<String, Option<String>>>,
}

#[derive(Debug, Serialize, ToSchema)]
struct WalletLimitsView {
    fee_types: Vec<FeeType>,
    billable_metric_codes: Vec<String>,
}

#[derive(Debug, Serialize, ToSchema)]
struct RuleView {
    lago_id: Uuid,
    status: Standing,
    trigger: TopUpTrigger,
    interval: Option<Interval>,
    threshold_credits: Exact,
    method: TopUpMethod,
    paid_credits: Exact,
    granted_credits: Exact,
    target_ongoing_balance: Option<Exact>,
    grants_target_top_up: bool,
    ignore_paid_top_up_limits: bool,
    transaction_name: Option<String>,
    transaction_metadata: Vec<TransactionTag>,
    invoice_requires_successful_payment: bool,
    applied_invoice_custom_sections: Vec<AppliedSectionView>,
    payment_method: PaymentChoice,
    started_at: Option<Seconds>,
    expiration_at: Option<Seconds>,
    created_at: Seconds,
}

impl WalletView {
    pub async fn one(tx: &mut Tx, wallet: Wallet) -> Result<Self> {
        Self::all(tx, &[wallet]).await?.pop().ok_or(Error::NotFound("wallet"))
    }

    pub async fn all(tx: &mut Tx, wallets: &[Wallet]) -> Result<Vec<Self>> {
        let customer_ids: Vec<Id> = wallets.iter().map(|wallet| wallet.customer_id).collect();
        let (catalog, customers) = (tx.catalog().await?, store::get_all::<Customer>(tx, customer_ids).await?);
        let view = |wallet: &Wallet| {
            Self::new(wallet, customers.get(&wallet.customer_id).ok_or(Error::NotFound("customer"))?, &catalog, tx.now)
        };
        wallets.iter().map(view).collect()
    }

    fn new(wallet: &Wallet, customer: &Customer, catalog: &Catalog, now: Instant) -> Result<Self> {
        let billable_metric_codes =
            catalog.metrics.all_of(&wallet.metric_ids).map(|metric| metric.code.clone()).collect();
        Ok(Self {
            lago_id: wallet.id,
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            billing_entity_code: customer.entity(catalog)?.code.clone(),
            status: Standing::of(wallet.terminated_at),
            currency: wallet.currency,
            name: wallet.name.clone(),
            code: wallet.code.clone(),
            rate_amount: Exact(wallet.rate),
            credits_balance: Exact(wallet.credits_balance),
            credits_ongoing_balance: Exact(wallet.ongoing_credits()),
            credits_ongoing_usage_balance: Exact(wallet.credits_for(wallet.ongoing_usage_cents)),
            balance_cents: wallet.balance_cents,
            ongoing_balance_cents: wallet.ongoing_cents(),
            ongoing_usage_balance_cents: wallet.ongoing_usage_cents,
            consumed_credits: Exact(wallet.consumed_credits),
            created_at: Seconds(wallet.created_at),
            expiration_at: wallet.expiration_at.map(Seconds),
            last_balance_sync_at: wallet.last_balance_change_at.map(Seconds),
            last_consumed_credit_at: wallet.last_consumed_at.map(Seconds),
            terminated_at: wallet.terminated_at.map(Seconds),
            invoice_requires_successful_payment: wallet.requires_successful_payment,
            paid_top_up_min_amount_cents: wallet.min_top_up_cents,
            paid_top_up_max_amount_cents: wallet.max_top_up_cents,
            priority: wallet.priority,
            recurring_transaction_rules: Vec::from_iter(
                wallet.active_rule(now).map(|rule| RuleView::new(rule, catalog)),
            ),
            applies_to: WalletLimitsView { fee_types: wallet.fee_types.clone(), billable_metric_codes },
            applied_invoice_custom_sections: AppliedSectionView::all(&wallet.custom_sections, catalog),
            payment_method: wallet.payment_method,
            metadata: wallet.metadata.clone(),
        })
    }
}

impl RuleView {
    fn new(rule: &Rule, catalog: &Catalog) -> Self {
        Self {
            lago_id: rule.id,
            status: Standing::Active,
            trigger: rule.trigger,
            interval: rule.interval,
            threshold_credits: Exact(rule.threshold_credits.unwrap_or_default()),
            method: rule.method,
            paid_credits: Exact(rule.paid_credits),
            granted_credits: Exact(rule.granted_credits),
            target_ongoing_balance: rule.target_credits.map(Exact),
            grants_target_top_up: rule.grants_target,
            ignore_paid_top_up_limits: rule.ignores_limits,
            transaction_name: rule.labels.name.clone(),
            transaction_metadata: rule.labels.tags.clone(),
            invoice_requires_successful_payment: rule.requires_successful_payment,
            applied_invoice_custom_sections: AppliedSectionView::all(&rule.custom_sections, catalog),
            payment_method: rule.payment_method,
            started_at: rule.started_at.map(Seconds),
            expiration_at: rule.expiration_at.map(Seconds),
            created_at: Seconds(rule.created_at),
        }
    }
}
