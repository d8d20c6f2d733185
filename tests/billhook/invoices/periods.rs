use super::amounts;
use crate::support::*;

#[test]
fn a_plan_in_arrears_is_billed_with_its_usage_when_each_period_ends() {
    let acme = Tenant::at("2025-03-10T15:00:00Z");
    acme.plan("p", json!({"charges": [acme.unit_charge("calls", json!({}))]}));
    acme.subscribe("p", json!({}));
    acme.event("calls", json!({"v": 7}));
    acme.clock("2025-05-10T09:00:00Z");
    acme.delete("/subscriptions/s1").ok();
    acme.clock("2025-07-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-04-01", [7097, 700]], ["2025-05-01", [10_000]], ["2025-05-10", [3226]]]));
    assert_eq!(acme.get("/invoices").each("sequential_id"), json!([3, 2, 1]));
}

#[test]
fn periods_follow_the_customers_timezone() {
    let acme = Tenant::at("2025-03-10T15:00:00Z");
    acme.plan("p", json!({}));
    acme.customer("c1", json!({"timezone": "Asia/Tokyo"}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-03-31T14:59:59Z");
    assert_eq!(acme.billed(), json!([]));
    acme.clock("2025-03-31T15:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-04-01", [6774]]]), "it was 11 March in Tokyo");
}

#[test]
fn a_trial_defers_the_first_fee_of_a_plan_in_advance() {
    let acme = Tenant::at("2025-03-01T10:00:00Z");
    acme.plan("p", json!({"pay_in_advance": true, "trial_period": 10}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-11", [6774]], ["2025-04-01", [10_000]]]));
    assert_eq!(acme.get("/subscriptions/s1").object()["trial_ended_at"], "2025-03-11T10:00:00Z");
}

#[test]
fn the_end_of_a_trial_does_not_bill_fixed_charges_again() {
    let acme = Tenant::at("2025-03-25T10:00:00Z");
    let seat = json!({"add_on_id": acme.add_on("seat", json!({}))["lago_id"], "charge_model": "standard", "units": 4, "properties": {"amount": "2.5"}});
    acme.plan("p", json!({"pay_in_advance": true, "trial_period": 22, "fixed_charges": [seat]}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-04-20T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-04-01", [1000]], ["2025-04-16", [5000]]]));
}

#[test]
fn a_start_in_the_past_is_not_caught_up_and_one_in_the_future_waits() {
    let acme = Tenant::at("2025-03-10T10:00:00Z");
    acme.plan("p", json!({"pay_in_advance": true}));
    acme.subscribe("p", json!({"subscription_at": "2025-01-05T00:00:00Z"}));
    let later = acme.subscribe(
        "p",
        json!({"external_customer_id": "c2", "external_id": "s2", "subscription_at": "2025-03-22T18:00:00Z"}),
    );
    assert_eq!((&later["status"], acme.billed()), (&json!("pending"), json!([])));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-22", [3226]], ["2025-04-01", [10_000]], ["2025-04-01", [10_000]]]));
}

#[test]
fn a_subscription_ends_when_its_last_day_begins() {
    let acme = Tenant::at("2025-03-01T10:00:00Z");
    acme.plan("p", json!({}));
    acme.subscribe("p", json!({"ending_at": "2025-03-10T18:00:00Z"}));
    acme.clock("2025-06-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-10", [3226]]]));
    assert_eq!(acme.get("/subscriptions/s1?status=terminated").object()["terminated_at"], "2025-03-10T00:00:00Z");
}

#[test]
fn subscriptions_share_a_periodic_invoice_unless_they_opt_out() {
    let acme = Tenant::at("2025-03-01T10:00:00Z");
    acme.plan("p", json!({}));
    acme.subscribe("p", json!({}));
    acme.subscribe("p", json!({"external_id": "s2"}));
    acme.subscribe("p", json!({"external_id": "s3", "consolidate_invoice": false}));
    acme.subscribe("p", json!({"external_id": "s4", "purchase_order_number": "PO 7"}));
    acme.clock("2025-04-01T00:00:00Z");
    assert_eq!(acme.invoices().iter().map(amounts).collect::<Value>(), json!([[10_000, 10_000], [10_000], [10_000]]));
}

#[test]
fn minimums_are_prorated_and_topped_up() {
    let acme = Tenant::at("2025-03-10T00:00:00Z");
    let charge = acme.unit_charge("calls", json!({"min_amount_cents": 3100}));
    acme.plan("p", json!({"charges": [charge], "minimum_commitment": {"amount_cents": 31_000}}));
    acme.subscribe("p", json!({}));
    acme.event("calls", json!({"v": 5}));
    acme.clock("2025-04-01T00:00:00Z");
    // 22 of 31 days: the charge costs at least 22.00 and the whole at least 220.00.
    assert_eq!(acme.billed(), json!([["2025-04-01", [7097, 500, 1700, 12_703]]]));
}

#[test]
fn a_yearly_plan_that_ends_mid_year_bills_the_usage_that_it_has_not_billed_yet() {
    let acme = Tenant::at("2025-01-01T00:00:00Z");
    let charges = json!([acme.unit_charge("calls", json!({}))]);
    acme.plan(
        "p",
        json!({"interval": "yearly", "amount_cents": 36_500, "bill_fixed_charges_monthly": true, "charges": charges}),
    );
    acme.subscribe("p", json!({}));
    acme.event("calls", json!({"v": 9}));
    acme.clock("2025-02-10T12:00:00Z");
    acme.delete("/subscriptions/s1").ok();
    assert_eq!(acme.billed(), json!([["2025-02-01", []], ["2025-02-10", [4100, 900]]]));
}

#[test]
fn the_nearest_taxes_apply_and_a_finalized_invoice_keeps_them() {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.tax("vat", 20.0);
    acme.tax("low", 5.0);
    acme.plan("p", json!({"charges": [acme.unit_charge("calls", json!({"tax_codes": ["low"]}))]}));
    acme.customer("c1", json!({"tax_codes": ["vat"]}));
    acme.subscribe("p", json!({}));
    acme.event("calls", json!({"v": 10}));
    acme.clock("2025-04-01T00:00:00Z");
    let issued = acme.invoices().remove(0);
    assert_has(&issued, json!({"taxes_amount_cents": 2050, "total_amount_cents": 13_050}));

    acme.put("/taxes/vat", json!({"tax": {"rate": 25, "name": "New"}})).ok();
    acme.put("/plans/p", json!({"plan": {"name": "New", "amount_cents": 1}})).ok();
    acme.delete("/billable_metrics/calls").ok();
    let kept = acme.invoices().remove(0);
    assert_eq!((&kept["fees"], &kept["applied_taxes"]), (&issued["fees"], &issued["applied_taxes"]));
}

#[test]
fn an_invoice_with_nothing_to_bill_can_be_skipped_without_using_a_number() {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.plan("p", json!({"amount_cents": 0, "charges": [acme.unit_charge("calls", json!({}))]}));
    acme.customer("c1", json!({"finalize_zero_amount_invoice": "skip"}));
    acme.subscribe("p", json!({}));
    acme.clock("2025-04-02T00:00:00Z");
    acme.event("calls", json!({"v": 1}));
    acme.clock("2025-05-01T00:00:00Z");
    assert_has(&acme.get("/invoices").object(), json!([{"issuing_date": "2025-05-01", "sequential_id": 1}]));
}

#[test]
fn deleting_a_plan_or_a_customer_bills_what_was_running() {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.plan("p", json!({}));
    acme.plan("q", json!({}));
    acme.subscribe("p", json!({"plan_overrides": {"amount_cents": 3100}}));
    acme.subscribe("q", json!({"external_customer_id": "c2", "external_id": "s2"}));
    acme.clock("2025-03-10T12:00:00Z");
    acme.delete("/plans/p").ok();
    acme.delete("/customers/c2").ok();
    acme.clock("2025-05-01T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-10", [1000]], ["2025-03-10", [3226]]]));
}

