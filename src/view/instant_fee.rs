//! The fee of an instant estimate: a shorter form than a real fee's, with types of its own.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::usage::LooseAmount;
use crate::domain::currency::Currency;
use crate::domain::customer::Customer;
use crate::domain::fee::{FilterLabel, first_filled};
use crate::domain::metric::Metric;
use crate::domain::money::{Cents, share};
use crate::domain::plan::{Charge, FilterValues};
use crate::domain::subscription::Subscription;
use crate::domain::usage::PricedCell;
use crate::domain::wire::Exact;

#[derive(Debug, Serialize, ToSchema)]
pub struct InstantFeeView {
    lago_charge_id: Uuid,
    lago_charge_filter_id: Option<Uuid>,
    lago_subscription_id: Uuid,
    external_subscription_id: String,
    lago_customer_id: Uuid,
    external_customer_id: String,
    item: InstantFeeItem,
    pay_in_advance: bool,
    invoiceable: bool,
    amount_cents: LooseAmount,
    amount_currency: Currency,
    precise_amount: LooseAmount,
    precise_total_amount: LooseAmount,
    total_amount_cents: LooseAmount,
    total_amount_currency: Currency,
    units: Exact,
    /// In minor units.
    precise_unit_amount: Exact,
    events_count: u8,
    payment_status: &'static str,
    event_transaction_id: String,
    #[serde(flatten)]
    blanks: InstantFeeBlanks,
}

/// The keys of a real fee that are always zero or null here.
#[derive(Debug, Default, Serialize, ToSchema)]
struct InstantFeeBlanks {
    taxes_amount_cents: u8,
    taxes_precise_amount: u8,
    taxes_rate: u8,
    precise_coupons_amount_cents: Exact,
    lago_id: Option<Uuid>,
    lago_invoice_id: Option<Uuid>,
    lago_true_up_fee_id: Option<Uuid>,
    lago_true_up_parent_fee_id: Option<Uuid>,
    description: Option<String>,
    created_at: Option<String>,
    succeeded_at: Option<String>,
    failed_at: Option<String>,
    refunded_at: Option<String>,
    amount_details: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
struct InstantFeeItem {
    r#type: &'static str,
    code: String,
    name: String,
    description: Option<String>,
    invoice_display_name: String,
    #[schema(value_type = Option<Object>)]
    filters: Option<FilterValues>,
    filter_invoice_display_name: Option<String>,
    lago_item_id: Uuid,
    item_type: &'static str,
    grouped_by: BTreeMap<String, String>,
}

impl InstantFeeView {
    pub fn new(
        (customer, subscription): (&Customer, &Subscription),
        (charge, metric): (&Charge, &Metric),
        (transaction_id, cell): (&str, &PricedCell),
        currency: Currency,
    ) -> Self {
        let filter = charge.filters.iter().find(|filter| Some(filter.id) == cell.filter_id);
        let figure = |value| match cell.units < Decimal::ZERO {
            true => LooseAmount::Integer(Cents::ZERO),
            false => LooseAmount::Text(Exact(value)),
        };
        let (cents, precise) =
            (figure(cell.amount_cents.precise()), figure(currency.to_major(cell.precise_amount_cents)));
        let per_unit = Exact(share(cell.amount_cents.precise(), Decimal::ONE, cell.units));
        Self {
            lago_charge_id: charge.id,
            lago_charge_filter_id: cell.filter_id,
            lago_subscription_id: subscription.id,
            external_subscription_id: subscription.external_id.clone(),
            lago_customer_id: customer.id,
            external_customer_id: customer.external_id.clone(),
            item: InstantFeeItem {
                r#type: "charge",
                code: metric.code.clone(),
                name: metric.name.clone(),
                description: metric.description.clone(),
                invoice_display_name: first_filled([&charge.invoice_display_name], &metric.name),
                filters: filter.map(|filter| filter.values.clone()),
                filter_invoice_display_name: filter.map(|filter| FilterLabel::from(filter).title()),
                lago_item_id: metric.id,
                item_type: "BillableMetric",
                grouped_by: BTreeMap::new(),
            },
            pay_in_advance: true,
            invoiceable: charge.invoiceable,
            amount_cents: cents,
            amount_currency: currency,
            precise_amount: precise,
            precise_total_amount: precise,
            total_amount_cents: cents,
            total_amount_currency: currency,
            units: Exact(cell.units),
            precise_unit_amount: per_unit,
            events_count: 1,
            payment_status: "pending",
            event_transaction_id: transaction_id.to_owned(),
            blanks: InstantFeeBlanks::default(),
        }
    }
}
