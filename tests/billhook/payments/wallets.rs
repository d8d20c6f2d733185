use super::*;

fn balance(shop: &Shop, wallet: &Value) -> Value {
    shop.get(&format!("/wallets/{}", id(wallet))).object()["balance_cents"].clone()
}

#[test]
fn a_purchase_is_charged_to_the_wallets_method() {
    let shop = Shop::new();
    let method = json!({"payment_method_type": "provider", "payment_method_id": id(&shop.methods()[0])});
    shop.stripe.put(json!({"id": "pm_2", "customer": "cus_1"}));
    shop.tell("setup_intent.succeeded", json!({"payment_method": "pm_2"}));
    let wallet = shop.wallet("w", json!({"paid_credits": "10", "payment_method": method}));
    assert_eq!((balance(&shop, &wallet), &shop.stripe.sent(CHARGE)["payment_method"]), (json!(1000), &json!("pm_1")));

    let unknown = json!({"payment_method_type": "provider", "payment_method_id": id(&wallet)});
    shop.transact(&wallet, json!({"paid_credits": "1", "payment_method": unknown}))
        .invalid("payment_method", "invalid_payment_method");
}

#[test]
fn a_declined_hidden_purchase_can_be_paid_through_its_link() {
    let shop = Shop::new();
    let wallet = shop.wallet("w", json!({"invoice_requires_successful_payment": true}));
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    let made = shop.transact(&wallet, json!({"paid_credits": "10", "granted_credits": "1"})).items();
    assert_eq!(
        shop.webhooks("wallet_transaction.payment_failure")[0]["lago_wallet_transaction_id"],
        made[0]["lago_id"]
    );
    assert!(shop.webhooks("invoice.payment_failure").is_empty());

    let link = |transaction| shop.post(&format!("/wallet_transactions/{}/payment_url", id(transaction)), json!({}));
    link(&made[1]).invalid("base", "wallet_transaction_not_purchased");
    assert_eq!(link(&made[0]).object()["payment_url"], "https://checkout.example/1");
    let invoice_id = &shop.stripe.sent("POST checkout/sessions")["payment_intent_data[metadata][lago_invoice_id]"];
    let metadata = json!({"payment_type": "one-time", "lago_invoice_id": invoice_id});
    shop.stripe.put(json!({"id": "pi_9", "amount": 1000, "currency": "usd", "metadata": metadata}));
    shop.finish("pi_9", "succeeded");
    assert_eq!((balance(&shop, &wallet), shop.invoices().len()), (json!(1100), 1));
    link(&made[0]).invalid("base", "wallet_transaction_already_settled");
}

#[test]
fn a_subscription_that_never_starts_gives_back_its_coupon_and_credits() {
    let shop = Shop::new();
    let wallet = shop.wallet("w", json!({"granted_credits": "20"}));
    shop.coupon("ten", json!({})).ok();
    shop.apply_coupon("ten").ok();
    shop.plan("p", json!({"pay_in_advance": true}));
    shop.stripe.next(CHARGE, Twist::Decline("card_declined"));
    for left in [2000, 0] {
        shop.subscribe("p", json!({"activation_rules": [{"type": "payment"}]}));
        assert_eq!(balance(&shop, &wallet), left);
    }
    assert_eq!(shop.stripe.intents(), json!([[7000, "requires_payment_method"], [7000, "succeeded"]]));
}
