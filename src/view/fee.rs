//! Fees.

use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveTime, SecondsFormat};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::applied_tax::TaxRateView;
use super::usage::BreakdownView;
use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::customer::{AccountType, Customer};
use crate::domain::error::{Error, Result};
use crate::domain::fee::{Fee, FeeStatus, FeeType, FilterLabel, TaxRate};
use crate::domain::money::{Cents, percent_of};
use crate::domain::period::Range;
use crate::domain::pricing::AmountDetails;
use crate::domain::subscription::Subscription;
use crate::domain::time::{Instant, utc_midnight};
use crate::domain::usage::PricingUnitAmounts;
use crate::domain::wire::{Exact, Float, Seconds};
use crate::store::{self, Tx};

#[derive(Debug, Serialize, ToSchema)]
pub struct FeeView {
    lago_id: Option<Uuid>,
    lago_charge_id: Option<Uuid>,
    lago_charge_filter_id: Option<Uuid>,
    lago_fixed_charge_id: Option<Uuid>,
    lago_invoice_id: Option<Uuid>,
    lago_true_up_fee_id: Option<Uuid>,
    lago_true_up_parent_fee_id: Option<Uuid>,
    lago_original_fee_id: Option<Uuid>,
    lago_subscription_id: Option<Uuid>,
    external_subscription_id: Option<String>,
    lago_customer_id: Option<Uuid>,
    external_customer_id: Option<String>,
    item: FeeItemView,
    description: Option<String>,
    pay_in_advance: bool,
    invoiceable: bool,
    self_billed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    from_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to_date: Option<String>,
    event_transaction_id: Option<String>,
    units: Exact,
    total_aggregated_units: Option<Exact>,
    events_count: Option<u64>,
    precise_unit_amount: Exact,
    amount_cents: Cents,
    amount_currency: Currency,
    precise_amount: Exact,
    precise_coupons_amount_cents: Exact,
    sub_total_excluding_taxes_amount_cents: Cents,
    sub_total_excluding_taxes_precise_amount_cents: Exact,
    taxes_rate: Float,
    taxes_amount_cents: Cents,
    taxes_precise_amount: Exact,
    /// The amount and its tax. Coupons are not deducted.
    total_amount_cents: Cents,
    total_amount_currency: Currency,
    precise_total_amount: Exact,
    amount_details: FeeAmountsView,
    pricing_unit_details: Option<FeePricingUnitView>,
    presentation_breakdowns: Vec<BreakdownView>,
    applied_taxes: Vec<FeeTaxView>,
    payment_status: FeeStatus,
    created_at: Option<Seconds>,
    succeeded_at: Option<Seconds>,
    failed_at: Option<Seconds>,
    refunded_at: Option<Seconds>,
}

#[derive(Debug, Serialize, ToSchema)]
struct FeeItemView {
    r#type: FeeType,
    item_type: &'static str,
    lago_item_id: Option<Uuid>,
    code: String,
    name: String,
    description: Option<String>,
    invoice_display_name: String,
    filters: Option<BTreeMap<String, Vec<String>>>,
    filter_invoice_display_name: Option<String>,
    grouped_by: BTreeMap<String, Value>,
}

#[derive(Debug, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(description = "How the amount came about. The keys depend on the kind of fee.")]
enum FeeAmountsView {
    Charge(AmountDetails),
    Plan { plan_amount_cents: Cents },
}

#[derive(Debug, Serialize, ToSchema)]
struct FeePricingUnitView {
    lago_pricing_unit_id: Uuid,
    pricing_unit_code: String,
    short_name: String,
    conversion_rate: Exact,
    amount_cents: Cents,
    precise_amount_cents: Exact,
    unit_amount_cents: Cents,
    precise_unit_amount: Exact,
}

#[derive(Debug, Serialize, ToSchema)]
struct FeeTaxView {
    lago_id: Option<Uuid>,
    lago_fee_id: Option<Uuid>,
    #[serde(flatten)]
    tax: TaxRateView,
    amount_cents: Cents,
    amount_currency: Currency,
    created_at: Option<Seconds>,
}

