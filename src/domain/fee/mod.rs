//! Fees: the lines of an invoice. A fee keeps the names, prices and tax rates that it was made with.

mod filter;
mod fixed;
mod kinds;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use self::filter::FeeFilter;
pub use self::fixed::{Increase, in_advance, in_arrears};
pub use self::kinds::{FeeMaker, first_filled};
use super::currency::Currency;
use super::money::{Cents, Major, Percent, PreciseCents, Units, percent_of};
use super::named::named;
use super::period::Range;
use super::plan::{ALL_FILTER_VALUES, Charge, ChargeFilter, FilterValues, FixedCharge};
use super::pricing::{AmountDetails, ChargeModel};
use super::tax::Tax;
use super::time::{Date, Instant};
use super::usage::{Breakdown, PricedCell, PricingUnitAmounts};
use super::{Id, new_id};

/// What the fees of a commitment and of a wallet purchase are called if they have no name. PDFs translate these.
pub const COMMITMENT_NAME: &str = "Minimum commitment";
pub const CREDIT_NAME: &str = "credit";

#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Fee {
    pub id: Id,
    pub customer_id: Id,
    /// None for a fee that is paid in advance and not invoiced.
    pub invoice_id: Option<Id>,
    pub subscription_id: Option<Id>,
    pub external_subscription_id: Option<String>,
    /// The catalog plan.
    pub plan_id: Option<Id>,
    pub fee_type: FeeType,
    pub item: Item,
    /// The charge or fixed charge.
    pub charge_id: Option<Id>,
    /// Its `origin_id`, which an override does not change.
    pub origin_charge_id: Option<Id>,
    pub event_transaction_id: Option<String>,
    pub true_up_parent_id: Option<Id>,
    pub true_up_id: Option<Id>,
    pub description: Option<String>,
    pub covers_from: Option<Instant>,
    pub covers_to: Option<Instant>,
    pub pay_in_advance: bool,
    pub invoiceable: bool,
    /// Whether it goes on an invoice once it has been paid.
    pub regroups: bool,
    /// Bills a recurring total for the period that begins.
    pub is_renewal: bool,
    pub currency: Currency,
    pub units: Units,
    pub precise_unit_amount: Major,
    pub amount_cents: Cents,
    pub precise_amount_cents: PreciseCents,
    /// Its share of what is deducted before tax: coupons and the progressive credit.
    pub precise_coupons_cents: PreciseCents,
    /// Its share of the credit notes used on the invoice.
    pub precise_credit_notes_cents: PreciseCents,
    pub taxes_amount_cents: Cents,
    pub taxes: Vec<TaxRate>,
    pub details: Details,
    pub payment_status: FeeStatus,
    pub payment_status_at: Option<Instant>,
    pub created_at: Instant,
    pub deleted_at: Option<Instant>,
}

named! {
    #[derive(Default)]
    pub enum FeeType {
        #[default]
        Subscription = "subscription",
        Charge = "charge",
        FixedCharge = "fixed_charge",
        AddOn = "add_on",
        Commitment = "commitment",
        /// A purchase of wallet credits.
        Credit = "credit",
    }
}

named! {
    #[derive(Default)]
    pub enum FeeStatus {
        #[default]
        Pending = "pending",
        Succeeded = "succeeded",
        Failed = "failed",
        Refunded = "refunded",
    }
}

/// What a fee is for: a subscription, a metric, an add-on or a wallet transaction.
#[derive(Debug, Default, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    pub id: Id,
    pub code: String,
    pub name: String,
    pub display_name: String,
    pub description: Option<String>,
}

/// How a fee came about. Each kind of fee fills what it has.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    /// The price of the plan for a whole period.
    pub plan_amount_cents: Option<Cents>,
    pub charge: Option<ChargeLabel>,
    pub filter: Option<FilterLabel>,
    pub grouped_by: BTreeMap<String, Value>,
    pub total_aggregated_units: Option<Units>,
    pub events_count: Option<u64>,
    pub amounts: AmountDetails,
    pub pricing_unit: Option<PricingUnitAmounts>,
    /// By all presentation keys.
    pub breakdowns: Vec<Breakdown>,
    /// By the presentation keys that invoices show.
    pub shown_breakdowns: Vec<Breakdown>,
    /// Of a recurring metric, by local date.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub unit_changes: BTreeMap<Date, Units>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChargeLabel {
    pub code: String,
    pub model: ChargeModel,
    pub display_name: Option<String>,
    pub prorated: bool,
    pub has_filters: bool,
}

impl From<&Charge> for ChargeLabel {
    fn from(charge: &Charge) -> Self {
        let (code, display_name) = (charge.code.clone(), charge.invoice_display_name.clone());
        Self {
            code,
            model: charge.pricing.model(),
            display_name,
            prorated: charge.prorated,
            has_filters: !charge.filters.is_empty(),
        }
    }
}

