//! Ten times the size: 10,000 plans over 100 tenants, 50,000 subscriptions in one, and 10 million events in another.

use std::thread;
use std::time::Duration;

use crate::http::{percentile, timed};
use crate::rig::Rig;
use crate::tenant::{self, Tenant};
use crate::workloads;

const SUBSCRIPTIONS: u64 = 50_000;

const LISTS: [&str; 8] = [
    "/plans?per_page=20",
    "/customers?per_page=20",
    "/subscriptions?per_page=20",
    "/subscriptions?external_customer_id=c7",
    "/invoices?per_page=20",
    "/invoices?external_customer_id=c7",
    "/fees?external_subscription_id=s7",
    "/events?external_subscription_id=s7",
];

pub fn run(rig: &Rig) -> String {
    crate::progress("10,000 plans");
    let tenants: Vec<Tenant> = (0..100).map(|_| Tenant::new(rig, None)).collect();
    tenants.iter().for_each(|tenant| tenant.add_plans(99));

    let mut lines = vec![format!("usage: {}", workloads::usage_over(&tenants[0], 10_000_000))];
    let large = workloads::due_for_billing(rig, SUBSCRIPTIONS);
    let scanned_before = rows_scanned(rig);
    let (invoices, neighbour) = thread::scope(|scope| {
        let billing = scope.spawn(|| workloads::close_month(&large, SUBSCRIPTIONS));
        let neighbour = neighbour_times(&tenants[1], || billing.is_finished());
        (billing.join().unwrap(), neighbour)
    });
    lines.push(format!("invoices: {invoices:.0} /s for {SUBSCRIPTIONS} subscriptions"));
    let (median, p99) = (percentile(neighbour.clone(), 50), percentile(neighbour, 99));
    lines.push(format!("another tenant's event and usage read meanwhile: median {median:.1?}, p99 {p99:.1?}"));
    lines.push(format!("rows of large tables read by table scans meanwhile: {}", rows_scanned(rig) - scanned_before));
    for path in LISTS {
        let times = (0..9).map(|_| timed(|| drop(large.call(path, ""))));
        lines.push(format!("{path}: {:.1?}", percentile(times.collect(), 50)));
    }
    lines.join(&format!("\n{:14}", ""))
}

fn neighbour_times(tenant: &Tenant, is_over: impl Fn() -> bool) -> Vec<Duration> {
    tenant.subscribe(1);
    let round = |number: u64| {
        thread::sleep(Duration::from_millis(50));
        timed(|| {
            tenant.call("/events", &format!(r#"{{"event":{}}}"#, tenant::event(number, 0)));
            tenant.call("/customers/c0/current_usage?external_subscription_id=s0", "");
        })
    };
    (0..).take_while(|_| !is_over()).map(round).collect()
}

fn rows_scanned(rig: &Rig) -> u64 {
    // Idle connections report their statistics within ten seconds.
    thread::sleep(Duration::from_secs(11));
    let sql = "SELECT coalesce(sum(seq_tup_read), 0) FROM pg_stat_user_tables WHERE relname IN
               ('events', 'customers', 'subscriptions', 'plans', 'invoices', 'bills', 'fees')";
    rig.sql(sql).trim().parse().unwrap()
}
