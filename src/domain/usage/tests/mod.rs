mod advance;
mod aggregations;
mod cells;
mod model;

use rust_decimal::{Decimal, dec};
use serde_json::{Value, json};

use super::*;
use crate::domain::metric::{Aggregation, Metric};
use crate::domain::place::Timezone;
use crate::domain::plan::{Charge, Plan};
use crate::domain::subscription::Subscription;
use crate::domain::time::{Instant, at};
use crate::domain::{Id, new_id};

/// One charge in June 2025, which has 30 days, on a subscription that began in January.
#[derive(Debug)]
struct June {
    metric: Metric,
    charge: Charge,
    subscription: Subscription,
}

/// A day of June and the event's properties. Days before the first are in May.
type Sent = (i64, Value);

fn day(number: i64) -> Instant {
    at("2025-06-01T00:00:00Z") + chrono::TimeDelta::days(number - 1)
}

fn values(events: &[(i64, i64)]) -> Vec<Sent> {
    events.iter().map(|(day, value)| (*day, json!({"v": value}))).collect()
}

fn readings(events: &[Sent]) -> Vec<Reading> {
    let reading = |((number, properties), arrival): (&Sent, _)| Reading {
        position: Position { timestamp: day(*number), arrival },
        properties: serde_json::from_value(properties.clone()).unwrap(),
        declared_amount: Some(dec!(150)),
    };
    events.iter().zip(1..).map(reading).collect()
}

fn priced(model: &str, properties: Value) -> Value {
    json!({"charge_model": model, "properties": properties})
}

/// Up to 5 units at 10, and then 5 each.
fn two_tiers(flat_amount: &str) -> Value {
    priced(
        "graduated",
        json!({"graduated_ranges": [
            {"from_value": 0, "to_value": 5, "per_unit_amount": "10", "flat_amount": flat_amount},
            {"from_value": 6, "per_unit_amount": "5", "flat_amount": "0"},
        ]}),
    )
}

impl June {
    /// 10.00 a unit of the property `v`.
    fn new(aggregation: Aggregation) -> Self {
        let charge = json!({
            "id": new_id(), "metric_id": Id::nil(), "code": "c", "pricing": priced("standard", json!({"amount": "10"})),
            "pay_in_advance": false, "invoiceable": true, "prorated": false, "min_amount_cents": 0,
            "accepts_target_wallet": false, "filters": [], "tax_ids": [], "created_at": "2025-01-01T00:00:00Z",
        });
        Self {
            metric: Metric { aggregation, field_name: Some("v".into()), ..Metric::default() },
            charge: serde_json::from_value(charge).unwrap(),
            subscription: Subscription { started_at: Some(at("2025-01-01")), ..Subscription::default() },
        }
    }

    fn with(mut self, changes: Value) -> Self {
        let mut charge = json!(self.charge);
        charge.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.charge = serde_json::from_value(charge).unwrap();
        self
    }

    fn recurring(mut self) -> Self {
        self.metric.recurring = true;
        self
    }

    fn prorated(self) -> Self {
        self.recurring().with(json!({"prorated": true}))
    }

    fn window(&self) -> Window {
        Window::at(&self.subscription, &Plan::default(), Timezone::default(), day(30))
    }

    fn meter(&self, purpose: Purpose) -> Meter<'_> {
        Meter::new(&self.subscription, &Plan::default(), (&self.charge, &self.metric), self.window(), purpose)
    }

    fn cells(&self, events: &[Sent]) -> Vec<PricedCell> {
        let meter = self.meter(Purpose::Arrears);
        meter.price(&fold(&meter, &readings(events)).0, &[])
    }

    /// The units, events and cents of the only cell.
    fn totals(&self, events: &[Sent]) -> (Decimal, u64, i64) {
        let [cell] = &self.cells(events)[..] else { panic!("not one cell") };
        (cell.units, cell.events_count, cell.amount_cents.0)
    }
}

fn fold<'a>(meter: &Meter, readings: impl IntoIterator<Item = &'a Reading>) -> (Tally, Presences) {
    let counts = |reading: &&Reading| Some(reading.position.timestamp) >= meter.since;
    let mut readings: Vec<_> = readings.into_iter().filter(counts).collect();
    readings.sort_by_key(|reading| reading.position);
    let (mut tally, mut presences) = Default::default();
    readings.into_iter().for_each(|reading| Tally::add(&mut tally, meter, reading, &mut presences).unwrap());
    (tally, presences)
}