impl From<&FixedCharge> for ChargeLabel {
    fn from(charge: &FixedCharge) -> Self {
        let (code, display_name) = (charge.code.clone(), charge.invoice_display_name.clone());
        Self { code, model: charge.pricing.model(), display_name, prorated: charge.prorated, has_filters: false }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FilterLabel {
    pub id: Id,
    pub display_name: Option<String>,
    pub values: FilterValues,
}

impl From<&ChargeFilter> for FilterLabel {
    fn from(filter: &ChargeFilter) -> Self {
        Self { id: filter.id, display_name: filter.invoice_display_name.clone(), values: filter.values.clone() }
    }
}

impl FilterLabel {
    /// Its name, or else its values. A key stands for all of its values.
    pub fn title(&self) -> String {
        let values = self.values.iter().flat_map(|(key, values)| {
            values.iter().map(move |value| if value == ALL_FILTER_VALUES { key } else { value })
        });
        first_filled([&self.display_name], &values.map(String::as_str).collect::<Vec<_>>().join(", "))
    }
}

/// A tax as it was when it was applied.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TaxRate {
    pub tax_id: Id,
    pub code: String,
    pub name: String,
    pub description: Option<String>,
    pub rate: Percent,
}

impl From<&Tax> for TaxRate {
    fn from(tax: &Tax) -> Self {
        let (code, name, description) = (tax.code.clone(), tax.name.clone(), tax.description.clone());
        Self { tax_id: tax.id, code, name, description, rate: tax.rate }
    }
}

impl Fee {
    /// A fee of one unit.
    pub fn new(fee_type: FeeType, item: Item, customer_id: Id, currency: Currency, now: Instant) -> Self {
        let units = Units::ONE;
        Self {
            id: new_id(),
            fee_type,
            item,
            customer_id,
            currency,
            units,
            invoiceable: true,
            created_at: now,
            ..Self::default()
        }
    }

    pub fn covering(self, range: Range) -> Self {
        Self { covers_from: Some(range.from), covers_to: Some(range.to), ..self }
    }

    pub fn taxed(self, taxes: Vec<&Tax>) -> Self {
        let mut fee = Self { taxes: taxes.into_iter().map(TaxRate::from).collect(), ..self };
        fee.add_up_taxes();
        fee
    }

    pub fn covers(&self) -> Option<Range> {
        Some(Range { from: self.covers_from?, to: self.covers_to? })
    }

    /// The amount after coupons, which is what is taxed.
    pub fn net(&self) -> PreciseCents {
        self.amount_cents.precise() - self.precise_coupons_cents
    }

    /// Taxes add up; they do not compound.
    pub fn taxes_rate(&self) -> Percent {
        self.taxes.iter().map(|tax| tax.rate).sum()
    }

    pub fn add_up_taxes(&mut self) {
        self.taxes_amount_cents = Cents::round(percent_of(self.net(), self.taxes_rate()));
    }

    /// The tax on the unrounded amount.
    pub fn precise_taxes(&self) -> PreciseCents {
        percent_of(self.precise_amount_cents - self.precise_coupons_cents, self.taxes_rate())
    }

    /// Deducts before tax, but never more than the amount.
    pub fn discount(&mut self, amount: PreciseCents) {
        self.precise_coupons_cents = (self.precise_coupons_cents + amount).min(self.amount_cents.precise());
    }

    pub fn set_status(&mut self, status: FeeStatus, now: Instant) {
        self.payment_status = status;
        self.payment_status_at = (status != FeeStatus::Pending).then_some(now);
    }

    /// Whether both are the same line of a subscription: one kind of fee, charge, filter and group.
    pub fn bills_the_same_as(&self, other: &Self) -> bool {
        let line =
            |fee: &Self| (fee.subscription_id, fee.fee_type, fee.origin_charge_id, fee.true_up_parent_id.is_some());
        let filter = |fee: &Self| fee.details.filter.clone().map(|filter| filter.values);
        line(self) == line(other)
            && filter(self) == filter(other)
            && self.details.grouped_by == other.details.grouped_by
    }

    /// The priced usage that a charge's fee was made from.
    pub fn cell(&self) -> PricedCell {
        PricedCell {
            filter_id: self.details.filter.as_ref().map(|filter| filter.id),
            grouped_by: self.details.grouped_by.clone(),
            units: self.units,
            total_aggregated_units: self.details.total_aggregated_units.unwrap_or(self.units),
            events_count: self.details.events_count.unwrap_or_default(),
            amount_cents: self.amount_cents,
            precise_amount_cents: self.precise_amount_cents,
            precise_unit_amount: self.precise_unit_amount,
            amount_details: self.details.amounts.clone(),
            pricing_unit: self.details.pricing_unit,
            breakdowns: self.details.breakdowns.clone(),
            unit_changes: self.details.unit_changes.clone(),
        }
    }
}
