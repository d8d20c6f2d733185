//! Usage as the store gives it, from checkpoints and the events after them, against one plain fold of all events.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use billhook::domain::metric::Metric;
use billhook::domain::plan::Plan;
use billhook::domain::subscription::Subscription;
use billhook::domain::time::Instant;
use billhook::domain::usage::{Meter, Position, Presences, Purpose, Reading, Tally, Window};
use billhook::domain::wire::Exact;
use serde::de::DeserializeOwned;

use crate::support::*;

const USAGE: &str = "/customers/c1/current_usage?external_subscription_id=s1";
const FIRST_OF_JUNE: i64 = 1_748_736_000;
const DAY: i64 = 86_400;
const CODES: [&str; 6] = ["count", "sum", "max", "latest", "unique_count", "weighted_sum"];

/// SplitMix64.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as i64
    }
}

struct Story {
    acme: Tenant,
    replica: Tenant,
    dice: Dice,
    sent: usize,
    /// Those that were not withdrawn.
    events: Vec<Value>,
}

fn regions(values: &[&str]) -> Value {
    json!({"filters": [{"key": "region", "values": values}]})
}

fn subscribe_to_every_kind_of_fold(acme: &Tenant) {
    let tiers = json!({"graduated_ranges": [
        {"from_value": 0, "to_value": 20, "per_unit_amount": "3", "flat_amount": "1"},
        {"from_value": 21, "to_value": null, "per_unit_amount": "2", "flat_amount": "5"},
    ]});
    let free = json!({"rate": "7", "free_units_per_total_aggregation": "300", "per_transaction_min_amount": "0.3"});
    let grouped =
        json!({"amount": "1", "pricing_group_keys": ["team"], "presentation_group_keys": [{"value": "region"}]});
    let filters = json!([
        {"values": {"region": ["__ALL_FILTER_VALUES__"]}, "properties": {"amount": "2"}},
        {"values": {"region": ["eu"]}, "properties": {"amount": "3"}},
    ]);
    let mut charges = Vec::new();
    for code in CODES {
        let recurring = code.ends_with("sum") || code == "unique_count";
        let kind =
            json!({"aggregation_type": format!("{code}_agg"), "recurring": recurring, "weighted_interval": "seconds"});
        let metric = json!({"billable_metric_id": acme.metric(code, merged(kind, regions(&["eu", "us"])))["lago_id"]});
        let mut own = vec![json!({"charge_model": "standard", "properties": grouped, "filters": filters})];
        if matches!(code, "sum" | "max") {
            own.push(json!({"charge_model": "percentage", "properties": free}));
        }
        if matches!(code, "sum" | "unique_count") {
            own.push(json!({"charge_model": "graduated", "properties": tiers, "prorated": true}));
        }
        charges.extend(own.into_iter().map(|charge| merged(charge, metric.clone())));
    }
    acme.plan("p", json!({"charges": charges}));
    acme.subscribe("p", json!({}));
}

impl Story {
    /// No two events have the same timestamp, so the result does not depend on which request wins a race.
    fn event(&mut self, code: &str, (first_day, days): (i64, i64)) -> Value {
        self.sent += 1;
        let dice = &mut self.dice;
        let seconds = FIRST_OF_JUNE + (first_day - 1) * DAY + dice.below(days * DAY);
        let value = if dice.below(20) == 0 { json!("none") } else { json!(dice.below(60) - 10) };
        let properties = json!({
            "v": value,
            "region": (["eu", "us", "asia"][dice.below(3) as usize]),
            "team": dice.below(2),
            "operation_type": if dice.below(4) == 0 { "remove" } else { "add" },
        });
        json!({
            "transaction_id": format!("t{}", self.sent), "external_subscription_id": "s1", "code": code,
            "timestamp": format!("{seconds}.{:06}", self.sent), "properties": properties,
        })
    }

    /// Sends events through two servers at once, while another client keeps reading usage.
    fn send(&mut self, for_each_code: usize, days: (i64, i64)) {
        let events: Vec<_> = CODES.repeat(for_each_code).into_iter().map(|code| self.event(code, days)).collect();
        let (clients, is_sending) = ([&self.acme.client, &self.replica.client], AtomicBool::new(true));
        thread::scope(|scope| {
            scope.spawn(|| {
                while is_sending.load(Ordering::Relaxed) {
                    clients[1].get(USAGE).ok();
                }
            });
            let send = |(share, client): (&[Value], &Client)| {
                share.chunks(100).all(|batch| client.post("/events/batch", json!({"events": batch})).status == 200)
            };
            let shares = events.chunks(events.len().div_ceil(4)).zip(clients.into_iter().cycle());
            let senders: Vec<_> = shares.map(|share| scope.spawn(move || send(share))).collect();
            let all_stored = senders.into_iter().all(|sender| sender.join().unwrap_or(false));
            is_sending.store(false, Ordering::Relaxed);
            assert!(all_stored);
        });
        self.events.extend(events);
    }

    fn withdraw(&mut self, count: usize) {
        for _ in 0..count {
            let event = self.events.swap_remove(self.dice.below(self.events.len() as i64) as usize);
            self.acme.delete(&format!("/events/{}", event["transaction_id"].as_str().unwrap())).ok();
        }
    }

