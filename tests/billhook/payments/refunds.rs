use super::*;

const REFUND: &str = "POST refunds";

#[test]
fn a_refund_follows_stripe_and_can_fail_after_it_has_succeeded() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({}));
    shop.stripe.next(REFUND, Twist::Status("pending"));
    let note = shop.refund(&invoice, 400);
    assert_has(
        &shop.stripe.sent(REFUND),
        json!({"payment_intent": "pi_1", "amount": "400", "reason": "requested_by_customer"}),
    );
    assert_eq!(shop.stripe.requests(REFUND)[0].key.as_deref(), Some(id(&note)));
    for (news, status) in [
        ("pending", "pending"),
        ("succeeded", "succeeded"),
        ("pending", "succeeded"),
        ("canceled", "failed"),
        ("succeeded", "failed"),
    ] {
        shop.tell("charge.refund.updated", json!({"id": "re_1", "status": news}));
        assert_eq!(shop.refund_status(&note), status, "after {news}");
    }
    let failure = json!({"lago_credit_note_id": id(&note), "provider_error": {"message": "Payment refund failed", "error_code": null}});
    assert_has(&json!(shop.webhooks("credit_note.refund_failure")), json!([failure]));
}

#[test]
fn a_refused_refund_fails_and_an_unanswered_one_is_made_once() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({}));
    shop.stripe.next(REFUND, Twist::Error(400, "charge_disputed"));
    assert_eq!(shop.refund_status(&shop.refund(&invoice, 100)), "failed");
    for twist in [Twist::LoseAnswer, Twist::ErrorAfter] {
        shop.stripe.next(REFUND, twist);
        let note = shop.refund(&invoice, 200);
        shop.await_retries();
        assert_eq!(shop.refund_status(&note), "succeeded");
    }
    assert_eq!(shop.stripe.all("re_").len(), 2);
}

#[test]
fn what_was_paid_by_hand_is_refunded_by_hand() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({"skip_psp": true}));
    shop.pay_by_hand(&invoice, 1000);
    assert_eq!((shop.refund_status(&shop.refund(&invoice, 100)), shop.stripe.all("re_").len()), (json!("pending"), 0));
}

#[test]
fn a_refund_that_was_settled_by_hand_meanwhile_is_not_sent() {
    let shop = Shop::new();
    let invoice = shop.bill(json!({}));
    (0..3).for_each(|_| shop.stripe.next(REFUND, Twist::Error(403, "no_permission")));
    let note = shop.refund(&invoice, 400);
    shop.client
        .call("PUT", &format!("/credit_notes/{}", id(&note)), &json!({"credit_note": {"refund_status": "succeeded"}}))
        .ok();
    shop.await_retries();
    assert_eq!((shop.refund_status(&note), shop.stripe.all("re_").len()), (json!("succeeded"), 0));
}

#[test]
fn a_refusal_after_a_lost_answer_does_not_fail_what_was_made() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::LoseAnswer);
    shop.stripe.next(CHARGE, Twist::Error(400, "bad"));
    let invoice = shop.bill(json!({}));
    shop.await_retries();
    assert_eq!(shop.standing(&invoice), json!(["succeeded", 1000]));

    shop.stripe.next(REFUND, Twist::LoseAnswer);
    shop.stripe.next("GET refunds", Twist::Error(500, "down"));
    shop.stripe.next(REFUND, Twist::Error(400, "bad"));
    let note = shop.refund(&invoice, 400);
    shop.await_retries();
    assert_eq!((shop.refund_status(&note), shop.stripe.all("re_").len()), (json!("succeeded"), 1));
}

#[test]
fn a_debit_that_lands_on_a_voided_invoice_is_given_back() {
    let shop = Shop::new();
    shop.stripe.next(CHARGE, Twist::Status("processing"));
    let invoice = shop.bill(json!({}));
    shop.act_on(&invoice, "void").ok();
    shop.finish("pi_1", "succeeded");
    assert_has(&shop.stripe.sent(REFUND), json!({"payment_intent": "pi_1", "amount": "1000"}));
    assert_eq!(shop.standing(&invoice), json!(["pending", 0]));
}
