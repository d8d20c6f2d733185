//! A period's usage: current, projected or past.

mod charge;
mod past;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

pub use self::charge::{BreakdownView, ChargeUsageView};
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::Result;
use crate::domain::money::Cents;
use crate::domain::time::{Date, Instant};
use crate::domain::usage::{Pace, Usage};
use crate::domain::wire::{Exact, Seconds};

#[derive(Debug, Serialize, ToSchema)]
pub struct UsageView {
    pub from_datetime: Seconds,
    pub to_datetime: Seconds,
    #[schema(value_type = String, format = Date)]
    pub issuing_date: Date,
    pub currency: Currency,
    pub amount_cents: Cents,
    /// Only in a projection.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projected_amount_cents: Option<LooseAmount>,
    pub total_amount_cents: Cents,
    pub taxes_amount_cents: Cents,
    pub lago_invoice_id: Option<Uuid>,
    pub charges_usage: Vec<ChargeUsageView>,
}

/// An amount that Lago writes as an integer in some cases and as a decimal string in others.
#[derive(Debug, Clone, Copy, Serialize, ToSchema)]
#[serde(untagged)]
pub enum LooseAmount {
    Integer(Cents),
    Text(Exact),
}

impl UsageView {
    pub fn current(usage: &Usage, catalog: &Catalog) -> Result<Self> {
        Self::new(usage, catalog, None)
    }

    pub fn projected(usage: &Usage, catalog: &Catalog, now: Instant) -> Result<Self> {
        let view = Self::new(usage, catalog, Some(Pace::new(usage.window, now)))?;
        let amount: Cents = view.charges_usage.iter().filter_map(ChargeUsageView::projected_amount).sum();
        let mut metrics = usage.charges.iter().filter_map(|(charge, _)| catalog.metrics.get(charge.metric_id));
        let amount = match metrics.all(|metric| metric.recurring) {
            true => LooseAmount::Integer(amount),
            false => LooseAmount::Text(Exact(amount.precise())),
        };
        Ok(Self { projected_amount_cents: Some(amount), ..view })
    }

    fn new(usage: &Usage, catalog: &Catalog, pace: Option<Pace>) -> Result<Self> {
        let charges = usage.charges.iter();
        let charges =
            charges.map(|(charge, priced)| ChargeUsageView::new(charge, &priced.cells, usage.currency, catalog, pace));
        Ok(Self {
            from_datetime: Seconds(usage.window.from),
            to_datetime: Seconds(usage.window.to),
            issuing_date: usage.issuing_date,
            currency: usage.currency,
            amount_cents: usage.amount_cents(),
            projected_amount_cents: None,
            total_amount_cents: usage.amount_cents() + usage.taxes_amount_cents,
            taxes_amount_cents: usage.taxes_amount_cents,
            lago_invoice_id: None,
            charges_usage: charges.collect::<Result<_>>()?,
        })
    }
}
