"""From an empty data directory to usage at a negotiated price, which a restart keeps."""

import pytest
from lago_python_client.client import Client
from lago_python_client.models import BillableMetric, Charge, Event, Plan, Subscription
from lago_python_client.models.charge import ChargeOverrides
from lago_python_client.models.plan import PlanOverrides

import servers

SERVER = "python-story"


def start():
    url, key = servers.start(SERVER)
    return Client(api_key=key, api_url=url)


@pytest.fixture(autouse=True)
def _stop_server():
    yield
    servers.stop(SERVER)


def store(lago, transaction_id, gigabytes):
    lago.events.create(
        Event(
            transaction_id=transaction_id,
            external_subscription_id="acme-main",
            code="storage",
            properties={"gb": gigabytes},
        )
    )


def usage(lago):
    current = lago.customers.current_usage("acme", "acme-main")
    (charge,) = current.charges_usage
    return charge.units, charge.events_count, current.amount_cents


def test_usage_is_priced_by_the_overridden_charge_before_and_after_a_restart():
    lago = start()
    metric = lago.billable_metrics.create(
        BillableMetric(name="Storage", code="storage", aggregation_type="sum_agg", field_name="gb")
    )
    list_price = Charge(billable_metric_id=metric.lago_id, charge_model="standard", properties={"amount": "2"})
    plan = lago.plans.create(
        Plan(
            name="Startup",
            code="startup",
            interval="monthly",
            amount_cents=10000,
            amount_currency="EUR",
            pay_in_advance=False,
            charges=[list_price],
        )
    )
    negotiated = ChargeOverrides(id=plan.charges.__root__[0].lago_id, properties={"amount": "1.5"})
    subscription = lago.subscriptions.create(
        Subscription(
            external_customer_id="acme",
            external_id="acme-main",
            plan_code="startup",
            billing_time="anniversary",
            plan_overrides=PlanOverrides(amount_cents=8000, charges=[negotiated]),
        )
    )
    store(lago, "first", 10)
    store(lago, "second", "2.5")
    assert usage(lago) == ("12.5", 2, 1875)

    servers.stop(SERVER)
    lago = start()

    assert lago.billable_metrics.find("storage") == metric
    kept_plan = lago.plans.find("startup")
    assert (kept_plan.amount_cents, kept_plan.charges.__root__[0].properties) == (10000, {"amount": "2"})
    kept = lago.subscriptions.find("acme-main")
    assert (kept.lago_id, kept.status, int(kept.plan_amount_cents)) == (subscription.lago_id, "active", 8000)
    assert lago.events.find("first").properties == {"gb": 10}
    assert usage(lago) == ("12.5", 2, 1875)
    store(lago, "third", 1)
    assert usage(lago) == ("13.5", 3, 2025)
