//! Makes a subscription's fees, each with its names and taxes.

use super::{COMMITMENT_NAME, ChargeLabel, Details, Fee, FeeType, FilterLabel, Item};
use crate::domain::Id;
use crate::domain::billing::{Proration, Span};
use crate::domain::catalog::Catalog;
use crate::domain::customer::Customer;
use crate::domain::error::Result;
use crate::domain::input::is_blank;
use crate::domain::money::{Cents, PreciseCents};
use crate::domain::period::Range;
use crate::domain::place::Timezone;
use crate::domain::plan::{Charge, Commitment, FixedCharge};
use crate::domain::pricing::Price;
use crate::domain::subscription::Contract;
use crate::domain::time::Instant;
use crate::domain::usage::{PricedCell, PricedCharge, Window};

#[derive(Clone, Copy)]
pub struct FeeMaker<'a> {
    pub catalog: &'a Catalog,
    pub customer: &'a Customer,
    pub contract: &'a Contract,
    pub now: Instant,
}

impl FeeMaker<'_> {
    pub fn plan_fee(&self, part: Proration, range: Range) -> Fee {
        let (plan, item) = (&self.contract.plan, self.plan_item(self.contract.display_name()));
        let amount = Cents::round(part.at_day_price(plan.amount_cents));
        let fee = self.lump_sum(FeeType::Subscription, item, amount, part.of(plan.amount_cents.precise()));
        let details = Details { plan_amount_cents: Some(plan.amount_cents), ..Details::default() };
        self.taxed(Fee { pay_in_advance: plan.pay_in_advance, details, ..fee.covering(range) }, &[])
    }

    /// What is missing to the commitment, given the rounded and the precise sum of the period's other fees.
    pub fn commitment_fee(
        &self,
        commitment: &Commitment,
        span: Span,
        timezone: Timezone,
        billed: (Cents, PreciseCents),
    ) -> Option<Fee> {
        let part = Proration { days: timezone.days(span.range.from, span.range.to), period_days: span.period.days() };
        let due = Cents::round(part.of(commitment.amount_cents.precise()));
        let missing = Some(due - billed.0).filter(|missing| missing.is_positive())?;
        let item = self.plan_item(first_filled([&commitment.invoice_display_name], COMMITMENT_NAME));
        let fee = self.lump_sum(FeeType::Commitment, item, missing, due.precise() - billed.1);
        Some(self.taxed(fee.covering(span.range), &commitment.tax_ids))
    }

    /// The fees of a charge for a period: one for each cell that has anything, and one for what is missing to
    /// the spending minimum if that is to be checked over a window.
    pub fn usage_fees(
        &self,
        charge: &Charge,
        priced: PricedCharge,
        range: Range,
        minimum_over: Option<Window>,
    ) -> Result<Vec<Fee>> {
        let true_up =
            minimum_over.and_then(|window| priced.true_up(charge, self.contract.plan.amount_currency, window));
        let mut fees = Vec::new();
        for (index, cell) in priced.cells.into_iter().enumerate() {
            match true_up.as_ref().filter(|(parent, _)| *parent == index) {
                Some((_, missing)) => {
                    let (parent, child) =
                        (self.charge_fee(charge, cell, range)?, self.charge_fee(charge, missing.clone(), range)?);
                    let (true_up_parent_id, true_up_id) = (Some(parent.id), Some(child.id));
                    fees.extend([Fee { true_up_id, ..parent }, Fee { true_up_parent_id, ..child }]);
                }
                None if cell.is_empty() => {}
                None => fees.push(self.charge_fee(charge, cell, range)?),
            }
        }
        Ok(fees)
    }

    pub fn charge_fee(&self, charge: &Charge, mut cell: PricedCell, range: Range) -> Result<Fee> {
        let metric = self.catalog.metrics.get_even_deleted(charge.metric_id)?;
        let item = Item {
            id: metric.id,
            code: metric.code.clone(),
            name: metric.name.clone(),
            display_name: first_filled([&charge.invoice_display_name], &metric.name),
            description: metric.description.clone(),
        };
        let (shown_breakdowns, filter_id) = (cell.invoice_breakdowns(charge), cell.filter_id);
        let unit_changes = std::mem::take(&mut cell.unit_changes);
        let mut fee = self.priced(FeeType::Charge, item, cell).covering(range);
        (fee.charge_id, fee.origin_charge_id, fee.invoiceable) =
            (Some(charge.id), Some(charge.origin_id()), charge.invoiceable);
        (fee.details.shown_breakdowns, fee.details.unit_changes) = (shown_breakdowns, unit_changes);
        (fee.regroups, fee.details.charge) = (charge.regroup_paid_fees.is_some(), Some(ChargeLabel::from(charge)));
        fee.details.filter = charge.filters.iter().find(|filter| Some(filter.id) == filter_id).map(FilterLabel::from);
        Ok(self.taxed(fee, &charge.tax_ids))
    }

    /// The fee of one event on a charge that is paid in advance.
    pub fn event_fee(&self, charge: &Charge, transaction_id: String, cell: PricedCell, window: Window) -> Result<Fee> {
        let fee = self.charge_fee(charge, cell, Range { from: window.from, to: window.to })?;
        Ok(Fee { pay_in_advance: true, event_transaction_id: Some(transaction_id), ..fee })
    }

    pub fn fixed_charge_fee(&self, charge: &FixedCharge, price: Price, range: Range) -> Result<Fee> {
        let add_on = self.catalog.add_ons.get_even_deleted(charge.add_on_id)?;
        let item = Item {
            id: add_on.id,
            code: add_on.code.clone(),
            name: add_on.name.clone(),
            display_name: first_filled([&charge.invoice_display_name, &add_on.invoice_display_name], &add_on.name),
            description: add_on.description.clone(),
        };
        let cell = PricedCell::new(price, self.contract.plan.amount_currency, None);
        let mut fee = self.priced(FeeType::FixedCharge, item, cell).covering(range);
        (fee.charge_id, fee.origin_charge_id) = (Some(charge.id), Some(charge.origin_id()));
        (fee.pay_in_advance, fee.details.events_count) = (charge.pay_in_advance, None);
        fee.details.charge = Some(ChargeLabel::from(charge));
        Ok(self.taxed(fee, &charge.tax_ids))
    }

    pub fn is_recurring(&self, charge: &Charge) -> bool {
        self.catalog.metrics.get(charge.metric_id).is_some_and(|metric| metric.recurring)
    }

    fn plan_item(&self, display_name: String) -> Item {
        let Contract { subscription, plan } = self.contract;
        let (code, name, description) = (plan.code.clone(), plan.name.clone(), plan.description.clone());
        Item { id: subscription.id, code, name, display_name, description }
    }

    fn blank(&self, fee_type: FeeType, item: Item) -> Fee {
        let Contract { subscription, plan } = self.contract;
        Fee {
            subscription_id: Some(subscription.id),
            external_subscription_id: Some(subscription.external_id.clone()),
            plan_id: Some(plan.origin_id()),
            ..Fee::new(fee_type, item, self.customer.id, plan.amount_currency, self.now)
        }
    }

    fn lump_sum(&self, fee_type: FeeType, item: Item, amount_cents: Cents, precise_amount_cents: PreciseCents) -> Fee {
        let fee = self.blank(fee_type, item);
        Fee {
            amount_cents,
            precise_amount_cents,
            precise_unit_amount: fee.currency.to_major(amount_cents.precise()),
            ..fee
        }
    }

    fn priced(&self, fee_type: FeeType, item: Item, cell: PricedCell) -> Fee {
        Fee {
            units: cell.units,
            amount_cents: cell.amount_cents,
            precise_amount_cents: cell.precise_amount_cents,
            precise_unit_amount: cell.precise_unit_amount,
            details: Details {
                grouped_by: cell.grouped_by,
                total_aggregated_units: Some(cell.total_aggregated_units),
                events_count: Some(cell.events_count),
                amounts: cell.amount_details,
                pricing_unit: cell.pricing_unit,
                breakdowns: cell.breakdowns,
                ..Details::default()
            },
            ..self.blank(fee_type, item)
        }
    }

    fn taxed(&self, fee: Fee, own_tax_ids: &[Id]) -> Fee {
        fee.taxed(self.customer.taxes(&[own_tax_ids, &self.contract.plan.tax_ids], self.catalog))
    }
}

/// The first of the names that is not blank, or else the last resort.
pub fn first_filled<const N: usize>(names: [&Option<String>; N], last_resort: &str) -> String {
    names.into_iter().flatten().find(|name| !is_blank(name)).map_or(last_resort, String::as_str).to_owned()
}
