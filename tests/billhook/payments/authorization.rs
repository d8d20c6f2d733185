use super::*;

fn subscribe(shop: &Shop, authorization: Value, changes: Value) -> Reply {
    let subscription = merged(json!({"external_customer_id": "c1", "external_id": "s1", "plan_code": "p"}), changes);
    let authorization = merged(json!({"amount_cents": 150, "amount_currency": "USD"}), authorization);
    shop.post("/subscriptions", json!({"subscription": subscription, "authorization": authorization}))
}

#[test]
fn a_hold_is_placed_first_and_released_whatever_becomes_of_the_subscription() {
    let shop = Shop::new();
    subscribe(&shop, json!({}), json!({})).not_found("plan");
    shop.plan("p", json!({}));
    let hold = json!({"id": "pi_2", "object": "payment_intent", "amount": 150, "amount_capturable": 150, "status": "requires_capture"});
    assert_has(
        &subscribe(&shop, json!({}), json!({})).ok(),
        json!({"authorization": hold, "subscription": {"status": "active"}}),
    );
    assert_eq!(shop.stripe.intents(), json!([[150, "canceled"], [150, "canceled"]]));
    shop.finish("pi_2", "canceled");
    assert!(shop.get("/payments").items().is_empty());
}

#[test]
fn a_declined_card_or_a_lost_answer_creates_nothing() {
    let shop = Shop::new();
    shop.plan("p", json!({}));
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    let details =
        json!({"code": "card_declined", "http_status": 402, "http_body": {"error": {"code": "card_declined"}}});
    let refusal = json!({"code": "provider_error", "provider": {"code": "stripe"}, "error_details": details});
    assert_has(&subscribe(&shop, json!({}), json!({})).expect(422), refusal);
    shop.stripe.next(CHARGE, Twist::LoseAnswer);
    subscribe(&shop, json!({}), json!({})).refused(422, "provider_error");
    shop.await_retries();
    assert_eq!(shop.stripe.intents(), json!([[150, "requires_payment_method"], [150, "canceled"]]));
    assert!(shop.get("/subscriptions").items().is_empty());
}

#[test]
fn a_hold_needs_an_amount_a_customer_at_stripe_and_a_method() {
    let shop = Shop::new();
    subscribe(&shop, json!({"amount_cents": null}), json!({})).expect(400);
    subscribe(&shop, json!({"amount_cents": -1}), json!({})).invalid("amount_cents", "value_is_out_of_range");
    subscribe(&shop, json!({}), json!({"external_customer_id": "new"})).refused(422, "stripe_required");
    subscribe(&shop, json!({}), json!({"payment_method": {"payment_method_id": "unknown"}})).not_found("resource");
    shop.tell("payment_method.detached", shop.stripe.put(json!({"id": "pm_1", "customer": null})));
    subscribe(&shop, json!({}), json!({})).invalid("payment_method_id", "customer_has_no_payment_method");
    assert_eq!(shop.stripe.intents(), json!([]));
}

#[test]
fn a_repeat_waits_for_a_request_that_is_calling_stripe() {
    let shop = Shop::new();
    shop.plan("p", json!({}));
    shop.stripe.next(CHARGE, Twist::Slow);
    let body = json!({
        "subscription": {"external_customer_id": "c1", "external_id": "s1", "plan_code": "p"},
        "authorization": {"amount_cents": 150, "amount_currency": "USD"},
    });
    let send = || shop.client.send("POST", "/subscriptions", &[("Idempotency-Key", "k")], body.to_string().as_bytes());
    let (first, repeat) = std::thread::scope(|scope| {
        let first = scope.spawn(send);
        eventually(|| shop.stripe.requests(CHARGE).pop());
        let repeat = send().unwrap();
        (first.join().unwrap().unwrap(), repeat)
    });
    assert_eq!(repeat.headers["idempotent-replayed"], "true");
    assert_eq!((first.ok(), shop.stripe.requests(CHARGE).len()), (repeat.ok(), 1));
}

#[test]
fn a_key_is_free_again_after_stripe_has_refused_its_request() {
    let shop = Shop::new();
    shop.stripe.next("POST checkout/sessions", Twist::Error(400, "bad"));
    let send = || shop.client.send("POST", "/customers/c1/checkout_url", &[("Idempotency-Key", "k")], b"").unwrap();
    send().refused(422, "third_party_error");
    assert_eq!(send().ok(), send().ok());
    assert_eq!(shop.stripe.all("cs_").len(), 1);
}
