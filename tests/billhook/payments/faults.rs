//! Whatever goes wrong between us and Stripe, the customer is charged once.

use super::*;

#[test]
fn a_customer_is_authorized_charged_once_through_a_crash_and_refunded() {
    let database = Database::empty();
    let first = server(&database, 120);
    let shop = Shop::on(&first, Some(NOW)).with_card();
    shop.plan("p", json!({"pay_in_advance": true}));
    shop.stripe.next(CHARGE, Twist::Status("requires_capture"));
    shop.stripe.next(CHARGE, Twist::Hang);
    let subscription = json!({"external_customer_id": "c1", "external_id": "s1", "plan_code": "p"});
    let authorization = json!({"amount_cents": 150, "amount_currency": "USD"});
    shop.client.post("/subscriptions", json!({"subscription": subscription, "authorization": authorization})).ok();
    eventually(|| shop.stripe.all("pi_").get(1).cloned());
    drop(first);

    let second = server(&database, 120);
    let shop = Shop { tenant: shop.via(&second), ..shop };
    shop.await_retries();
    let (invoice, calls) = (&shop.invoices()[0], shop.stripe.requests(CHARGE));
    assert_eq!((calls.len(), &calls[1].key), (3, &calls[2].key));
    assert_eq!(shop.stripe.intents(), json!([[150, "canceled"], [10_000, "succeeded"]]));
    assert_eq!(shop.standing(invoice), json!(["succeeded", 10_000]));

    assert_eq!(shop.refund_status(&shop.refund(invoice, 10_000)), "succeeded");
    assert_has(&json!(shop.stripe.all("re_")), json!([{"payment_intent": "pi_2", "amount": 10_000}]));
}

#[test]
fn a_hold_is_released_after_a_crash_in_mid_call() {
    let database = Database::empty();
    let first = server(&database, 120);
    let shop = Shop::on(&first, Some(NOW)).with_card();
    shop.stripe.next(CHARGE, Twist::Hang);
    let body = json!({"subscription": {"external_customer_id": "c1"}, "authorization": {"amount_cents": 150, "amount_currency": "USD"}});
    std::thread::scope(|scope| {
        scope.spawn(|| assert!(shop.client.send("POST", "/subscriptions", &[], body.to_string().as_bytes()).is_err()));
        eventually(|| shop.stripe.all("pi_").pop());
        drop(first);
    });
    let _second = server(&database, 120);
    eventually(|| (shop.stripe.intents() == json!([[150, "canceled"]])).then_some(()));
}

#[test]
fn a_call_without_a_clear_answer_is_repeated_under_its_key() {
    let twists = [
        Twist::LoseAnswer,
        Twist::ErrorAfter,
        Twist::Error(429, "rate_limit"),
        Twist::Error(503, "down"),
        Twist::Error(409, "busy"),
    ];
    let start = |twist| {
        let shop = Shop::new();
        shop.stripe.next(CHARGE, twist);
        (twist, shop.issue(json!({})), shop)
    };
    for (twist, invoice, shop) in twists.map(start) {
        shop.await_retries();
        let calls = shop.stripe.requests(CHARGE);
        assert_eq!((calls.len(), &calls[0].key), (2, &calls[1].key), "{twist:?}");
        assert_eq!(
            (shop.stripe.intents(), shop.standing(&invoice)),
            (json!([[1000, "succeeded"]]), json!(["succeeded", 1000]))
        );
    }
}

#[test]
fn a_call_that_times_out_is_repeated_on_real_time() {
    let impatient = server(&Database::empty(), 2);
    let shop = Shop::on(&impatient, None).with_card();
    shop.stripe.next(CHARGE, Twist::Hang);
    let invoice = shop.issue(json!({}));
    eventually(|| (shop.standing(&invoice) == json!(["succeeded", 1000])).then_some(()));
    assert_eq!(shop.stripe.intents(), json!([[1000, "succeeded"]]));
}

/// An invoice whose charge has had its first twist, and gets no further until [`resume`].
fn stalled(twist: Twist) -> (Shop, Value) {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, twist);
    for line in [CHARGE, "GET payment_intents"] {
        (0..20).for_each(|_| shop.stripe.next(line, Twist::Error(503, "down")));
    }
    let invoice = shop.bill(json!({}));
    shop.act_on(&invoice, "retry_payment").refused(405, "payment_processor_is_currently_handling_payment");
    (shop, invoice)
}

fn resume(shop: &Shop) {
    shop.stripe.account().twists.clear();
    shop.await_retries();
}

#[test]
fn once_stripe_has_forgotten_the_key_the_charge_is_looked_up() {
    for twist in [Twist::LoseAnswer, Twist::Error(503, "down")] {
        let (shop, invoice) = stalled(twist);
        let long_ago = r#"jsonb_set(charge, '{attempt,recorded_at}', '"2020-01-01T00:00:00Z"')"#;
        DATABASE.query(&format!("UPDATE payments SET charge = {long_ago} WHERE organization_id = '{}'", shop.id));
        shop.stripe.account().keys.clear();
        resume(&shop);
        assert_eq!(
            (shop.stripe.intents(), shop.standing(&invoice)),
            (json!([[1000, "succeeded"]]), json!(["succeeded", 1000]))
        );
    }
}

#[test]
fn an_event_settles_a_charge_whose_answer_was_lost() {
    let (shop, invoice) = stalled(Twist::LoseAnswer);
    let paid = event("payment_intent.succeeded", shop.stripe.all("pi_").remove(0));
    assert_eq!([0, 0].map(|age| shop.deliver(&paid, SIGNING_SECRET, age)), [200, 200]);
    shop.settle();
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));
    resume(&shop);
    assert_eq!((shop.standing(&invoice), shop.webhooks("payment.succeeded").len()), (json!(["succeeded", 1000]), 1));
}

#[test]
fn what_was_paid_while_stripe_was_down_is_not_charged() {
    let (shop, invoice) = stalled(Twist::Error(503, "down"));
    shop.pay_by_hand(&invoice, 400);
    resume(&shop);
    shop.clock("2025-03-01T10:10:00Z");
    assert_eq!(
        (shop.stripe.intents(), shop.standing(&invoice)),
        (json!([[600, "succeeded"]]), json!(["succeeded", 1000]))
    );
}

#[test]
fn a_revoked_key_does_not_fail_a_charge_that_may_have_been_made() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::LoseAnswer);
    shop.stripe.next(CHARGE, Twist::Error(401, "revoked"));
    let invoice = shop.issue(json!({}));
    shop.await_retries();
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));
}

#[test]
fn a_processing_payment_is_looked_up_if_its_event_never_comes() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    let invoice = shop.bill(json!({}));
    shop.clock("2025-03-03T12:00:00Z");
    shop.stripe.put(json!({"id": "pi_1", "status": "succeeded"}));
    shop.clock("2025-03-20T00:00:00Z");
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));
    assert_eq!(shop.stripe.requests("GET payment_intents/pi_1").len(), 3);
}
