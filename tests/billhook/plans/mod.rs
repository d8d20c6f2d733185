//! Plans, their parts, and the overrides and cascades that give subscriptions terms of their own.

mod cascades;
mod editing;
mod overrides;
mod validation;

use crate::support::*;

const NOW: &str = "2025-01-15T10:00:00Z";

/// A tenant with the plan `p`: the charge `calls` at 1 (2 in `eu`), and 3 of the fixed charge `seat` at 10.
struct Shop {
    acme: Tenant,
    plan: Value,
    metric_id: Value,
    add_on_id: Value,
}

impl Shop {
    fn open() -> Self {
        let acme = Tenant::at(NOW);
        acme.tax("vat", 20.0);
        let filters = json!([{"key": "region", "values": ["eu", "us"]}, {"key": "tier", "values": ["pro"]}]);
        let metric_id = acme.metric("calls", json!({"filters": filters}))["lago_id"].clone();
        let add_on_id = acme.add_on("seat", json!({}))["lago_id"].clone();
        let charge = json!({"billable_metric_id": metric_id, "filters": [filter("eu", "2")], "tax_codes": ["vat"]});
        let parts = json!({
            "charges": [merged(standard("1"), charge)],
            "fixed_charges": [merged(standard("10"), json!({"add_on_id": add_on_id, "units": 3}))],
            "minimum_commitment": {"amount_cents": 20_000},
            "tax_codes": ["vat"],
        });
        Self { plan: acme.plan("p", parts), acme, metric_id, add_on_id }
    }

    fn charge_id(&self) -> &Value {
        &self.plan["charges"][0]["lago_id"]
    }

    fn fixed_charge_id(&self) -> &Value {
        &self.plan["fixed_charges"][0]["lago_id"]
    }

    /// Returns the subscription.
    fn subscribe(&self, external_id: &str, overrides: Value) -> Value {
        self.acme.subscribe("p", json!({"external_id": external_id, "plan_overrides": overrides}))
    }

    fn update(&self, changes: Value) -> Reply {
        self.acme.put("/plans/p", json!({"plan": changes}))
    }

    fn charge_of(&self, external_id: &str) -> Value {
        self.acme.get(&format!("/subscriptions/{external_id}/charges/calls")).object()
    }

    fn seats_of(&self, external_id: &str) -> Value {
        self.acme.get(&format!("/subscriptions/{external_id}/fixed_charges/seat")).object()
    }
}

fn standard(amount: &str) -> Value {
    json!({"charge_model": "standard", "properties": {"amount": amount}})
}

fn filter(region: &str, amount: &str) -> Value {
    json!({"values": {"region": [region]}, "properties": {"amount": amount}})
}