    fn rows<T: DeserializeOwned>(&self, table: &str) -> Vec<T> {
        let sql = format!("SELECT row_to_json(t)::text FROM {table} t WHERE organization_id = '{}'", self.acme.id);
        Server::shared_database().query(&sql).iter().map(|row| serde_json::from_str(row).unwrap()).collect()
    }

    fn plain_fold(&self, meter: &Meter) -> Tally {
        let reading = |event: &Value| {
            let micros = event["timestamp"].as_str().unwrap().replace('.', "").parse().unwrap();
            let position = Position { timestamp: Instant::from_timestamp_micros(micros).unwrap(), arrival: 0 };
            let properties = serde_json::from_value(event["properties"].clone()).unwrap();
            Reading { position, properties, declared_amount: None }
        };
        let mut readings: Vec<_> =
            self.events.iter().filter(|event| event["code"] == meter.metric.code).map(reading).collect();
        readings.retain(|it| Some(it.position.timestamp) >= meter.since && it.position.timestamp <= meter.window.to);
        readings.sort_by_key(|reading| reading.position);
        let (mut tally, mut presences) = (Tally::default(), Presences::new());
        readings.iter().for_each(|reading| tally.add(meter, reading, &mut presences).unwrap());
        tally
    }

    #[track_caller]
    fn check(&self) {
        let (plan, metrics): (Plan, Vec<Metric>) = (self.rows("plans").remove(0), self.rows("metrics"));
        let subscription: Subscription = self.rows("subscriptions").remove(0);
        let window = Window::at(&subscription, &plan, Default::default(), subscription.start());
        let usage = self.acme.get(USAGE).object();
        for charge in &plan.charges {
            let metric = metrics.iter().find(|metric| metric.id == charge.metric_id).unwrap();
            let meter = Meter::new(&subscription, &plan, (charge, metric), window, Purpose::CurrentUsage);
            let cells = meter.price(&self.plain_fold(&meter), &[]);
            let expected = json!({
                "charge": {"code": charge.code},
                "units": Exact(cells.iter().map(|cell| cell.units).sum()),
                "events_count": cells.iter().map(|cell| cell.events_count).sum::<u64>(),
                "amount_cents": cells.iter().map(|cell| cell.amount_cents.0).sum::<i64>(),
            });
            let mut shown = usage["charges_usage"].as_array().unwrap().iter();
            assert_has(shown.find(|shown| shown["charge"]["code"] == charge.code).unwrap(), expected);
        }
    }
}

/// `BILLHOOK_TEST_SEED` picks other random events.
#[test]
fn usage_equals_a_plain_fold_whatever_happens_to_the_events() {
    let seed = std::env::var("BILLHOOK_TEST_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (acme, second_server) = (Tenant::at("2025-06-01T00:00:00Z"), Server::on(Server::shared_database()));
    subscribe_to_every_kind_of_fold(&acme);
    let mut story = Story { replica: acme.via(&second_server), acme, dice: Dice(seed), sent: 0, events: Vec::new() };

    story.send(20, (-5, 15));
    story.check();
    story.send(1100, (1, 9));
    story.check();
    assert_eq!(story.rows::<Value>("usage_checkpoints").len(), 10, "each charge has a checkpoint");

    // In order, then late, then on both sides of the period; a few events each time, then more than a tail holds.
    for (count, days) in [(15, (10, 2)), (210, (12, 2)), (3, (1, 13)), (210, (-5, 45))] {
        story.send(count, days);
        story.check();
    }
    story.withdraw(4);
    story.check();
    for code in CODES {
        story.acme.put(&format!("/billable_metrics/{code}"), json!({"billable_metric": regions(&["eu", "asia"])})).ok();
    }
    story.check();
    story.send(10, (1, 30));
    story.check();
}

#[test]
fn an_event_paid_in_advance_sees_just_the_history_before_it() {
    let acme = Tenant::at("2025-06-01T00:00:00Z");
    let event = |user: i64, day: i64| {
        json!({
            "transaction_id": format!("{user} on {day}"), "external_subscription_id": "s1", "code": "users",
            "timestamp": FIRST_OF_JUNE + (day - 1) * DAY, "properties": {"v": user},
        })
    };
    // These come before the subscription, so they count but get no fees.
    for hundred in 0..11 {
        acme.post("/events/batch", json!({"events": Vec::from_iter((0..100).map(|n| event(hundred * 100 + n, 5)))}))
            .ok();
    }
    let charge = json!({
        "billable_metric_id": acme.metric("users", json!({"aggregation_type": "unique_count_agg"}))["lago_id"],
        "charge_model": "package", "properties": {"amount": "5", "package_size": 100, "free_units": 0},
        "pay_in_advance": true, "invoiceable": false,
    });
    acme.plan("p", json!({"charges": [charge]}));
    acme.subscribe("p", json!({}));

    // A known user, a new one who opens the twelfth package, and one backdated to when there was nobody.
    for (user, day, packages) in [(7, 6, 11), (2000, 7, 12), (8, 2, 12)] {
        acme.post("/events", json!({"event": event(user, day)})).ok();
        assert_eq!(acme.get(USAGE).object()["amount_cents"], packages * 500);
    }
    let fees = acme.get("/fees?fee_type=charge").items();
    let expected = [("0.0", 0), ("1.0", 500), ("1.0", 500)];
    assert_has(&json!(fees), json!(expected.map(|(units, cents)| json!({"units": units, "amount_cents": cents}))));
}
