"""Events, and usage present, projected, past and lifetime."""

from lago_python_client.models import BatchEvent, Fee

from stories import bill_april, column, pick, refused, storage_event, subscribe, unreadable


def test_events(lago, sandbox):
    subscribe(lago)
    sandbox.move_to("2025-04-10")
    dated = storage_event("first", 1).copy(update={"timestamp": 1743552000})
    assert lago.events.create(dated).timestamp == "2025-04-02T00:00:00.000Z"
    lago.events.batch_create(BatchEvent(events=[storage_event("second", 2), storage_event("third", "0.5")]))
    assert pick(lago.events.find("third"), "timestamp", "properties") == ("2025-04-10T12:00:00.000Z", {"gb": "0.5"})
    with refused(422, error_details={"transaction_id": ["value_already_exist"]}):
        lago.events.create(dated)
    assert lago.customers.current_usage("acme", "main").amount_cents == 700


def test_usage_is_split_by_filter(lago):
    subscribe(lago, filters=[{"values": {"region": ["eu"]}, "properties": {"amount": "3"}}])
    lago.events.create(storage_event("first", 10, region="eu"))
    lago.events.create(storage_event("second", 1, region="us"))
    (charge,) = lago.customers.current_usage("acme", "main", apply_taxes="false", charge_code="storage").charges_usage
    assert [pick(part, "values", "amount_cents") for part in charge.filters] == [
        ({"region": ["eu"]}, 3000),
        (None, 200),
    ]


def test_projected_usage_is_readable_but_for_its_total(lago, sandbox):
    subscribe(lago)
    lago.events.create(storage_event("first", 10))
    sandbox.move_to("2025-04-10")
    with unreadable("projected_amount_cents"):
        lago.customers.projected_usage("acme", "main")


def test_past_and_lifetime_usage(lago, sandbox):
    subscribe(lago)
    bill_april(lago, sandbox)
    lago.events.create(storage_event("may", 1))
    sandbox.settle()
    (april,) = lago.customers.past_usage("acme", "main")["usage_periods"]
    assert (april.from_datetime, april.charges_usage[0].amount_cents) == ("2025-04-01T00:00:00Z", 2000)
    assert lago.subscriptions.update_lifetime_usage("main", 700).external_historical_usage_amount_cents == 700
    lifetime = lago.subscriptions.lifetime_usage("main")
    assert pick(lifetime, "invoiced_usage_amount_cents", "current_usage_amount_cents") == (2000, 200)


def test_an_event_paid_in_advance_makes_the_fee_that_was_estimated(lago, sandbox):
    subscribe(lago, pay_in_advance=True, invoiceable=False)
    assert column(lago.events.estimate_fees(storage_event("first", 3)), "amount_cents") == [600]
    lago.events.create(storage_event("first", 3))
    sandbox.settle()
    (fee,) = lago.fees.find_all({"external_subscription_id": "main"})["fees"]
    assert pick(fee, "amount_cents", "units", "payment_status") == (600, "3.0", "pending")
    assert lago.fees.update(Fee(payment_status="failed"), fee.lago_id).failed_at == sandbox.now
    assert lago.fees.find(fee.lago_id).payment_status == "failed"
    assert lago.fees.destroy(fee.lago_id).lago_id == fee.lago_id
    with refused(404, code="fee_not_found"):
        lago.fees.find(fee.lago_id)
