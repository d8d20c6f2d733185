//! From a tally to priced cells.

use std::collections::BTreeMap;

use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

use super::bucket::Bucket;
use super::meter::{CellKey, Group, named};
use super::tally::CellTally;
use super::{Breakdown, Mark, MarkedCell, Meter, PricedCell, Purpose, Tally};
use crate::domain::metric::{Aggregation, Metric, Rounding};
use crate::domain::money::Units;
use crate::domain::pricing::{Metered, Percentage, Transactions};

/// The most decimals that a `Decimal` has.
const MAX_SCALE: u32 = 28;

impl Metric {
    /// Applies the metric's rounding function, if it has one.
    pub fn round(&self, units: Units) -> Units {
        let strategy = match self.rounding_function {
            None => return units,
            Some(Rounding::Round) => RoundingStrategy::MidpointAwayFromZero,
            Some(Rounding::Ceil) => RoundingStrategy::ToPositiveInfinity,
            Some(Rounding::Floor) => RoundingStrategy::ToNegativeInfinity,
        };
        let precision = self.rounding_precision.unwrap_or(0);
        let digits = u32::try_from(precision.unsigned_abs()).unwrap_or(MAX_SCALE).min(MAX_SCALE);
        if precision >= 0 {
            return units.round_dp_with_strategy(digits, strategy);
        }
        let step = Decimal::from_i128_with_scale(10_i128.pow(digits), 0);
        (units / step).round_dp_with_strategy(0, strategy).saturating_mul(step)
    }
}

impl Meter<'_> {
    /// Every bucket's cells, in order. A bucket without usage has one cell, which may cost a flat amount.
    pub fn price(&self, tally: &Tally, marks: &[MarkedCell]) -> Vec<PricedCell> {
        let marks = self.marks_by_cell(marks);
        let mut cells = Vec::new();
        for (index, bucket) in self.buckets.iter().enumerate() {
            let before = cells.len();
            let own = tally.cells.range(CellKey { bucket: index, group: Vec::new() }..);
            for (key, cell) in own.take_while(|(key, _)| key.bucket == index) {
                let priced = self.price_cell(bucket, &key.group, cell, marks.get(key));
                if bucket.group_keys.is_empty() || !priced.is_empty() {
                    cells.push(priced);
                }
            }
            if cells.len() == before {
                cells.push(self.price_cell(bucket, &vec![None; bucket.group_keys.len()], &CellTally::default(), None));
            }
        }
        cells
    }

    fn price_cell(&self, bucket: &Bucket, group: &Group, cell: &CellTally, mark: Option<&Mark>) -> PricedCell {
        let mut usage = self.metered(bucket, cell);
        let shows_net_total = self.purpose == Purpose::CurrentUsage && (self.charge.pay_in_advance || self.prorated);
        if shows_net_total && self.charge.pay_in_advance {
            let billed = self.billed_in_advance(usage.units, mark.copied().unwrap_or_default());
            usage.closing_units = Some(usage.units).filter(|_| self.charge.prorated);
            usage.units = billed;
            if self.aggregation == Aggregation::UniqueCount {
                usage.events = billed.to_u64().unwrap_or_default();
            }
        }
        if shows_net_total {
            usage.units = usage.units.max(Decimal::ZERO);
        }
        usage.units = self.metric.round(usage.units);
        usage.closing_units = usage.closing_units.map(|units| self.metric.round(units));

        let mut price = bucket.pricing.price(&usage);
        if shows_net_total {
            price.units = self.metric.round(cell.aggregate.total.max(Decimal::ZERO));
        }
        let is_weighted = self.aggregation == Aggregation::WeightedSum;
        PricedCell {
            filter_id: bucket.filter_id(),
            grouped_by: named(&bucket.group_keys, group),
            total_aggregated_units: if is_weighted { cell.aggregate.total } else { price.units },
            events_count: usage.events,
            breakdowns: self.breakdowns(bucket, cell),
            unit_changes: cell.changes.clone().into_iter().filter(|(_, change)| !change.is_zero()).collect(),
            ..PricedCell::new(price, self.currency, self.charge.pricing_unit)
        }
    }

    /// The cell's usage before rounding.
    pub(super) fn metered(&self, bucket: &Bucket, cell: &CellTally) -> Metered {
        let total = cell.aggregate.units(self);
        let units = if self.prorated { self.window.prorate(cell.aggregate.weighted) } else { total };
        let climb = bucket.pricing.graduated().filter(|_| self.prorated).map(|tiers| match self.aggregation {
            Aggregation::UniqueCount => cell.climb_of_intervals(self, tiers),
            _ => cell.climb_so_far(self, tiers),
        });
        let events = match self.aggregation {
            Aggregation::UniqueCount => units.to_u64().unwrap_or_default(),
            Aggregation::WeightedSum => cell.aggregate.period_events,
            _ => cell.aggregate.events,
        };
        let transactions = bucket.pricing.percentage().map(|percentage| self.transactions(percentage, cell, events));
        Metered {
            units,
            closing_units: self.prorated.then_some(total),
            events,
            declared_amount: self.currency.to_major(cell.declared_amount),
            transactions: transactions.unwrap_or_default(),
            climb,
        }
    }

    /// A sum's transactions were followed one by one. Those of a count or a max follow from its totals.
    fn transactions(&self, percentage: &Percentage, cell: &CellTally, events: u64) -> Transactions {
        let mut transactions = cell.transactions.clone();
        match self.aggregation {
            Aggregation::Count | Aggregation::UniqueCount => {
                percentage.allow_count(&mut transactions, events);
                percentage.charge(&mut transactions, Decimal::ONE, cell.aggregate.period_events);
            }
            Aggregation::Max if events > 0 => {
                percentage.charge(&mut transactions, Decimal::ZERO, cell.before_max);
                percentage.charge(&mut transactions, cell.aggregate.total, 1);
                percentage.charge(&mut transactions, Decimal::ZERO, events.saturating_sub(cell.before_max + 1));
            }
            Aggregation::Max | Aggregation::Sum | Aggregation::Latest | Aggregation::WeightedSum => {}
        }
        transactions
    }

    fn breakdowns(&self, bucket: &Bucket, cell: &CellTally) -> Vec<Breakdown> {
        let mut rows: BTreeMap<_, _> = cell.rows.iter().collect();
        if self.aggregation == Aggregation::Latest {
            rows.retain(|_, row| row.latest == cell.aggregate.latest);
        }
        let rows = rows.into_iter().map(|(values, row)| (named(&bucket.presentation_keys, values), row.units(self)));
        rows.map(|(presentation_by, units)| Breakdown { presentation_by, units }).collect()
    }
}
