//! Charges paid in advance. Each event is billed at once, but only for what lifts its cell to a new high.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::meter::{CellKey, Entry, named};
use super::priced::denomination;
use super::reading::Operation;
use super::{
    Breakdown, Digest, Meter, OutOfOrder, Position, Presences, PricedCell, Properties, Reading, Tally, digest_of,
};
use crate::domain::Id;
use crate::domain::input::is_blank;
use crate::domain::metric::Aggregation;
use crate::domain::money::{Units, share};
use crate::domain::plan::FilterValues;
use crate::domain::pricing::{ChargeModel, Price, Step};

/// What a cell has been billed in one period.
#[derive(Debug, Default, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    events: u64,
    /// The net change of the billed events.
    level: Units,
    /// The highest that `level` has been, which is how much has been paid for.
    peak: Units,
    /// The same, with each unit cut to the days that it paid for.
    billed: Units,
}

impl Mark {
    /// Moves the level, and returns by how much that raises the peak.
    fn rise(&mut self, change: Units) -> Units {
        self.events += 1;
        self.level = self.level.saturating_add(change);
        let rise = self.level.saturating_sub(self.peak).max(Decimal::ZERO);
        self.peak = self.peak.max(self.level);
        rise
    }

    fn absorb(&mut self, other: Self) {
        self.level = self.level.saturating_add(other.level);
        self.peak = self.peak.saturating_add(other.peak);
        self.billed = self.billed.saturating_add(other.billed);
    }
}

/// A mark, with its cell named in a way that survives an override of the plan.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MarkedCell {
    pub charge_origin_id: Id,
    filter: Option<FilterValues>,
    group: BTreeMap<String, Value>,
    mark: Mark,
}

impl MarkedCell {
    pub fn key(&self) -> Digest {
        digest_of(&(self.charge_origin_id, &self.filter, &self.group))
    }
}

/// One event meeting one charge that is paid in advance.
pub struct EventCharge<'m> {
    meter: &'m Meter<'m>,
    event: &'m Reading,
    entry: Entry<'m>,
}

impl<'m> EventCharge<'m> {
    /// Nothing if the event has no usable value, and so gets no fee.
    pub fn new(meter: &'m Meter<'m>, event: &'m Reading) -> Option<Self> {
        let is_blank = event.properties.text(meter.metric.field()).is_some_and(|value| is_blank(&value));
        let entry = meter.entry(event).filter(|_| meter.aggregation == Aggregation::Count || !is_blank)?;
        Some(Self { meter, event, entry })
    }

    /// The event's cell, as it is before its first event of the period.
    pub fn unmarked_cell(&self) -> MarkedCell {
        MarkedCell {
            charge_origin_id: self.meter.charge.origin_id(),
            filter: self.entry.bucket.filter.map(|filter| filter.values.clone()),
            group: named(&self.entry.bucket.group_keys, &self.entry.cell.group),
            mark: Mark::default(),
        }
    }

    /// Whether the price depends on the cell's earlier events.
    pub fn needs_history(&self) -> bool {
        !matches!(self.meter.charge.pricing.model(), ChargeModel::Standard | ChargeModel::Dynamic)
    }

    /// For a unique count, the meter and the position up to which it decides whether the event's value is active.
    /// As in Lago, `5` is not `"5"` here.
    pub fn activity_meter(&self) -> Option<(Meter<'m>, Position)> {
        self.entry.unique.map(|_| (Meter { typed_values: true, ..self.meter.clone() }, self.event.position))
    }

    /// How the event moves its cell, given what the [`Self::activity_meter`] knows of its value.
    fn change(&self, activity: &Presences) -> Units {
        let Some((unique, (typed, _))) = self.entry.unique.zip(self.activity_meter()) else { return self.entry.value };
        let is_active =
            typed.value_keys(self.event).any(|key| activity.get(&key).is_some_and(|value| value.is_active()));
        match (unique.operation, is_active) {
            (Operation::Add, false) => Decimal::ONE,
            (Operation::Remove, true) => Decimal::NEGATIVE_ONE,
            _ => Decimal::ZERO,
        }
    }

