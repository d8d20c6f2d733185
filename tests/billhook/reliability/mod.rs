//! What `docs/reliability.md` promises: under crashes, races, other tenants, bad input and load.

mod backups;
mod bad_input;
mod crashes;
mod description;
mod extremes;
mod limits;
mod monitoring;
mod races;
mod sign_ups;
mod tenants;
mod world;

use std::process::Output;

use crate::support::*;

const NOW: &str = "2025-03-01T10:00:00Z";
const NEXT_MONTH: &str = "2025-04-01T10:00:00Z";

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

impl Server {
    fn with(database: &Database, settings: &[(&str, &str)]) -> Self {
        Self::start(Self::command().env("DATABASE_URL", &database.url).envs(settings.iter().copied()))
    }

    /// A sample of `/metrics`, by its name and labels.
    fn sample(&self, name: &str) -> Option<f64> {
        let page = String::from_utf8(self.client("", None).get("/metrics").bytes).unwrap();
        page.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
    }
}

impl Database {
    fn check(&self) -> Output {
        Server::command().env("DATABASE_URL", &self.url).arg("check").output().unwrap()
    }

    #[track_caller]
    fn assert_sound(&self) {
        let output = self.check();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
    }

    fn tables(&self) -> Vec<String> {
        self.query("SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")
    }

    fn wait_for_a_blocked_query(&self) {
        let blocked =
            "SELECT 'yes' FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        eventually(|| self.query(blocked).pop());
    }
}

fn clock_body(now: &str) -> Value {
    json!({"test_clock": {"now": now}})
}

fn subscription_body(customer: &str, external_id: &str, plan_code: &str) -> Value {
    json!({"subscription": {"external_customer_id": customer, "external_id": external_id, "plan_code": plan_code}})
}

/// Subscribes the customers `c0`, `c1` and so on to the plan `p`, and numbers all their invoices in one sequence.
fn subscribe_many(acme: &Tenant, count: usize) {
    acme.put("/billing_entities/acme", json!({"billing_entity": {"document_numbering": "per_billing_entity"}})).ok();
    for n in 0..count {
        acme.client.post("/subscriptions", subscription_body(&format!("c{n}"), &format!("s{n}"), "p")).ok();
    }
}

/// Asserts that each of so many customers has one invoice, and that the numbers run from 1 without a gap.
#[track_caller]
fn assert_one_invoice_each(acme: &Tenant, count: usize) -> Vec<Value> {
    let invoices = acme.get("/invoices?per_page=1000").items();
    let number = |invoice: &Value| text(&invoice["number"]).rsplit('-').next().unwrap().parse().unwrap();
    let mut numbers: Vec<usize> = invoices.iter().map(number).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(1..=count));
    assert!(invoices.iter().all(|invoice| invoice["sequential_id"] == 1));
    invoices
}
