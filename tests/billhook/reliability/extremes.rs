//! The largest input that is accepted must still be billed.

use super::{NEXT_MONTH, NOW, text};
use crate::support::*;

const MAX_CENTS: i64 = (1 << 53) - 1;

/// Sends one event of `s1` for each value, each in a group of its own.
fn send_groups(acme: &Tenant, count: usize, value: Value) {
    for batch in Vec::from_iter(0..count).chunks(100) {
        let event = |n| json!({"transaction_id": n, "external_subscription_id": "s1", "code": "calls", "properties": {"v": value, "g": n}});
        acme.client.post("/events/batch", json!({"events": batch.iter().map(event).collect::<Value>()})).ok();
    }
}

fn grouped_charge(acme: &Tenant, amount: &str) -> Value {
    acme.unit_charge("calls", json!({"properties": {"amount": amount, "pricing_group_keys": ["g"]}}))
}

#[test]
fn every_one_of_thousands_of_groups_is_billed() {
    let acme = Tenant::at(NOW);
    acme.plan("p", json!({"amount_cents": 0, "charges": [grouped_charge(&acme, "1")]}));
    acme.subscribe("p", json!({}));
    send_groups(&acme, 2000, json!(1));
    acme.clock(NEXT_MONTH);
    assert_eq!(acme.get("/invoices").each("total_amount_cents"), json!([200_000]));
}

#[test]
fn the_largest_fees_taxes_and_credits_together_stop_no_billing() {
    let database = Database::empty();
    let server = Server::on(&database);
    let acme = server.tenant(Some(NOW));
    for code in ["a", "b", "c"] {
        acme.tax(code, 10_000.0);
    }
    let plan = json!({
        "amount_cents": MAX_CENTS, "tax_codes": ["a", "b", "c"], "minimum_commitment": {"amount_cents": MAX_CENTS},
        "usage_thresholds": [{"amount_cents": MAX_CENTS}], "charges": [grouped_charge(&acme, &MAX_CENTS.to_string())],
    });
    acme.plan("p", plan);
    acme.subscribe("p", json!({}));
    acme.coupon("gift", json!({"amount_cents": MAX_CENTS / 3, "frequency": "forever"})).ok();
    acme.apply_coupon("gift").ok();
    acme.wallet("w", json!({"granted_credits": "1000000000"}));
    // More fees at the limit than 64 bits can add up.
    send_groups(&acme, 1100, json!(MAX_CENTS));
    for path in ["/customers/c1/current_usage", "/customers/c1/projected_usage", "/subscriptions/s1/lifetime_usage"] {
        acme.get(&format!("{path}?external_subscription_id=s1")).ok();
    }

    acme.clock(NEXT_MONTH);
    let invoice = acme.get("/invoices?invoice_type=subscription").items().remove(0);
    assert_eq!(invoice["fees_amount_cents"], MAX_CENTS);
    acme.post(&format!("/invoices/{}/void", text(&invoice["lago_id"])), json!({"generate_credit_note": true})).ok();
    acme.clock("2025-05-10T10:00:00Z");
    acme.delete("/subscriptions/s1").ok();
    assert_eq!(acme.get("/invoices?invoice_type=subscription").items().len(), 3);
    for report in ["gross_revenue", "invoice_collection", "invoiced_usage", "mrr", "overdue_balance"] {
        acme.get(&format!("/analytics/{report}")).ok();
    }
    database.assert_sound();
}