impl FeeView {
    /// Stored fees, of any customers.
    pub async fn all(tx: &mut Tx, fees: &[Fee]) -> Result<Vec<Self>> {
        let (catalog, customer_ids): (_, Vec<Id>) =
            (tx.catalog().await?, fees.iter().map(|fee| fee.customer_id).collect());
        let customers = store::get_all::<Customer>(tx, customer_ids).await?;
        let dated: Vec<Id> =
            fees.iter().filter(|fee| has_whole_dates(fee)).filter_map(|fee| fee.subscription_id).collect();
        let subscriptions: HashMap<Id, Subscription> = store::get_all(tx, dated).await?;
        let view = |fee: &Fee| {
            let customer = customers.get(&fee.customer_id).ok_or(Error::NotFound("customer"))?;
            Ok(Self::new(fee, customer, fee.subscription_id.and_then(|id| subscriptions.get(&id)), &catalog))
        };
        fees.iter().map(view).collect()
    }

    pub async fn one(tx: &mut Tx, fee: Fee) -> Result<Self> {
        Self::all(tx, &[fee]).await?.pop().ok_or(Error::NotFound("fee"))
    }

    pub fn new(fee: &Fee, customer: &Customer, subscription: Option<&Subscription>, catalog: &Catalog) -> Self {
        let (details, major) = (&fee.details, |cents| Exact(fee.currency.to_major(cents)));
        let id_if = |fee_type| fee.charge_id.filter(|_| fee.fee_type == fee_type);
        let stamp = |status| fee.payment_status_at.filter(|_| fee.payment_status == status).map(Seconds);
        let (range, owner) = (shown_range(fee, subscription), fee.subscription_id.map(|_| customer));
        let date = |instant: Instant| instant.to_rfc3339_opts(SecondsFormat::Secs, false);
        Self {
            lago_id: Some(fee.id),
            lago_charge_id: id_if(FeeType::Charge),
            lago_charge_filter_id: details.filter.as_ref().map(|filter| filter.id),
            lago_fixed_charge_id: id_if(FeeType::FixedCharge),
            lago_invoice_id: fee.invoice_id,
            lago_true_up_fee_id: fee.true_up_id,
            lago_true_up_parent_fee_id: fee.true_up_parent_id,
            lago_original_fee_id: None,
            lago_subscription_id: fee.subscription_id,
            external_subscription_id: fee.external_subscription_id.clone(),
            lago_customer_id: owner.map(|customer| customer.id),
            external_customer_id: owner.map(|customer| customer.external_id.clone()),
            item: FeeItemView::new(fee),
            description: fee.description.clone(),
            pay_in_advance: fee.pay_in_advance,
            invoiceable: fee.invoiceable,
            self_billed: fee.invoice_id.is_some() && customer.account_type == AccountType::Partner,
            from_date: range.map(|range| date(range.from)),
            to_date: range.map(|range| date(range.to)),
            event_transaction_id: fee.event_transaction_id.clone(),
            units: Exact(fee.units),
            total_aggregated_units: details.total_aggregated_units.map(Exact),
            events_count: details.events_count,
            precise_unit_amount: Exact(fee.precise_unit_amount),
            amount_cents: fee.amount_cents,
            amount_currency: fee.currency,
            precise_amount: major(fee.precise_amount_cents),
            precise_coupons_amount_cents: Exact(fee.precise_coupons_cents),
            sub_total_excluding_taxes_amount_cents: Cents::round(fee.net()),
            sub_total_excluding_taxes_precise_amount_cents: Exact(fee.precise_amount_cents - fee.precise_coupons_cents),
            taxes_rate: Float(fee.taxes_rate()),
            taxes_amount_cents: fee.taxes_amount_cents,
            taxes_precise_amount: major(fee.precise_taxes()),
            total_amount_cents: fee.amount_cents + fee.taxes_amount_cents,
            total_amount_currency: fee.currency,
            precise_total_amount: major(fee.precise_amount_cents + fee.precise_taxes()),
            amount_details: match details.plan_amount_cents {
                Some(plan_amount_cents) => FeeAmountsView::Plan { plan_amount_cents },
                None => FeeAmountsView::Charge(details.amounts.clone()),
            },
            pricing_unit_details: details.pricing_unit.and_then(|amounts| FeePricingUnitView::new(amounts, catalog)),
            presentation_breakdowns: details.shown_breakdowns.iter().map(BreakdownView::from).collect(),
            applied_taxes: FeeTaxView::all(fee),
            payment_status: fee.payment_status,
            created_at: Some(Seconds(fee.created_at)),
            succeeded_at: stamp(FeeStatus::Succeeded),
            failed_at: stamp(FeeStatus::Failed),
            refunded_at: stamp(FeeStatus::Refunded),
        }
    }