#[test]
fn past_usage_lists_the_invoiced_periods_latest_first() {
    let acme = Tenant::at("2025-03-01T00:00:00Z");
    acme.plan("p", json!({"amount_cents": 0, "charges": [acme.unit_charge("calls", json!({}))]}));
    acme.subscribe("p", json!({}));
    acme.event("calls", json!({"v": 3}));
    acme.clock("2025-05-01T00:00:00Z");
    let periods = acme.get("/customers/c1/past_usage?external_subscription_id=s1").ok();
    let march = json!({"issuing_date": "2025-04-01", "amount_cents": 300, "charges_usage": [{"units": "3.0"}]});
    assert_has(&periods["usage_periods"], json!([{"issuing_date": "2025-05-01", "charges_usage": []}, march]));
}

#[test]
fn a_backdated_subscription_that_is_made_on_its_billing_day_is_billed_at_that_days_next_run() {
    let acme = Tenant::at("2025-03-01T15:00:00Z");
    acme.plan("p", json!({}));
    acme.customer("c1", json!({"timezone": "America/New_York"}));
    acme.subscribe("p", json!({"subscription_at": "2025-01-10T15:00:00Z"}));
    assert_eq!(acme.billed(), json!([]));
    acme.clock("2025-04-02T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-01", [10_000]], ["2025-04-01", [10_000]]]));
}

#[test]
fn a_trial_given_after_the_first_fee_ends_without_an_invoice() {
    let acme = Tenant::at("2025-03-01T10:00:00Z");
    acme.plan("p", json!({"pay_in_advance": true}));
    acme.subscribe("p", json!({}));
    acme.put("/subscriptions/s1", json!({"subscription": {"plan_overrides": {"trial_period": 45}}})).ok();
    acme.clock("2025-05-02T00:00:00Z");
    assert_eq!(acme.billed(), json!([["2025-03-01", [10_000]], ["2025-04-01", []], ["2025-05-01", [10_000]]]));
}
