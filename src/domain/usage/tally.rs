//! The fold of a charge's events into cells. Its size follows the number of cells, not of events.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::aggregate::Aggregate;
use super::meter::{CellKey, Entry, Group};
use super::presence::{ActiveInterval, Change};
use super::{Meter, Position, Presences, Reading};
use crate::domain::error::{Error, ensure};
use crate::domain::metric::Aggregation;
use crate::domain::money::{PreciseCents, Units};
use crate::domain::pricing::{Climb, Percentage, Tiers, Transactions};
use crate::domain::time::Date;

/// An event came after others that it precedes in time, where that changes the result. The tally is spoilt:
/// fold all the events again, in time order. It only happens to a meter that [`Meter::needs_order`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("events were folded out of time order")]
pub struct OutOfOrder;

/// What is kept of a charge's events. It can be stored, and taken up again with the events that came since.
#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    #[serde(with = "pairs")]
    pub(super) cells: BTreeMap<CellKey, CellTally>,
}

#[derive(Debug, Default, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct CellTally {
    pub aggregate: Aggregate,
    #[serde(with = "pairs")]
    pub rows: BTreeMap<Group, Aggregate>,
    pub declared_amount: PreciseCents,
    pub transactions: Transactions,
    /// How many events came before the largest value, which decides whether it is among the free ones.
    pub before_max: u64,
    pub climb: Option<Climb>,
    /// The intervals that a prorated unique count pays for, kept only to price them through graduated tiers.
    #[serde(with = "pairs")]
    pub intervals: BTreeMap<Position, ActiveInterval>,
    /// How a recurring metric's level moved on each local date of the window.
    pub changes: BTreeMap<Date, Units>,
    /// The last event whose place in the order mattered.
    ordered_until: Option<Position>,
}

impl Tally {
    /// Takes in one event. `presences` must hold whatever is known of its [`Meter::value_keys`].
    pub fn add(&mut self, meter: &Meter, reading: &Reading, presences: &mut Presences) -> Result<(), OutOfOrder> {
        let Some(entry) = meter.entry(reading) else { return Ok(()) };
        let cell = self.cells.entry(entry.cell.clone()).or_default();
        let (at, level) = (reading.position, cell.aggregate.total);
        cell.follow_prices(meter, &entry, at)?;
        cell.aggregate.add(meter, entry.value, at);
        cell.declared_amount = cell.declared_amount.saturating_add(reading.declared_amount.unwrap_or_default());
        if let Some(unique) = entry.unique {
            let presence = presences.entry(unique.in_cell).or_default();
            if let Some(change) = presence.apply(unique.operation, at, meter.prorated_in())? {
                cell.toggle(meter, &entry, change);
            }
        }
        cell.note_change(meter, cell.aggregate.total.saturating_sub(level), at);
        if let Some(row) = entry.row {
            let row = cell.rows.entry(row).or_default();
            row.add(meter, entry.value, at);
            if let Some((operation, key)) = entry.unique.and_then(|unique| Some((unique.operation, unique.in_row?)))
                && let Some(change) = presences.entry(key).or_default().apply(operation, at, None)?
            {
                row.toggle(change, None);
            }
        }
        Ok(())
    }

    /// A cell counts as one group, or as its presentation groups if it has any.
    pub fn check_groups(&self, most: usize) -> Result<(), Error> {
        let groups = self.cells.iter().map(|(key, cell)| cell.rows.len().max(usize::from(!key.group.is_empty())));
        ensure(groups.sum::<usize>() <= most, "charge", "too_many_groups")
    }

    /// The position of the event that is latest in time.
    pub fn latest(&self) -> Option<Position> {
        self.cells.values().filter_map(|cell| cell.aggregate.latest).max()
    }
}

