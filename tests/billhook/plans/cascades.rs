use super::*;

fn reprice(amount: &str, cascade: bool) -> Value {
    json!({"charge": merged(standard(amount), json!({"cascade_updates": cascade}))})
}

#[test]
fn a_cascade_spares_what_a_subscription_has_overridden() {
    let shop = Shop::open();
    shop.subscribe("follows", json!({}));
    let charge = json!({"id": shop.charge_id(), "properties": {"amount": "0.5"}, "filters": [filter("eu", "0.6")]});
    let seats = json!({"id": shop.fixed_charge_id(), "units": 8});
    shop.subscribe("own", json!({"amount_cents": 7000, "charges": [charge], "fixed_charges": [seats]}));

    let charge = json!({
        "id": shop.charge_id(), "charge_model": "standard", "properties": {"amount": "3", "pricing_group_keys": ["env"]},
        "filters": [filter("eu", "4"), filter("us", "5")],
    });
    let seats = merged(standard("11"), json!({"id": shop.fixed_charge_id(), "units": 4}));
    shop.update(
        json!({"cascade_updates": true, "amount_cents": 12_000, "charges": [charge], "fixed_charges": [seats]}),
    )
    .ok();

    for (id, cents, price, eu, units, seat) in
        [("follows", 12_000, "3", "4", "4.0", "11"), ("own", 7000, "0.5", "0.6", "8.0", "10")]
    {
        assert_eq!(shop.acme.get(&format!("/subscriptions/{id}")).object()["plan_amount_cents"], cents);
        let properties = json!({"amount": price, "pricing_group_keys": ["env"]});
        assert_has(
            &shop.charge_of(id),
            json!({"properties": properties, "filters": [filter("eu", eu), filter("us", "5")]}),
        );
        assert_has(&shop.seats_of(id), merged(standard(seat), json!({"units": units})));
    }
}

#[test]
fn children_ignore_an_edit_that_does_not_cascade() {
    let shop = Shop::open();
    shop.subscribe("s1", json!({}));
    shop.acme.put("/plans/p/charges/calls", reprice("2", false)).ok();
    // The child's price is no longer the plan's, so it now counts as its own.
    shop.acme.put("/plans/p/charges/calls", reprice("3", true)).ok();
    assert_has(&shop.charge_of("s1"), standard("1"));
}

#[test]
fn added_and_removed_charges_reach_only_children_in_use() {
    let shop = Shop::open();
    shop.subscribe("running", json!({}));
    shop.subscribe("ended", json!({}));
    shop.acme.delete("/subscriptions/ended").ok();
    let added =
        json!({"code": "new", "billable_metric_id": shop.metric_id, "tax_codes": ["vat"], "cascade_updates": true});
    shop.acme.post("/plans/p/charges", json!({"charge": merged(standard("2"), added)})).ok();
    shop.acme.write("DELETE", "/plans/p/charges/calls", json!({"charge": {"cascade_updates": true}})).ok();
    let charges = shop.acme.get("/subscriptions/running/charges").object();
    assert_has(&charges, json!([{"code": "new", "taxes": [{"code": "vat"}]}]));
    assert_eq!(shop.acme.get("/subscriptions/ended/charges?status=terminated").each("code"), json!(["calls"]));
}

#[test]
fn cascades_in_quick_succession_reach_every_batch_of_children_in_order() {
    const CHILDREN: usize = 205;
    let shop = Shop::open();
    // The plain client does not wait for background work.
    let client = &shop.acme.client;
    for number in 0..CHILDREN {
        let subscription =
            json!({"external_customer_id": "c1", "external_id": number, "plan_code": "p", "plan_overrides": {}});
        client.post("/subscriptions", json!({"subscription": subscription})).ok();
    }
    for amount in [11_000, 12_000, 13_000] {
        client.call("PUT", "/plans/p", &json!({"plan": {"amount_cents": amount, "cascade_updates": true}})).ok();
    }
    shop.acme.clock(NOW);
    assert_eq!(shop.acme.get("/subscriptions?per_page=500").each("plan_amount_cents"), json!(vec![13_000; CHILDREN]));
}
