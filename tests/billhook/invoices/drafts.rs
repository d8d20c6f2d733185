use super::{amounts, path};
use crate::support::*;

/// With a grace period of three days, on 2 April: March is a draft.
fn with_draft(plan: Value) -> (Tenant, Value) {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.plan("p", merged(json!({"charges": [acme.unit_charge("calls", json!({}))]}), plan));
    acme.customer("c1", json!({"net_payment_term": 10, "billing_configuration": {"invoice_grace_period": 3}}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-04-02T12:00:00Z");
    let draft = acme.invoices().pop().unwrap();
    (acme, draft)
}

fn late_event(acme: &Tenant) {
    let event = json!({"transaction_id": "late", "external_subscription_id": "s1", "code": "calls", "timestamp": 1_742_000_000, "properties": {"v": 5}});
    acme.post("/events", json!({"event": event})).ok();
}

#[test]
fn a_draft_takes_late_events_and_is_finalized_when_the_grace_period_ends() {
    let (acme, draft) = with_draft(json!({}));
    assert_has(&draft, json!({"status": "draft", "sequential_id": null, "issuing_date": "2025-04-04"}));
    late_event(&acme);
    assert_eq!(amounts(&acme.get(&path(&draft, "")).object()), json!([10_000]), "reading does not refresh");
    assert_eq!(amounts(&acme.put(&path(&draft, "/refresh"), json!({})).object()), json!([10_000, 500]));

    acme.clock("2025-04-04T00:00:00Z");
    let issued = json!({"status": "finalized", "sequential_id": 1, "payment_due_date": "2025-04-14", "total_amount_cents": 10_500});
    assert_has(&acme.get(&path(&draft, "")).object(), issued);
    acme.put(&path(&draft, "/finalize"), json!({})).not_found("invoice");
}

#[test]
fn an_event_that_misses_the_invoice_is_explained() {
    let (acme, draft) = with_draft(json!({}));
    assert_eq!(acme.put(&path(&draft, "/finalize"), json!({})).object()["issuing_date"], "2025-04-02");
    late_event(&acme);
    assert!(acme.get("/events/late/explain").ok().to_string().contains("already_invoiced"));
    assert_eq!(acme.billed(), json!([["2025-04-02", [10_000]]]));
}

#[test]
fn a_draft_follows_its_plan_and_the_customers_terms() {
    let (acme, draft) = with_draft(json!({}));
    acme.put("/plans/p", json!({"plan": {"amount_cents": 8000}})).ok();
    acme.customer("c1", json!({"billing_configuration": {"invoice_grace_period": 9}}));
    assert_has(
        &acme.get(&path(&draft, "")).object(),
        json!({"status": "draft", "total_amount_cents": 8000, "issuing_date": "2025-04-10"}),
    );
    acme.customer("c1", json!({"billing_configuration": {"invoice_grace_period": 0}}));
    assert_has(&acme.get(&path(&draft, "")).object(), json!({"status": "finalized", "issuing_date": "2025-04-02"}));
}

#[test]
fn a_deleted_draft_is_gone_and_not_billed_again() {
    let (acme, draft) = with_draft(json!({}));
    acme.put(&path(&draft, ""), json!({"invoice": {"payment_status": "failed"}}))
        .refused(405, "payment_status_update_on_draft_invoice");
    assert_eq!(acme.delete(&path(&draft, "")).object()["status"], "deleted");
    acme.get(&path(&draft, "")).not_found("invoice");
    acme.clock("2025-05-05T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-05-04", [10_000]]]));
}

#[test]
fn the_credit_note_of_a_draft_appears_when_the_draft_is_finalized() {
    let (acme, _) = with_draft(json!({"pay_in_advance": true, "amount_cents": 3000}));
    acme.delete("/subscriptions/s1").ok();
    assert_eq!(acme.get("/credit_notes").object(), json!([]));
    acme.put("/plans/p", json!({"plan": {"amount_cents": 6000}})).ok();
    acme.clock("2025-04-04T00:00:00Z");
    // 28 of 30 days, at the price that the draft ended up with.
    assert_eq!(acme.get("/credit_notes").each("credit_amount_cents"), json!([5600]));
}

#[test]
fn an_edit_refreshes_only_the_drafts_that_it_concerns() {
    let rename = |root: &str| json!({root: {"name": "Renamed"}});
    for (path, root, total) in [
        ("/plans/other", "plan", 11_000),
        ("/taxes/other", "tax", 11_000),
        ("/billable_metrics/other", "billable_metric", 11_000),
        ("/plans/p", "plan", 11_550),
        ("/taxes/vat", "tax", 11_550),
        ("/billable_metrics/calls", "billable_metric", 11_550),
    ] {
        let (acme, _) = with_draft(json!({}));
        acme.plan("other", json!({}));
        acme.metric("other", json!({}));
        acme.tax("other", 5.0);
        acme.post(
            "/taxes",
            json!({"tax": {"name": "VAT", "code": "vat", "rate": 10, "applied_to_organization": true}}),
        )
        .ok();
        late_event(&acme);
        acme.put(path, rename(root)).ok();
        assert_eq!(acme.invoices()[0]["total_amount_cents"], total, "{path}");
    }
}

#[test]
fn a_draft_loses_a_tax_that_the_organization_no_longer_applies() {
    let (acme, _) = with_draft(json!({}));
    acme.tax("vat", 10.0);
    for (is_applied, total) in [(true, 11_000), (false, 10_000)] {
        acme.put("/taxes/vat", json!({"tax": {"applied_to_organization": is_applied}})).ok();
        assert_eq!(acme.invoices()[0]["total_amount_cents"], total);
    }
}

#[test]
fn a_customers_new_payment_term_waits_for_the_finalization() {
    let (acme, draft) = with_draft(json!({}));
    acme.customer("c1", json!({"net_payment_term": 30, "billing_configuration": {"invoice_grace_period": 5}}));
    assert_has(
        &acme.get(&path(&draft, "")).object(),
        json!({"issuing_date": "2025-04-06", "payment_due_date": "2025-04-16"}),
    );
    assert_eq!(acme.put(&path(&draft, "/finalize"), json!({})).object()["payment_due_date"], "2025-05-02");
}

#[test]
fn drafts_are_listed_by_either_name_of_the_filter_with_brackets_or_without() {
    let (acme, _) = with_draft(json!({}));
    for (query, count) in
        [("status=draft", 1), ("statuses[]=draft", 1), ("statuses=finalized", 0), ("payment_statuses=failed", 0)]
    {
        assert_eq!(acme.get(&format!("/invoices?{query}")).items().len(), count, "{query}");
    }
}
