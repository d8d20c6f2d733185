use super::*;

/// Has plans in advance at 50.00, 100.00 and 200.00 a month.
fn shop() -> Shop {
    let shop = Shop::new();
    for (code, amount) in [("small", 5000), ("medium", 10_000), ("large", 20_000)] {
        shop.plan(code, json!({"pay_in_advance": true, "amount_cents": amount}));
    }
    shop
}

fn gated(hours: u32) -> Value {
    json!({"activation_rules": [{"type": "payment", "timeout_hours": hours}]})
}

/// The plan, status, rule status and cancellation reason of each subscription, oldest first.
fn chain(shop: &Shop) -> Value {
    let all = shop.get("/subscriptions?status[]=any").items().into_iter().rev();
    all.map(|one| {
        json!([one["plan_code"], one["status"], one["activation_rules"][0]["status"], one["cancellation_reason"]])
    })
    .collect()
}

#[test]
fn a_subscription_is_incomplete_until_its_hidden_invoice_is_paid() {
    let shop = shop();
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    let rule = json!({"status": "pending", "expires_at": "2025-03-04T10:00:00Z"});
    assert_has(
        &shop.subscribe("medium", gated(72)),
        json!({"status": "incomplete", "activated_at": null, "activation_rules": [rule]}),
    );
    assert_eq!((shop.billed(), shop.webhooks("subscription.started").len()), (json!([]), 0));
    shop.put("/subscriptions/s1", json!({"subscription": {"name": "x"}})).refused(405, "subscription_incomplete");

    shop.clock("2025-03-03T00:00:00Z");
    shop.finish("pi_1", "succeeded");
    assert_eq!(shop.stripe.sent("POST payment_intents/pi_1")["description"], shop.invoices()[0]["number"]);
    shop.clock("2025-04-01T12:00:00Z");
    assert_eq!(chain(&shop), json!([["medium", "active", "satisfied", null]]));
    assert_eq!(shop.billed(), json!([["2025-03-03", [10_000]], ["2025-04-01", [10_000]]]));
    for topic in ["subscription.incomplete", "subscription.started"] {
        assert_eq!(shop.webhooks(topic).len(), 1);
    }
}

#[test]
fn a_decline_cancels_it_and_gives_back_what_was_deducted() {
    let shop = shop();
    let invoice = shop.bill(json!({}));
    let items = json!([{"fee_id": invoice["fees"][0]["lago_id"], "amount_cents": 1000}]);
    shop.post(
        "/credit_notes",
        json!({"credit_note": {"invoice_id": id(&invoice), "credit_amount_cents": 1000, "items": items}}),
    )
    .ok();
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    shop.subscribe("medium", gated(0));
    assert_eq!(chain(&shop), json!([["medium", "canceled", "failed", "payment_failed"]]));
    assert_eq!((shop.invoices().len(), shop.webhooks("subscription.canceled").len()), (1, 1));

    shop.subscribe("medium", gated(0));
    assert_eq!(
        shop.stripe.intents(),
        json!([[1000, "succeeded"], [9000, "requires_payment_method"], [9000, "succeeded"]])
    );
}

#[test]
fn a_timeout_cancels_the_intent_and_a_payment_that_still_comes_is_returned() {
    for (status, after_timeout) in [("requires_action", "canceled"), ("processing", "processing")] {
        let shop = shop();
        shop.stripe.next(CHARGE, Twist::Status(status));
        shop.subscribe("medium", gated(2));
        shop.clock("2025-03-01T12:00:00Z");
        assert_eq!(shop.stripe.intents(), json!([[10_000, after_timeout]]));
        if status == "processing" {
            shop.finish("pi_1", "succeeded");
            assert_has(&json!(shop.stripe.all("re_")), json!([{"amount": 10_000}]));
        }
        assert_eq!(chain(&shop), json!([["medium", "canceled", "expired", "timeout"]]));
    }
}

#[test]
fn with_nothing_due_up_front_the_rule_does_not_apply() {
    let shop = shop();
    shop.plan("arrears", json!({}));
    shop.plan("trial", json!({"pay_in_advance": true, "trial_period": 5}));
    shop.plan("free", json!({"pay_in_advance": true, "amount_cents": 0}));
    for (plan, status) in [("arrears", "not_applicable"), ("trial", "not_applicable"), ("free", "satisfied")] {
        let subscription = shop.subscribe(plan, merged(gated(1), json!({"external_id": plan})));
        assert_has(&subscription, json!({"status": "active", "activation_rules": [{"status": status}]}));
    }
    let backdated = shop.subscribe("medium", merged(gated(1), json!({"subscription_at": "2025-02-01"})));
    assert_has(&backdated, json!({"status": "active", "activation_rules": []}));
    assert_eq!((shop.billed(), shop.stripe.intents()), (json!([["2025-03-01", [0]]]), json!([])));
}