    /// Prices the event on top of `history`, the fold of the events before it, and moves the cell's mark.
    pub fn price(
        &self,
        (mut tally, mut presences): (Tally, Presences),
        activity: &Presences,
        MarkedCell { mark, .. }: &mut MarkedCell,
    ) -> Result<PricedCell, OutOfOrder> {
        let (meter, bucket) = (self.meter, self.entry.bucket);
        tally.add(meter, self.event, &mut presences)?;
        let cell = tally.cells.remove(&self.entry.cell).unwrap_or_default();

        let is_first = cell.aggregate.events == 1 && mark.events == 0;
        let change = self.change(activity);
        let rise = mark.rise(change);
        let days = meter.window.timezone.days(self.event.position.timestamp, meter.window.to);
        let billable =
            if meter.charge.prorated { meter.window.prorate(rise.saturating_mul(days.into())) } else { rise };
        mark.billed = mark.billed.saturating_add(billable);

        let shown = if rise.is_zero() { change.max(Decimal::ZERO) } else { rise };
        let declared_amount = meter.currency.to_major(self.event.declared_amount.unwrap_or_default());
        let step = Step { billable, shown, declared_amount, is_first };
        Ok(self.cell(bucket.pricing.price_event(&meter.metered(bucket, &cell), step)))
    }

    fn cell(&self, mut price: Price) -> PricedCell {
        let (meter, bucket) = (self.meter, self.entry.bucket);
        let stated_in = denomination(meter.currency, meter.charge.pricing_unit);
        price.unit_amount =
            share(stated_in.to_major(stated_in.round(price.amount).precise()), Decimal::ONE, price.units);
        let as_sent = |keys: &[&str]| -> BTreeMap<_, _> {
            let value = |key: &str| self.event.properties.0.get(key).cloned().unwrap_or_default();
            keys.iter().map(|key| ((*key).to_owned(), value(key))).collect()
        };
        let breakdown = Breakdown { presentation_by: as_sent(&bucket.presentation_keys), units: price.units };
        PricedCell {
            filter_id: bucket.filter_id(),
            grouped_by: as_sent(&bucket.group_keys),
            events_count: 1,
            breakdowns: Vec::from_iter(Some(breakdown).filter(|row| !row.presentation_by.is_empty())),
            ..PricedCell::new(price, meter.currency, meter.charge.pricing_unit)
        }
    }
}

impl Meter<'_> {
    /// The quantity that a period has paid for in advance: what it opened with, and each new high since.
    pub(super) fn billed_in_advance(&self, net_total: Units, mark: Mark) -> Units {
        if !self.charge.prorated {
            return net_total.saturating_sub(mark.level).saturating_add(mark.peak);
        }
        let (opening, days) = (net_total.saturating_sub(mark.level.max(Decimal::ZERO)), self.window.covered_days());
        let is_partial = days < self.window.period_days;
        let opening = if is_partial { self.window.prorate(opening.saturating_mul(days.into())) } else { opening };
        opening.saturating_add(mark.billed)
    }

    /// The marks of this meter's cells. Where a selection merges cells, their marks are added up.
    pub(super) fn marks_by_cell(&self, marks: &[MarkedCell]) -> BTreeMap<CellKey, Mark> {
        let mut by_cell: BTreeMap<CellKey, Mark> = BTreeMap::new();
        for marked in marks.iter().filter(|marked| marked.charge_origin_id == self.charge.origin_id()) {
            let group = Properties(marked.group.clone().into_iter().collect());
            let mut buckets = self.buckets.iter().enumerate();
            let bucket =
                buckets.find(|(_, bucket)| bucket.filter.map(|filter| &filter.values) == marked.filter.as_ref());
            if let Some((index, bucket)) = bucket.filter(|_| self.selected.hold_for(&group)) {
                let cell = CellKey { bucket: index, group: group.group(&bucket.group_keys) };
                by_cell.entry(cell).or_default().absorb(marked.mark);
            }
        }
        by_cell
    }
}
