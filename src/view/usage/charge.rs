//! One charge's usage: its cells added up as a whole, by filter and by pricing group.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::domain::Id;
use crate::domain::catalog::Catalog;
use crate::domain::currency::Currency;
use crate::domain::error::{Error, Result};
use crate::domain::fee::{ChargeLabel, Fee, FilterLabel};
use crate::domain::metric::{Aggregation, Metric};
use crate::domain::money::{Cents, Units};
use crate::domain::plan::{Charge, FilterValues};
use crate::domain::pricing::ChargeModel;
use crate::domain::usage::{Breakdown, Pace, PricedCell};
use crate::domain::wire::Exact;

#[derive(Debug, Serialize, ToSchema)]
pub struct ChargeUsageView {
    #[serde(flatten)]
    totals: UsageTotals,
    amount_currency: Currency,
    charge: UsedCharge,
    billable_metric: UsedMetric,
    filters: Vec<FilterUsage>,
    grouped_usage: Vec<GroupUsage>,
}

#[derive(Debug, Serialize, ToSchema)]
struct UsedCharge {
    lago_id: Uuid,
    code: String,
    charge_model: ChargeModel,
    invoice_display_name: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
struct UsedMetric {
    lago_id: Uuid,
    name: String,
    code: String,
    aggregation_type: Aggregation,
}

#[derive(Debug, Serialize, ToSchema)]
struct FilterUsage {
    #[serde(flatten)]
    totals: UsageTotals,
    invoice_display_name: Option<String>,
    /// Null for the events that match no filter.
    #[schema(value_type = Option<Object>)]
    values: Option<FilterValues>,
}

#[derive(Debug, Serialize, ToSchema)]
struct GroupUsage {
    #[serde(flatten)]
    totals: UsageTotals,
    grouped_by: BTreeMap<String, Value>,
    filters: Vec<FilterUsage>,
}

/// The sum of some cells. The projected figures are only in a projection.
#[derive(Debug, Serialize, ToSchema)]
struct UsageTotals {
    units: Exact,
    total_aggregated_units: Exact,
    events_count: u64,
    amount_cents: Cents,
    pricing_unit_details: Option<UsageInPricingUnits>,
    presentation_breakdowns: Vec<BreakdownView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projected_units: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projected_amount_cents: Option<Cents>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projected_presentation_breakdowns: Option<Vec<BreakdownView>>,
}

#[derive(Debug, Serialize, ToSchema)]
struct UsageInPricingUnits {
    amount_cents: Cents,
    #[serde(skip_serializing_if = "Option::is_none")]
    projected_amount_cents: Option<Cents>,
    short_name: String,
    conversion_rate: Exact,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BreakdownView {
    presentation_by: BTreeMap<String, Value>,
    units: Exact,
}

impl From<&Breakdown> for BreakdownView {
    fn from(row: &Breakdown) -> Self {
        Self { presentation_by: row.presentation_by.clone(), units: Exact(row.units) }
    }
}

/// A cell, and its projection if one is wanted.
type Line<'a> = (&'a PricedCell, Option<&'a PricedCell>);

impl ChargeUsageView {
    /// With a `pace`, the cells are also projected.
    pub fn new(
        charge: &Charge,
        cells: &[PricedCell],
        currency: Currency,
        catalog: &Catalog,
        pace: Option<Pace>,
    ) -> Result<Self> {
        let metric = catalog.metrics.get_even_deleted(charge.metric_id)?;
        let project = |cell| Some(pace?.project(cell, charge, metric, currency));
        let projected: Vec<_> = cells.iter().map(project).collect();
        let lines: Vec<Line> = cells.iter().zip(projected.iter().map(Option::as_ref)).collect();
        let filters: Vec<FilterLabel> = charge.filters.iter().map(FilterLabel::from).collect();
        Ok(Self::of_lines(&lines, (charge.id, &ChargeLabel::from(charge)), &filters, metric, currency, catalog))
    }

    /// From the fees of one charge, with the names that they were invoiced under.
    pub(super) fn billed(fees: &[&Fee], catalog: &Catalog) -> Result<Self> {
        let first = fees.first().ok_or(Error::NotFound("fee"))?;
        let charge = first.charge_id.zip(first.details.charge.as_ref()).ok_or(Error::NotFound("charge"))?;
        let cells: Vec<PricedCell> = fees.iter().map(|fee| fee.cell()).collect();
        let lines: Vec<Line> = cells.iter().map(|cell| (cell, None)).collect();
        let filters: Vec<FilterLabel> = fees.iter().filter_map(|fee| fee.details.filter.clone()).collect();
        let metric = catalog.metrics.get_even_deleted(first.item.id)?;
        Ok(Self::of_lines(&lines, charge, &filters, metric, first.currency, catalog))
    }