#[test]
fn a_future_start_is_charged_on_its_day() {
    let shop = shop();
    let subscription = shop.subscribe("medium", merged(gated(1), json!({"subscription_at": "2025-04-01"})));
    assert_has(&subscription, json!({"status": "pending", "activation_rules": [{"status": "inactive"}]}));
    shop.clock("2025-04-20T00:00:00Z");
    assert_eq!(
        (chain(&shop), shop.billed()),
        (json!([["medium", "active", "satisfied", null]]), json!([["2025-04-01", [10_000]]]))
    );
}

#[test]
fn the_old_plan_runs_on_until_an_upgrade_is_paid() {
    let shop = shop();
    shop.subscribe("medium", json!({}));
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    shop.subscribe("large", gated(0));
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    shop.subscribe("large", gated(0));
    assert_eq!(shop.get("/subscriptions/s1").object()["plan_code"], "medium");
    shop.delete("/subscriptions/s1").invalid("base", "next_subscription_incomplete");

    shop.finish("pi_3", "succeeded");
    let ended = json!([
        ["medium", "terminated", null, null],
        ["large", "canceled", "failed", "payment_failed"],
        ["large", "active", "satisfied", null]
    ]);
    assert_eq!(chain(&shop), ended);
    assert_eq!(shop.billed(), json!([["2025-03-01", [10_000]], ["2025-03-01", [20_000]], ["2025-03-01", []]]));
    assert_eq!(shop.get("/credit_notes").each("credit_amount_cents"), json!([10_000]));
}

#[test]
fn a_downgrade_bills_its_period_once_whichever_way_the_payment_goes() {
    for (outcome, plan, fee) in [("succeeded", "small", 5000), ("requires_payment_method", "medium", 10_000)] {
        let shop = shop();
        shop.subscribe("medium", json!({}));
        shop.subscribe("small", gated(0));
        shop.stripe.next(CHARGE, Twist::Status("processing"));
        shop.clock("2025-04-03T00:00:00Z");
        assert_eq!(shop.invoices().len(), 1);
        shop.finish("pi_2", outcome);
        shop.clock("2025-05-02T00:00:00Z");
        assert_eq!(shop.get("/subscriptions/s1").object()["plan_code"], plan);
        let totals = shop.invoices().into_iter().map(|invoice| invoice["total_paid_amount_cents"].clone());
        assert_eq!(totals.filter(|total| total != 0).collect::<Value>(), json!([10_000, fee, fee]));
    }
}

#[test]
fn deleting_the_customer_ends_the_wait() {
    let shop = shop();
    shop.subscribe("medium", json!({}));
    shop.stripe.next(CHARGE, Twist::Status("requires_action"));
    shop.subscribe("large", gated(0));
    shop.delete("/customers/c1").ok();
    assert_eq!(shop.get("/subscriptions?status[]=any").each("status"), json!(["canceled", "terminated"]));
    assert_eq!(shop.stripe.intents()[1], json!([20_000, "canceled"]));
}

#[test]
fn a_start_that_is_moved_to_today_still_waits_for_its_payment() {
    let shop = shop();
    shop.subscribe("medium", merged(gated(1), json!({"subscription_at": "2025-04-01"})));
    assert_eq!(
        shop.put("/subscriptions/s1", json!({"subscription": {"subscription_at": NOW}})).object()["status"],
        "pending"
    );
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    shop.clock("2025-03-01T10:05:00Z");
    assert_eq!(chain(&shop), json!([["medium", "incomplete", "pending", null]]));
}

#[test]
fn a_subscription_whose_customer_has_left_stripe_does_not_wait_for_ever() {
    let shop = shop();
    shop.subscribe("medium", merged(gated(0), json!({"subscription_at": "2025-03-05T00:00:00Z"})));
    shop.customer("c1", json!({"billing_configuration": {"payment_provider": null}}));
    shop.clock("2025-03-05T12:00:00Z");
    assert_eq!(chain(&shop), json!([["medium", "canceled", "failed", "payment_failed"]]));
}
