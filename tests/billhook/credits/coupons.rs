use super::{path, shop};
use crate::support::*;

#[test]
fn a_coupon_needs_sensible_terms() {
    let acme = shop();
    for (changes, field, code) in [
        (json!({"amount_cents": -5}), "amount_cents", "value_is_out_of_range"),
        (json!({"amount_currency": null}), "amount_currency", "value_is_mandatory"),
        (json!({"coupon_type": "percentage", "percentage_rate": "100.5"}), "percentage_rate", "value_is_out_of_range"),
        (json!({"coupon_type": "percentage", "percentage_rate": "-1"}), "percentage_rate", "value_is_out_of_range"),
        (json!({"frequency": "recurring", "frequency_duration": 0}), "frequency_duration", "value_is_out_of_range"),
        (json!({"expiration_at": "2025-01-01"}), "expiration_at", "invalid_date"),
    ] {
        acme.coupon("bad", changes).invalid(field, code);
    }
    acme.coupon("bad", json!({"applies_to": {"plan_codes": ["ghost"]}})).not_found("plans");
}

#[test]
fn a_single_use_coupon_is_applied_once_however_many_ask_at_once() {
    let acme = shop();
    acme.coupon("single", json!({"reusable": false})).ok();
    let mut statuses = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| acme.apply_coupon("single").status)).map(|thread| thread.join().unwrap())
    });
    statuses.sort();
    assert_eq!(statuses, [200, 422, 422, 422]);
}

#[test]
fn only_the_discounted_total_is_collected() {
    let acme = shop();
    acme.coupon("fifth", json!({"coupon_type": "percentage", "percentage_rate": "20"})).ok();
    acme.apply_coupon("fifth").ok();
    acme.subscribe("p", json!({}));
    let id = &acme.invoices()[0]["lago_id"];
    acme.pay(id, 10_000).invalid("amount_cents", "value_is_out_of_range");
    acme.pay(id, 8000).ok();
    assert_eq!(acme.invoices()[0]["payment_status"], "succeeded");
}

#[test]
fn a_void_gives_a_turn_back_unless_the_coupon_was_removed() {
    for (is_removed, status) in [(false, "active"), (true, "terminated")] {
        let acme = shop();
        acme.coupon("twice", json!({"frequency": "recurring", "frequency_duration": 2})).ok();
        let applied = acme.apply_coupon("twice").object();
        acme.subscribe("p", json!({}));
        acme.clock("2025-05-01T10:00:00Z");
        assert_eq!(acme.totals(), json!([9000, 9000, 10_000]));
        if is_removed {
            acme.delete(&path("customers/c1/applied_coupons", &applied, "")).ok();
        }
        acme.post(&path("invoices", &acme.invoices()[0], "/void"), json!({})).ok();
        assert_has(
            &acme.get("/applied_coupons").items()[0],
            json!({"status": status, "frequency_duration_remaining": 1}),
        );
    }
}

#[test]
fn a_limited_coupon_with_nothing_to_discount_keeps_its_turn() {
    let acme = shop();
    acme.plan("free", json!({"amount_cents": 0, "pay_in_advance": true}));
    let terms = json!({"frequency": "recurring", "frequency_duration": 1, "applies_to": {"plan_codes": ["free"]}});
    acme.coupon("on_free", terms).ok();
    acme.apply_coupon("on_free").ok();
    acme.subscribe("p", json!({}));
    acme.subscribe("free", json!({"external_id": "s2"}));
    acme.clock("2025-04-01T10:00:00Z");
    assert_has(&acme.get("/applied_coupons").items()[0], json!({"status": "active", "credits": []}));
}

#[test]
fn an_expired_coupon_keeps_working_but_cannot_be_applied_again_or_revived() {
    let acme = shop();
    acme.coupon("spring", json!({"expiration": "time_limit", "expiration_at": "2025-03-05"})).ok();
    acme.apply_coupon("spring").ok();
    acme.clock("2025-04-01T10:00:00Z");
    acme.put("/coupons/spring", json!({"coupon": {"expiration_at": "2026-01-01"}})).ok();
    acme.apply_coupon("spring").not_found("coupon");
    acme.subscribe("p", json!({}));
    assert_eq!(acme.totals(), json!([9000]));
}