impl CellTally {
    /// Feeds the models that look at single events.
    fn follow_prices(&mut self, meter: &Meter, entry: &Entry, at: Position) -> Result<(), OutOfOrder> {
        if Some(at) < self.ordered_until {
            return Err(OutOfOrder);
        }
        let pricing = entry.bucket.pricing;
        let order_matters = match (meter.aggregation, pricing.percentage(), pricing.graduated()) {
            (Aggregation::Sum, Some(percentage), _) => self.transact(meter, percentage, entry.value, at),
            (Aggregation::Sum, _, Some(tiers)) if meter.prorated => self.climb(meter, tiers, entry.value, at),
            (Aggregation::Max, Some(percentage), _) if percentage.has_limits() && percentage.has_allowance() => {
                if entry.value > self.aggregate.total {
                    self.before_max = self.aggregate.events;
                }
                true
            }
            _ => false,
        };
        if order_matters {
            self.ordered_until = Some(at);
        }
        Ok(())
    }

    /// A unique count is left out unless it is prorated: only then are its events sure to be taken in order.
    fn note_change(&mut self, meter: &Meter, change: Units, at: Position) {
        let is_dated = meter.metric.recurring && (meter.prorated || meter.aggregation != Aggregation::UniqueCount);
        if is_dated && at.timestamp >= meter.window.from && !change.is_zero() {
            let on_date = self.changes.entry(meter.window.timezone.date(at.timestamp)).or_default();
            *on_date = on_date.saturating_add(change);
        }
    }

    fn transact(&mut self, meter: &Meter, percentage: &Percentage, value: Units, at: Position) -> bool {
        let order_matters = percentage.depends_on_order(&self.transactions);
        percentage.allow(&mut self.transactions, value);
        percentage.charge(&mut self.transactions, value, u64::from(at.timestamp >= meter.window.from));
        order_matters
    }

    fn climb(&mut self, meter: &Meter, tiers: &Tiers, change: Units, at: Position) -> bool {
        let is_in_period = at.timestamp >= meter.window.from;
        if is_in_period {
            let mut climb = self.climb_so_far(meter, tiers);
            climb.step(tiers, change, meter.days_paid(at.timestamp).into());
            self.climb = Some(climb);
        }
        is_in_period
    }

    /// The climb of a sum. What was carried over is its first step, however it came about.
    pub fn climb_so_far(&self, meter: &Meter, tiers: &Tiers) -> Climb {
        self.climb.clone().unwrap_or_else(|| {
            let mut climb = Climb::over(meter.window.period_days);
            climb.step(tiers, self.aggregate.total, meter.window.covered_days().into());
            climb
        })
    }

    /// The climb of a unique count. Each interval pays as it starts, at the level then reached.
    pub fn climb_of_intervals(&self, meter: &Meter, tiers: &Tiers) -> Climb {
        let mut steps = BTreeMap::new();
        for interval in self.intervals.values() {
            steps.insert(interval.start, (Decimal::ONE, meter.window.prorate(interval.days(&meter.window).into())));
            steps.extend(interval.end.map(|end| (end, (Decimal::NEGATIVE_ONE, Decimal::ZERO))));
        }
        let mut climb = Climb::over(1);
        steps.into_values().for_each(|(change, share)| climb.step(tiers, change, share));
        climb
    }

    fn toggle(&mut self, meter: &Meter, entry: &Entry, change: Change) {
        self.aggregate.toggle(change, meter.prorated_in());
        if meter.prorated && entry.bucket.pricing.graduated().is_some() {
            match change.after.end {
                Some(end) if end.timestamp < meter.window.from => self.intervals.remove(&change.after.start),
                _ => self.intervals.insert(change.after.start, change.after),
            };
        }
    }
}

/// Writes a map as a list of pairs, since JSON keys can only be text.
mod pairs {
    use std::collections::BTreeMap;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<K: Serialize, V: Serialize, S: Serializer>(
        map: &BTreeMap<K, V>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        to.collect_seq(map)
    }

    pub fn deserialize<'de, K, V, D>(from: D) -> Result<BTreeMap<K, V>, D::Error>
    where
        K: Deserialize<'de> + Ord,
        V: Deserialize<'de>,
        D: Deserializer<'de>,
    {
        Vec::deserialize(from).map(BTreeMap::from_iter)
    }
}
