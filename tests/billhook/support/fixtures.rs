//! Shortcuts that create things with plain defaults, so that a story spells out only what matters to it.
//! Each returns the created object.

use serde_json::{Value, json};

use super::Tenant;

/// `defaults`, with the keys of `changes` in place of its own.
pub fn merged(mut defaults: Value, changes: Value) -> Value {
    defaults.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    defaults
}

impl Tenant {
    fn create(&self, path: &str, root: &str, defaults: Value, changes: Value) -> Value {
        self.post(path, json!({root: merged(defaults, changes)})).object()
    }

    pub fn tax(&self, code: &str, rate: f64) -> Value {
        self.create("/taxes", "tax", json!({"name": code, "code": code, "rate": rate}), json!({}))
    }

    /// A sum of the property `v`.
    pub fn metric(&self, code: &str, changes: Value) -> Value {
        let defaults = json!({"name": code, "code": code, "aggregation_type": "sum_agg", "field_name": "v"});
        self.create("/billable_metrics", "billable_metric", defaults, changes)
    }

    /// 10.00 USD.
    pub fn add_on(&self, code: &str, changes: Value) -> Value {
        let defaults = json!({"name": code, "code": code, "amount_cents": 1000, "amount_currency": "USD"});
        self.create("/add_ons", "add_on", defaults, changes)
    }

    /// 100.00 USD a month, in arrears.
    pub fn plan(&self, code: &str, changes: Value) -> Value {
        let defaults = json!({
            "name": code, "code": code, "interval": "monthly",
            "amount_cents": 10_000, "amount_currency": "USD", "pay_in_advance": false,
        });
        self.create("/plans", "plan", defaults, changes)
    }

    pub fn customer(&self, external_id: &str, changes: Value) -> Value {
        self.create("/customers", "customer", json!({"external_id": external_id}), changes)
    }

    /// The subscription `s1` of the customer `c1`.
    pub fn subscribe(&self, plan_code: &str, changes: Value) -> Value {
        let defaults = json!({"external_customer_id": "c1", "external_id": "s1", "plan_code": plan_code});
        self.create("/subscriptions", "subscription", defaults, changes)
    }

    /// An event of `s1`, now, with a fresh transaction id.
    pub fn event(&self, code: &str, properties: Value) -> Value {
        let defaults = json!({"transaction_id": uuid::Uuid::new_v4(), "external_subscription_id": "s1", "code": code});
        self.create("/events", "event", defaults, json!({"properties": properties}))
    }
}
