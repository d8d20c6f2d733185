//! A tenant whose plan `p` has five charges: a count, two sums, a maximum and a unique count.

use serde_json::{Value, json};

use crate::http::Target;
use crate::rig::Rig;

pub const JANUARY: &str = "2025-01-01T00:00:00Z";

pub struct Tenant {
    pub target: Target,
    charges: Value,
    /// The id of plan `p`'s first charge.
    pub charge_id: Value,
}

impl Tenant {
    pub fn new(rig: &Rig, test_clock_at: Option<&str>) -> Self {
        let request = json!({"organization": {"name": "Bench", "test_clock_at": test_clock_at}}).to_string();
        let created: Value =
            serde_json::from_slice(rig.admin.connect().send("/admin/v1/organizations", &request)).unwrap();
        let target =
            Target { key: created["organization"]["api_key"].as_str().unwrap().to_owned(), ..rig.admin.clone() };
        let mut tenant = Self { target, charges: Value::Null, charge_id: Value::Null };

        let tiers = json!([
            {"from_value": 0, "to_value": 100, "per_unit_amount": "0.5", "flat_amount": "0"},
            {"from_value": 101, "to_value": null, "per_unit_amount": "0.25", "flat_amount": "1"},
        ]);
        let charges = [
            ("count_agg", "standard", json!({"amount": "0.01"})),
            ("sum_agg", "graduated", json!({"graduated_ranges": tiers})),
            ("max_agg", "volume", json!({"volume_ranges": tiers})),
            ("sum_agg", "package", json!({"amount": "5", "package_size": 1000, "free_units": 0})),
            ("unique_count_agg", "standard", json!({"amount": "2"})),
        ];
        let charges = charges.into_iter().enumerate().map(|(index, (aggregation, model, properties))| {
            let metric = json!({"name": "m", "code": format!("m{index}"), "aggregation_type": aggregation, "field_name": "v"});
            let metric = tenant.call("/billable_metrics", &json!({"billable_metric": metric}).to_string());
            json!({"billable_metric_id": metric["billable_metric"]["lago_id"], "charge_model": model, "properties": properties})
        });
        tenant.charges = charges.collect();
        tenant.charge_id = tenant.call("/plans", &tenant.plan("p"))["plan"]["charges"][0]["lago_id"].clone();
        tenant
    }

    pub fn call(&self, path: &str, body: &str) -> Value {
        serde_json::from_slice(self.target.connect().send(&format!("/api/v1{path}"), body)).unwrap()
    }

    fn plan(&self, code: &str) -> String {
        let plan = json!({
            "name": code, "code": code, "interval": "monthly", "amount_cents": 4900, "amount_currency": "USD",
            "pay_in_advance": false, "charges": self.charges,
        });
        json!({"plan": plan}).to_string()
    }

    pub fn add_plans(&self, count: u64) {
        self.target.send_all("/api/v1/plans", count, |number| self.plan(&format!("p{number}")));
    }

    /// Subscribes the customers `c0`, `c1`, ... as `s0`, `s1`, ...
    pub fn subscribe(&self, count: u64) {
        self.target.send_all("/api/v1/subscriptions", count, |number| subscription(number, ""));
    }

    pub fn send_batches(&self, count: u64, subscription_of: fn(u64) -> u64) {
        self.target.send_all("/api/v1/events/batch", count, |number| batch(number, subscription_of(number)));
    }

    pub fn clock(&self, now: &str) {
        assert_eq!(self.call("/test_clock", &json!({"test_clock": {"now": now}}).to_string())["job_errors"], 0);
    }
}

/// `more` is further JSON members, each with a comma before it.
pub fn subscription(number: u64, more: &str) -> String {
    format!(
        r#"{{"subscription":{{"external_customer_id":"c{number}","external_id":"s{number}","plan_code":"p"{more}}}}}"#
    )
}

pub fn event(number: u64, subscription: u64) -> String {
    let (metric, value) = (number % 5, number % 997 + 1);
    let ids = format!(r#""transaction_id":"t{number}","external_subscription_id":"s{subscription}""#);
    format!(r#"{{{ids},"code":"m{metric}","properties":{{"v":{value},"region":"eu"}}}}"#)
}

/// A hundred events.
pub fn batch(number: u64, subscription: u64) -> String {
    let events: Vec<String> = (number * 100..(number + 1) * 100).map(|number| event(number, subscription)).collect();
    format!(r#"{{"events":[{}]}}"#, events.join(","))
}