    fn of_lines(
        lines: &[Line],
        (id, charge): (Id, &ChargeLabel),
        filters: &[FilterLabel],
        metric: &Metric,
        currency: Currency,
        catalog: &Catalog,
    ) -> Self {
        let filters = charge.has_filters.then_some(filters);
        Self {
            totals: UsageTotals::new(lines, catalog, |cell| cell.filter_id.is_none() && cell.grouped_by.is_empty()),
            amount_currency: currency,
            charge: UsedCharge {
                lago_id: id,
                code: charge.code.clone(),
                charge_model: charge.model,
                invoice_display_name: charge.display_name.clone(),
            },
            billable_metric: UsedMetric {
                lago_id: metric.id,
                name: metric.name.clone(),
                code: metric.code.clone(),
                aggregation_type: metric.aggregation,
            },
            filters: by_filter(lines, filters, catalog),
            grouped_usage: by_group(lines, filters, catalog),
        }
    }

    pub(super) fn projected_amount(&self) -> Option<Cents> {
        self.totals.projected_amount_cents
    }
}

/// The lines that share a key, in order of first appearance.
fn split<'a, K: Ord>(lines: &[Line<'a>], key: impl Fn(&PricedCell) -> K) -> Vec<(&'a PricedCell, Vec<Line<'a>>)> {
    let (mut parts, mut positions) = (Vec::<(_, Vec<_>)>::new(), BTreeMap::new());
    for line in lines {
        let position = *positions.entry(key(line.0)).or_insert(parts.len());
        match parts.get_mut(position) {
            Some((_, part)) => part.push(*line),
            None => parts.push((line.0, vec![*line])),
        }
    }
    parts
}

/// `filters` is none for a charge without any.
fn by_filter(lines: &[Line], filters: Option<&[FilterLabel]>, catalog: &Catalog) -> Vec<FilterUsage> {
    let Some(filters) = filters else { return Vec::new() };
    let usage = |(first, lines): (&PricedCell, Vec<Line>)| {
        let filter = filters.iter().find(|filter| Some(filter.id) == first.filter_id);
        FilterUsage {
            totals: UsageTotals::new(&lines, catalog, |_| true),
            invoice_display_name: filter.and_then(|filter| filter.display_name.clone()),
            values: filter.map(|filter| filter.values.clone()),
        }
    };
    split(lines, |cell| cell.filter_id).into_iter().map(usage).collect()
}

fn by_group(lines: &[Line], filters: Option<&[FilterLabel]>, catalog: &Catalog) -> Vec<GroupUsage> {
    if lines.iter().all(|(cell, _)| cell.grouped_by.is_empty()) {
        return Vec::new();
    }
    let usage = |(first, lines): (&PricedCell, Vec<Line>)| GroupUsage {
        totals: UsageTotals::new(&lines, catalog, |cell| cell.filter_id.is_none() && !cell.grouped_by.is_empty()),
        grouped_by: first.grouped_by.clone(),
        filters: by_filter(&lines, filters, catalog),
    };
    split(lines, |cell| format!("{:?}", cell.grouped_by)).into_iter().map(usage).collect()
}

impl UsageTotals {
    /// `shows_breakdowns` picks the cells whose breakdowns belong at this level.
    fn new(lines: &[Line], catalog: &Catalog, shows_breakdowns: fn(&PricedCell) -> bool) -> Self {
        let cells = || lines.iter().map(|(cell, _)| *cell);
        let projected = || lines.iter().filter_map(|(_, projected)| *projected);
        let is_projected = projected().next().is_some();
        let shown = || lines.iter().filter(|(cell, _)| shows_breakdowns(cell));
        let in_units = |cell: &PricedCell| cell.pricing_unit.map(|unit| unit.amount_cents).unwrap_or_default();
        let unit = cells().find_map(|cell| cell.pricing_unit);
        Self {
            units: total(cells().map(|cell| cell.units)),
            total_aggregated_units: total(cells().map(|cell| cell.total_aggregated_units)),
            events_count: cells().map(|cell| cell.events_count).sum(),
            amount_cents: cells().map(|cell| cell.amount_cents).sum(),
            pricing_unit_details: unit.and_then(|unit| {
                Some(UsageInPricingUnits {
                    amount_cents: cells().map(in_units).sum(),
                    projected_amount_cents: is_projected.then(|| projected().map(in_units).sum()),
                    short_name: catalog.pricing_units.get_even_deleted(unit.pricing_unit_id).ok()?.short_name.clone(),
                    conversion_rate: Exact(unit.conversion_rate),
                })
            }),
            presentation_breakdowns: breakdowns(shown().map(|(cell, _)| *cell)),
            projected_units: is_projected.then(|| total(projected().map(|cell| cell.units))),
            projected_amount_cents: is_projected.then(|| projected().map(|cell| cell.amount_cents).sum()),
            projected_presentation_breakdowns: is_projected.then(|| breakdowns(shown().filter_map(|line| line.1))),
        }
    }
}

fn total(units: impl Iterator<Item = Units>) -> Exact {
    Exact(units.fold(Decimal::ZERO, Decimal::saturating_add))
}

fn breakdowns<'a>(cells: impl Iterator<Item = &'a PricedCell>) -> Vec<BreakdownView> {
    cells.flat_map(|cell| &cell.breakdowns).map(BreakdownView::from).collect()
}
