//! The workloads. Each returns its line of the report.

use std::time::Duration;

use crate::http::{percentile, timed};
use crate::rig::Rig;
use crate::tenant::{self, JANUARY, Tenant};

/// Each with `plan_overrides`, and a new customer.
pub fn subscriptions(rig: &Rig) -> String {
    let tenant = Tenant::new(rig, None);
    let charge = format!(r#"{{"id":{},"properties":{{"amount":"0.008"}}}}"#, tenant.charge_id);
    let overrides = format!(r#","plan_overrides":{{"amount_cents":3900,"charges":[{charge}]}}"#);
    report(rig, tenant.target.load("/api/v1/subscriptions", |number| tenant::subscription(number, &overrides)), 1)
}

pub fn plans(rig: &Rig) -> String {
    let tenant = Tenant::new(rig, None);
    tenant.add_plans(19);
    report(rig, tenant.target.load("/api/v1/plans?per_page=20", |_| String::new()), 1)
}

pub fn events(rig: &Rig) -> String {
    let tenant = Tenant::new(rig, None);
    tenant.subscribe(50);
    let body = |number| format!(r#"{{"event":{}}}"#, tenant::event(number, number % 50));
    report(rig, tenant.target.load("/api/v1/events", body), 1)
}

pub fn batches(rig: &Rig) -> String {
    let tenant = Tenant::new(rig, None);
    tenant.subscribe(50);
    report(rig, tenant.target.load("/api/v1/events/batch", |number| tenant::batch(number, number % 50)), 100)
}

fn report(rig: &Rig, (requests, p99): (f64, Duration), rows: u32) -> String {
    format!("{}, p99 {p99:.1?}", rig.against_floor(requests * f64::from(rows), rows))
}

pub fn usage(rig: &Rig) -> String {
    usage_over(&Tenant::new(rig, None), 1_000_000)
}

/// The median of nine reads, each straight after one more event, which it must include.
pub fn usage_over(tenant: &Tenant, events: u64) -> String {
    tenant.subscribe(1);
    let loading = timed(|| tenant.send_batches(events / 100, |_| 0));
    let read = |more: u64| {
        tenant.call("/events", &format!(r#"{{"event":{}}}"#, tenant::event(events + more * 5, 0)));
        timed(|| {
            let usage = tenant.call("/customers/c0/current_usage?external_subscription_id=s0", "");
            let charges = usage["customer_usage"]["charges_usage"].as_array().unwrap();
            let count = charges.iter().find(|charge| charge["billable_metric"]["code"] == "m0").unwrap();
            assert_eq!(count["events_count"], events / 5 + more + 1);
        })
    };
    let times: Vec<Duration> = (0..9).map(read).collect();
    let (first, stored) = (times[0], events as f64 / loading.as_secs_f64());
    format!("{:.1?} over {events} events (the first read {first:.1?}; stored at {stored:.0} /s)", percentile(times, 50))
}

pub fn invoices(rig: &Rig) -> String {
    let tenant = due_for_billing(rig, 5000);
    rig.against_floor(close_month(&tenant, 5000), 1)
}

/// A sandbox on the last day of January, whose subscriptions have a hundred events each.
pub fn due_for_billing(rig: &Rig, subscriptions: u64) -> Tenant {
    let tenant = Tenant::new(rig, Some(JANUARY));
    tenant.subscribe(subscriptions);
    tenant.clock("2025-01-31T12:00:00Z");
    tenant.send_batches(subscriptions, |number| number);
    tenant
}

/// Invoices a second.
pub fn close_month(tenant: &Tenant, subscriptions: u64) -> f64 {
    crate::progress("closing the month");
    let time = timed(|| tenant.clock("2025-02-01T00:00:00Z"));
    assert_eq!(tenant.call("/invoices?per_page=1", "")["meta"]["total_count"], subscriptions);
    subscriptions as f64 / time.as_secs_f64()
}
