//! Invoices, told as stories. Plans cost 100.00 a month unless a story says otherwise.

mod advance;
mod drafts;
mod one_off;
mod periods;
mod plan_changes;
mod previews;
mod progressive;

use crate::support::*;

impl Tenant {
    /// Every invoice in full, oldest first.
    pub fn invoices(&self) -> Vec<Value> {
        let mut ids: Vec<Value> =
            self.get("/invoices?per_page=1000").items().iter().map(|invoice| invoice["lago_id"].clone()).collect();
        ids.sort_by_key(Value::to_string);
        ids.iter().map(|id| self.get(&format!("/invoices/{}", id.as_str().unwrap())).object()).collect()
    }

    /// The issuing date and the fee amounts of every invoice, oldest first.
    pub fn billed(&self) -> Value {
        self.invoices().iter().map(|invoice| json!([invoice["issuing_date"], amounts(invoice)])).collect()
    }

    /// A charge of 1.00 a unit on a new sum metric.
    pub fn unit_charge(&self, code: &str, changes: Value) -> Value {
        let metric = self.metric(code, json!({}));
        merged(
            json!({"billable_metric_id": metric["lago_id"], "charge_model": "standard", "properties": {"amount": "1"}}),
            changes,
        )
    }
}

fn amounts(invoice: &Value) -> Value {
    invoice["fees"].as_array().unwrap().iter().map(|fee| fee["amount_cents"].clone()).collect()
}

fn path(invoice: &Value, action: &str) -> String {
    format!("/invoices/{}{action}", invoice["lago_id"].as_str().unwrap())
}
