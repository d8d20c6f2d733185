"""Customers, subscriptions, and what a subscription overrides."""

from lago_python_client.models import AlertsList, Charge, ChargeFilter, Customer, FixedCharge, Subscription

from stories import bill_april, children, column, create_customer, pick, refused, storage_event, subscribe


def test_customers(lago):
    created = create_customer(
        lago, metadata=[{"key": "team", "value": "red", "display_in_invoice": True}], shipping_address={"city": "Lyon"}
    )
    assert pick(created.metadata.__root__[0], "key", "value") == ("team", "red")
    updated = lago.customers.create(Customer(external_id="acme", timezone="Asia/Tokyo"))
    assert pick(updated, "lago_id", "name", "applicable_timezone") == (created.lago_id, "Acme", "Asia/Tokyo")
    assert lago.customers.find("acme").shipping_address.city == "Lyon"
    assert column(lago.customers.find_all(), "external_id") == ["acme"]
    assert lago.customers.destroy("acme").lago_id == created.lago_id
    with refused(404, code="customer_not_found"):
        lago.customers.find("acme")


def test_subscriptions(lago, sandbox):
    created = subscribe(lago)
    assert pick(created, "status", "current_billing_period_ending_at") == ("active", "2025-04-30T23:59:59Z")
    assert lago.subscriptions.update(Subscription(name="Head office"), "main").name == "Head office"
    assert pick(lago.subscriptions.find("main"), "lago_id", "name") == (created.lago_id, "Head office")
    assert column(children(sandbox, lago.customer_subscriptions, "acme"), "external_id") == ["main"]

    sandbox.move_to("2025-04-10")
    ended = lago.subscriptions.destroy("main", {"on_termination_invoice": "skip"})
    assert pick(ended, "status", "terminated_at") == ("terminated", "2025-04-10T12:00:00Z")
    assert column(lago.subscriptions.find_all(), "external_id") == []
    assert column(lago.subscriptions.find_all({"status[]": ["pending", "terminated"]}), "external_id") == ["main"]
    assert column(lago.invoices.find_all(), "number") == []


def test_overridden_charges_are_billed(lago, sandbox):
    subscribe(lago)
    lago.subscription_charges.update("main", "storage", Charge(properties={"amount": "1"}))
    lago.subscription_fixed_charges.update("main", "seat", FixedCharge(units=5, apply_units_immediately=True))
    assert lago.subscription_charges.find("main", "storage").properties == {"amount": "1"}
    assert lago.subscription_fixed_charges.find("main", "seat").units == 5
    assert column(children(sandbox, lago.subscription_charges, "main"), "properties") == [{"amount": "1"}]
    assert column(children(sandbox, lago.subscription_fixed_charges, "main"), "units") == [5]
    assert lago.plan_charges.find("startup", "storage").properties == {"amount": "2"}
    assert bill_april(lago, sandbox).total_amount_cents == 10000 + 1000 + 5000


def test_a_subscriptions_own_filter_prices_its_usage(lago):
    subscribe(lago)
    lago.events.create(storage_event("first", 10, region="eu"))
    charge = ("main", "storage")
    europe = ChargeFilter(values={"region": ["eu"]}, properties={"amount": "3"})
    filter_id = lago.subscriptions.create_charge_filter(*charge, europe).lago_id
    lago.subscriptions.update_charge_filter(*charge, filter_id, ChargeFilter(properties={"amount": "4"}))
    assert lago.subscriptions.find_charge_filter(*charge, filter_id).properties == {"amount": "4"}
    assert column(lago.subscriptions.find_all_charge_filters(*charge), "lago_id") == [filter_id]
    assert lago.customers.current_usage("acme", "main").amount_cents == 4000
    assert lago.subscriptions.destroy_charge_filter(*charge, filter_id).lago_id == filter_id
    assert lago.customers.current_usage("acme", "main").amount_cents == 2000


def test_alerts(lago):
    subscribe(lago)
    alerts = AlertsList(
        alerts=[
            {"alert_type": "current_usage_amount", "code": "spend", "thresholds": [{"value": "1000"}]},
            {
                "alert_type": "billable_metric_current_usage_units",
                "code": "volume",
                "billable_metric_code": "storage",
                "thresholds": [{"value": "50", "recurring": True}],
            },
        ]
    )
    spend, volume = lago.subscriptions.create_alerts("main", alerts)["alerts"]
    assert pick(spend.thresholds.__root__[0], "value", "recurring") == ("1000.0", False)
    assert (volume.external_subscription_id, volume.billable_metric.code) == ("main", "storage")
    with refused(422):
        lago.subscriptions.create_alerts("main", alerts)
    lago.subscriptions.delete_alerts("main")
    assert column(lago.subscriptions.create_alerts("main", alerts), "code") == ["spend", "volume"]
