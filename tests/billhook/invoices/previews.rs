use super::amounts;
use crate::support::*;

#[test]
fn a_preview_shows_the_invoice_to_come_and_stores_nothing() {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.plan("p", json!({"pay_in_advance": true, "charges": [acme.unit_charge("calls", json!({}))]}));
    acme.plan("large", json!({"pay_in_advance": true, "amount_cents": 20_000}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-03-10T09:00:00Z");
    acme.event("calls", json!({"v": 80}));

    for (changes, date, fees, total) in [
        (json!({}), "2025-04-01", json!([10_000, 8000]), 18_000),
        (json!({"terminated_at": "2025-03-10T12:00:00Z"}), "2025-03-10", json!([8000]), 8000 - 6774),
        (json!({"plan_code": "large"}), "2025-03-10", json!([8000, 14_194]), 22_194 - 7097),
    ] {
        let request = json!({"customer": {"external_id": "c1"}, "subscriptions": merged(json!({"external_ids": ["s1"]}), changes)});
        let preview = acme.post("/invoices/preview", request).object();
        assert_has(&preview, json!({"lago_id": null, "number": "", "issuing_date": date, "total_amount_cents": total}));
        assert_eq!(amounts(&preview), fees);
    }
    assert_eq!((acme.invoices().len(), acme.get("/credit_notes").object()), (1, json!([])));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(acme.invoices()[1]["total_amount_cents"], 18_000);
}

#[test]
fn a_prospect_gets_the_first_invoice_of_a_plan() {
    let acme = Tenant::at("2025-03-10T09:00:00Z");
    acme.plan("p", json!({}));
    let preview = |changes: Value| {
        acme.post("/invoices/preview", merged(json!({"customer": {"name": "Prospect"}, "plan_code": "p"}), changes))
    };
    assert_has(&preview(json!({})).object(), json!({"issuing_date": "2025-04-01", "total_amount_cents": 7097}));
    preview(json!({"subscription_at": "soon"})).invalid("subscription_at", "invalid_date");
    preview(json!({"subscriptions": {"external_ids": ["s1"]}})).invalid("customer", "must_be_persisted");
    assert_eq!(preview(json!({"subscriptions": []})).expect(400)["error"], "subscriptions_must_be_an_object");
    assert_eq!(acme.get("/customers").object(), json!([]));
}
