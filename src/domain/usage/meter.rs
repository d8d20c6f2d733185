//! How one charge reads events: which it takes, into which cell, and with what value.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::bucket::{Bucket, Conditions, Precedence};
use super::reading::Operation;
use super::{Digest, Properties, Reading, Unusable, ValueKey, Window, digest_of};
use crate::domain::currency::Currency;
use crate::domain::metric::{Aggregation, Metric};
use crate::domain::money::Units;
use crate::domain::plan::{Charge, ChargeFilter, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::time::Instant;
use crate::domain::wallet::TARGET_WALLET_KEY;

/// Raise this whenever a stored [`Tally`](super::Tally) would come out differently. Older ones are then ignored.
const TALLY_VERSION: u32 = 2;

/// What usage is priced for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A charge paid in advance shows what it has billed so far.
    CurrentUsage,
    /// The fees of an invoice for the window.
    Arrears,
    /// A recurring charge paid in advance bills the window's closing total, unprorated, for the next period.
    Renewal,
    /// The fee of a single event.
    Event,
}

/// The part of the usage that a reader asks for.
#[derive(Debug, Default, Clone)]
pub struct Selection {
    /// Keeps the events that have one of these values for each key, and stops grouping by those keys.
    pub group: BTreeMap<String, Vec<String>>,
    pub skip_grouping: bool,
    /// The presentation keys to keep, if not all.
    pub presentation_keys: Option<Vec<String>>,
}

#[derive(Debug, Clone)]
pub struct Meter<'a> {
    pub charge: &'a Charge,
    pub metric: &'a Metric,
    pub window: Window,
    /// The earliest timestamp that counts. A recurring metric reaches back before the window, mostly without limit.
    pub since: Option<Instant>,
    pub(super) purpose: Purpose,
    pub(super) currency: Currency,
    pub(super) aggregation: Aggregation,
    /// Whether the tally counts days. A charge paid in advance is prorated event by event instead.
    pub(super) prorated: bool,
    /// The filters in order, then the bucket for all other events.
    pub(super) buckets: Vec<Bucket<'a>>,
    pub(super) selected: Conditions<'a>,
    pub(super) breaks_down: bool,
    /// Whether a unique count tells `5` from `"5"`.
    pub(super) typed_values: bool,
}

/// The values of some keys, in the order of those keys.
pub(super) type Group = Vec<Option<String>>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct CellKey {
    pub bucket: usize,
    pub group: Group,
}

/// What one event brings to a tally.
pub(super) struct Entry<'m> {
    pub bucket: &'m Bucket<'m>,
    pub cell: CellKey,
    /// Its row in the cell's breakdown.
    pub row: Option<Group>,
    pub value: Units,
    pub unique: Option<UniqueValue>,
}

#[derive(Clone, Copy)]
pub(super) struct UniqueValue {
    pub operation: Operation,
    pub in_cell: ValueKey,
    pub in_row: Option<ValueKey>,
}

impl Metric {
    pub fn field(&self) -> &str {
        self.field_name.as_deref().unwrap_or_default()
    }

    /// The quantity that an event has for this metric. Things that are counted have 1.
    pub fn value_of(&self, properties: &Properties) -> Result<Units, Unusable> {
        match self.aggregation {
            Aggregation::Count => Ok(Decimal::ONE),
            Aggregation::UniqueCount => {
                properties.text(self.field()).ok_or(Unusable::MissingField)?;
                properties.operation().map(|_| Decimal::ONE)
            }
            _ => properties.number(self.field()),
        }
    }
}

impl<'a> Meter<'a> {
    pub fn new(
        subscription: &Subscription,
        plan: &Plan,
        (charge, metric): (&'a Charge, &'a Metric),
        window: Window,
        purpose: Purpose,
    ) -> Self {
        let since = match (metric.recurring, metric.aggregation) {
            (false, _) => Some(window.from),
            (true, Aggregation::WeightedSum) => level_kept_since(subscription, plan, charge, window),
            (true, _) => None,
        };
        let filters = charge.filters.iter().map(Some).chain([None]);
        Self {
            charge,
            metric,
            window,
            since,
            purpose,
            currency: plan.amount_currency,
            aggregation: metric.aggregation,
            prorated: charge.prorated && !charge.pay_in_advance,
            buckets: filters.map(|filter| bucket(charge, metric, filter)).collect(),
            selected: Conditions::default(),
            breaks_down: purpose != Purpose::Event && !charge.pricing.presentation_keys().is_empty(),
            typed_values: false,
        }
    }

    pub fn select(mut self, selection: &'a Selection) -> Self {
        let is_shown =
            |key: &str| selection.presentation_keys.as_ref().is_none_or(|keys| keys.iter().any(|k| k == key));
        let shown = self.charge.pricing.presentation_keys().iter().map(|shown| shown.key.as_str());
        let shown: Vec<&str> = shown.filter(|key| is_shown(key)).collect();
        for bucket in &mut self.buckets {
            bucket.group_keys.retain(|key| !selection.skip_grouping && !selection.group.contains_key(*key));
            bucket.presentation_keys = shown.iter().copied().filter(|key| !bucket.group_keys.contains(key)).collect();
        }
        self.selected = Conditions(selection.group.iter().map(|(key, values)| (key.as_str(), &values[..])).collect());
        self.breaks_down &= !shown.is_empty();
        self
    }

