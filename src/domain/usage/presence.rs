//! The life of one value in a unique count. Values are kept apart from the tally, so that a store can
//! hold any number of them and hand over only those that the next events touch.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::reading::Operation;
use super::{OutOfOrder, Position, Window};
use crate::domain::time::Instant;

/// A digest of a value and of the cell or breakdown row that counts it.
pub type ValueKey = super::Digest;
pub type Presences = HashMap<ValueKey, Presence>;

#[derive(Debug, Default, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Presence {
    latest: Option<Position>,
    /// The last event that turned the value on or off.
    changed: Option<Position>,
    /// The value's last stretch of activity.
    interval: Option<ActiveInterval>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct ActiveInterval {
    pub start: Position,
    pub end: Option<Position>,
}

/// An interval as it was and as it is now. A new interval was nothing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub before: Option<ActiveInterval>,
    pub after: ActiveInterval,
}

impl ActiveInterval {
    pub fn is_open(&self) -> bool {
        self.end.is_none()
    }

    /// The dates of the window on which the value was active, the day of its removal included.
    pub fn days(&self, window: &Window) -> i64 {
        let days_after = |end: Instant| window.dates_from(end) - 1;
        match self.end {
            Some(end) if end.timestamp < window.from => 0,
            end => window.dates_from(self.start.timestamp) - end.map_or(0, |end| days_after(end.timestamp)),
        }
    }
}

impl Presence {
    pub(super) fn is_active(&self) -> bool {
        self.interval.is_some_and(|interval| interval.is_open())
    }

    /// Applies an event. `prorated_in` is given where days count, and with them the whole history of the value.
    pub(super) fn apply(
        &mut self,
        operation: Operation,
        at: Position,
        prorated_in: Option<&Window>,
    ) -> Result<Option<Change>, OutOfOrder> {
        let open = self.interval.filter(ActiveInterval::is_open);
        let repeats = open.is_some() == (operation == Operation::Add);
        if Some(at) < self.latest {
            let is_harmless = prorated_in.is_none() || (repeats && Some(at) > self.changed);
            return if is_harmless { Ok(None) } else { Err(OutOfOrder) };
        }
        self.latest = Some(at);
        if repeats {
            return Ok(None);
        }
        // A removal that is undone on the same day never happened.
        let resumed = self.interval.filter(|interval| {
            let dates = |(end, window): (Position, &Window)| [end, at].map(|at| window.timezone.date(at.timestamp));
            interval.end.zip(prorated_in).map(dates).is_some_and(|[removed, added]| removed == added)
        });
        let before = open.or(resumed);
        let after = ActiveInterval { start: before.map_or(at, |interval| interval.start), end: open.map(|_| at) };
        (self.changed, self.interval) = (Some(at), Some(after));
        Ok(Some(Change { before, after }))
    }
}