    /// The fee of a preview or an estimate, which has no id and no time of creation.
    pub fn unsaved(mut self) -> Self {
        for tax in &mut self.applied_taxes {
            (tax.lago_id, tax.lago_fee_id, tax.created_at) = (None, None, None);
        }
        Self {
            lago_id: None,
            lago_invoice_id: None,
            lago_true_up_fee_id: None,
            lago_true_up_parent_fee_id: None,
            created_at: None,
            ..self
        }
    }
}

fn has_whole_dates(fee: &Fee) -> bool {
    fee.is_renewal || !fee.invoiceable
}

/// Lago shows some fees over whole UTC dates, up to the subscription's end, and others with no dates at all.
fn shown_range(fee: &Fee, subscription: Option<&Subscription>) -> Option<Range> {
    let range = fee.covers().filter(|_| fee.fee_type != FeeType::Commitment)?;
    if !has_whole_dates(fee) {
        return Some(range);
    }
    let to = subscription
        .and_then(|subscription| subscription.terminated_at)
        .map_or(range.to, |end| end.clamp(range.from, range.to.max(range.from)));
    let last_second = NaiveTime::from_hms_opt(23, 59, 59)?;
    Some(Range { from: utc_midnight(range.from.date_naive()), to: to.date_naive().and_time(last_second).and_utc() })
}

impl FeeItemView {
    fn new(fee: &Fee) -> Self {
        let (item, filter) = (fee.item.clone(), fee.details.filter.as_ref());
        let is_of_subscription = matches!(fee.fee_type, FeeType::Subscription | FeeType::Commitment);
        Self {
            r#type: fee.fee_type,
            item_type: match fee.fee_type {
                FeeType::Subscription | FeeType::Commitment => "Subscription",
                FeeType::Charge => "BillableMetric",
                FeeType::FixedCharge | FeeType::AddOn => "AddOn",
                FeeType::Credit => "WalletTransaction",
            },
            lago_item_id: if is_of_subscription { fee.subscription_id } else { Some(item.id) },
            code: item.code,
            name: item.name,
            description: item.description,
            invoice_display_name: item.display_name,
            filters: filter.map(|filter| filter.values.clone()),
            filter_invoice_display_name: filter.map(FilterLabel::title),
            grouped_by: fee.details.grouped_by.clone(),
        }
    }
}

impl FeePricingUnitView {
    fn new(amounts: PricingUnitAmounts, catalog: &Catalog) -> Option<Self> {
        let unit = catalog.pricing_units.get_even_deleted(amounts.pricing_unit_id).ok()?;
        Some(Self {
            lago_pricing_unit_id: unit.id,
            pricing_unit_code: unit.code.clone(),
            short_name: unit.short_name.clone(),
            conversion_rate: Exact(amounts.conversion_rate),
            amount_cents: amounts.amount_cents,
            precise_amount_cents: Exact(amounts.precise_amount_cents),
            unit_amount_cents: amounts.unit_amount_cents,
            precise_unit_amount: Exact(amounts.precise_unit_amount),
        })
    }
}

impl FeeTaxView {
    fn all(fee: &Fee) -> Vec<Self> {
        let view = |tax: &TaxRate| Self {
            // Stable, and different for each pair.
            lago_id: Some(Uuid::from_u64_pair(
                fee.id.as_u64_pair().0,
                fee.id.as_u64_pair().1 ^ (tax.tax_id.as_u64_pair().1 >> 2),
            )),
            lago_fee_id: Some(fee.id),
            tax: TaxRateView::new(tax),
            amount_cents: Cents::round(percent_of(fee.net(), tax.rate)),
            amount_currency: fee.currency,
            created_at: Some(Seconds(fee.created_at)),
        };
        fee.taxes.iter().map(view).collect()
    }
}