    /// Equal for two meters only if they fold the same events into the same tally.
    pub fn fingerprint(&self) -> Digest {
        let bucket = |bucket: &Bucket<'a>| {
            let prices = Some(bucket.pricing).filter(|_| self.folds_prices(bucket));
            let keys = (bucket.group_keys.clone(), bucket.presentation_keys.clone());
            (bucket.filter_id(), bucket.conditions.clone(), keys, prices)
        };
        let buckets: Vec<_> = self.buckets.iter().map(bucket).collect();
        let metric = (self.metric.id, &self.metric.code, self.aggregation, self.metric.field());
        let flags = (self.prorated, self.breaks_down, self.typed_values, self.precedence());
        digest_of(&(TALLY_VERSION, metric, self.window, self.since, buckets, &self.selected, flags))
    }

    /// Whether the result can depend on the order in which events are folded.
    pub fn needs_order(&self) -> bool {
        self.prorated && self.aggregation == Aggregation::UniqueCount
            || self.buckets.iter().any(|bucket| self.folds_prices(bucket))
    }

    fn folds_prices(&self, bucket: &Bucket) -> bool {
        let percentage = bucket.pricing.percentage();
        percentage.is_some_and(|percentage| percentage.has_allowance() || percentage.has_limits())
            || (self.prorated && bucket.pricing.graduated().is_some())
    }

    /// The values of a unique count that an event touches.
    pub fn value_keys(&self, reading: &Reading) -> impl Iterator<Item = ValueKey> + use<> {
        let entry = (self.aggregation == Aggregation::UniqueCount).then(|| self.entry(reading)).flatten();
        entry.and_then(|entry| entry.unique).into_iter().flat_map(|value| [Some(value.in_cell), value.in_row]).flatten()
    }

    /// The filter that takes an event, and the event's pricing group.
    pub fn place(&self, properties: &Properties) -> (Option<&'a ChargeFilter>, BTreeMap<String, Value>) {
        let Some((_, bucket)) = self.bucket_of(properties) else { return Default::default() };
        (bucket.filter, named(&bucket.group_keys, &properties.group(&bucket.group_keys)))
    }

    fn precedence(&self) -> Precedence {
        if self.purpose == Purpose::Event { Precedence::FirstListed } else { Precedence::Narrowest }
    }

    fn bucket_of(&self, properties: &Properties) -> Option<(usize, &Bucket<'a>)> {
        let index = self.precedence().choose(&self.buckets, properties)?;
        Some((index, self.buckets.get(index)?))
    }

    pub(super) fn entry(&self, reading: &Reading) -> Option<Entry<'_>> {
        let properties = &reading.properties;
        let value = self.metric.value_of(properties).ok().filter(|_| self.selected.hold_for(properties))?;
        let (index, bucket) = self.bucket_of(properties)?;
        let cell = CellKey { bucket: index, group: properties.group(&bucket.group_keys) };
        // The breakdown of a prorated sum lists only the period's changes.
        let is_carried = reading.position.timestamp < self.window.from;
        let is_listed = !(is_carried && self.charge.prorated && self.aggregation == Aggregation::Sum);
        let row = (self.breaks_down && is_listed).then(|| properties.group(&bucket.presentation_keys));
        let is_unique = self.aggregation == Aggregation::UniqueCount;
        let unique = is_unique.then(|| self.unique_value(properties, &cell, row.as_ref())).flatten();
        Some(Entry { bucket, cell, row, value, unique })
    }

    fn unique_value(&self, properties: &Properties, cell: &CellKey, row: Option<&Group>) -> Option<UniqueValue> {
        let field = self.metric.field();
        let value = (properties.text(field)?, self.typed_values && properties.0.get(field)?.is_string());
        let key = |row: Option<&Group>| digest_of(&(cell, row, &value));
        Some(UniqueValue {
            operation: properties.operation().ok()?,
            in_cell: key(None),
            in_row: row.map(Some).map(key),
        })
    }

    pub(super) fn prorated_in(&self) -> Option<&Window> {
        self.prorated.then_some(&self.window)
    }

    /// The days for which a change to a prorated sum is paid or credited.
    pub(super) fn days_paid(&self, changed_at: Instant) -> i64 {
        if changed_at < self.window.from { self.window.covered_days() } else { self.window.dates_from(changed_at) }
    }
}

fn bucket<'a>(charge: &'a Charge, metric: &'a Metric, filter: Option<&'a ChargeFilter>) -> Bucket<'a> {
    let pricing = filter.map_or(&charge.pricing, |filter| &filter.pricing);
    let mut group_keys: Vec<&str> = pricing.group_keys().iter().map(String::as_str).collect();
    if charge.accepts_target_wallet && !group_keys.contains(&TARGET_WALLET_KEY) {
        group_keys.push(TARGET_WALLET_KEY);
    }
    let shown = charge.pricing.presentation_keys().iter().map(|shown| shown.key.as_str());
    let presentation_keys = shown.filter(|key| !group_keys.contains(key)).collect();
    let conditions = filter.map(|filter| Conditions::of(filter, metric)).unwrap_or_default();
    Bucket { filter, conditions, pricing, group_keys, presentation_keys }
}

/// A recurring weighted sum starts at 0 in the first period that bills it, unless it takes over from another plan.
fn level_kept_since(subscription: &Subscription, plan: &Plan, charge: &Charge, window: Window) -> Option<Instant> {
    let added_at = if charge.parent_id.is_some() { subscription.created_at } else { charge.created_at };
    let first_period = subscription.usage_period(plan, window.timezone, added_at.max(subscription.created_at));
    subscription.previous_id.is_none().then(|| first_period.start.max(Window::opening(subscription)).min(window.from))
}

pub(super) fn named(keys: &[&str], values: &Group) -> BTreeMap<String, Value> {
    keys.iter().zip(values).map(|(key, value)| ((*key).to_owned(), value.clone().into())).collect()
}
