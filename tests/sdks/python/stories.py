"""The steps and checks that many tests share. The customer is `acme`, and all money is in euros."""

from contextlib import contextmanager

import pytest
from lago_python_client.exceptions import LagoApiError
from lago_python_client.models import (
    AddOn,
    BillableMetric,
    Charge,
    CreditNote,
    Customer,
    Event,
    FixedCharge,
    OneOffInvoice,
    Plan,
    Subscription,
)
from lago_python_client.services.response import prepare_index_response
from pydantic.v1 import ValidationError


def create_customer(lago, **fields):
    return lago.customers.create(Customer(external_id="acme", name="Acme", currency="EUR", **fields))


def create_metric(lago):
    regions = [{"key": "region", "values": ["eu", "us"]}]
    return lago.billable_metrics.create(
        BillableMetric(name="Storage", code="storage", aggregation_type="sum_agg", field_name="gb", filters=regions)
    )


def create_add_on(lago, code="setup"):
    return lago.add_ons.create(AddOn(name=code.title(), code=code, amount_cents=5000, amount_currency="EUR"))


def create_plan(lago, **charge_fields):
    """100.00 a month in arrears, 2.00 a gigabyte, and two seats at 10.00."""
    storage = Charge(
        billable_metric_id=create_metric(lago).lago_id,
        charge_model="standard",
        properties={"amount": "2"},
        **charge_fields,
    )
    seats = FixedCharge(
        add_on_id=create_add_on(lago, "seat").lago_id,
        # The client cannot read a fixed charge without this name, which is null by default, as in Lago.
        invoice_display_name="Seats",
        charge_model="standard",
        units=2,
        properties={"amount": "10"},
    )
    return lago.plans.create(
        Plan(
            name="Startup",
            code="startup",
            interval="monthly",
            amount_cents=10000,
            amount_currency="EUR",
            pay_in_advance=False,
            charges=[storage],
            fixed_charges=[seats],
        )
    )


def subscribe(lago, **charge_fields):
    create_plan(lago, **charge_fields)
    return lago.subscriptions.create(Subscription(external_customer_id="acme", external_id="main", plan_code="startup"))


def storage_event(transaction_id, gigabytes, **properties):
    return Event(
        transaction_id=transaction_id,
        external_subscription_id="main",
        code="storage",
        properties={"gb": gigabytes, **properties},
    )


def bill_april(lago, sandbox):
    """With 10 gigabytes: an invoice of 140.00 before any credit."""
    lago.events.create(storage_event("april", 10))
    sandbox.move_to("2025-05-01")
    return lago.invoices.find(lago.invoices.find_all({"invoice_type": "subscription"})["invoices"][0].lago_id)


def invoice_setup(lago):
    """A one-off invoice of 50.00 before tax."""
    create_add_on(lago)
    return lago.invoices.create(OneOffInvoice(external_customer_id="acme", fees=[{"add_on_code": "setup"}]))


class FullCreditNote(CreditNote):
    """The client's own model lacks the invoice and the amounts, which Lago requires too."""

    invoice_id: str
    credit_amount_cents: int = 0
    refund_amount_cents: int = 0


def credit(lago, invoice, fee_cents, **amounts):
    items = [{"fee_id": invoice.fees.__root__[0].lago_id, "amount_cents": fee_cents}]
    return lago.credit_notes.create(FullCreditNote(invoice_id=invoice.lago_id, items=items, **amounts))


def pick(model, *names):
    return tuple(getattr(model, name) for name in names)


def column(page, name):
    """One field of every item of a list answer."""
    (items,) = (value for key, value in page.items() if key != "meta")
    return [getattr(item, name) for item in items]


def children(sandbox, resource, parent):
    """The client sends no API key when it lists under a parent, so its request is refused here as it is by Lago.

    The same request is then made with the key, and read with the client's model.
    """
    with pytest.raises(LagoApiError) as caught:
        resource.find_all(parent)
    assert caught.value.status_code == 401
    page = sandbox.call("GET", caught.value.url.removeprefix(sandbox.url))
    return prepare_index_response(resource.API_RESOURCE, resource.RESPONSE_MODEL, page)


@contextmanager
def refused(status, **body):
    with pytest.raises(LagoApiError) as caught:
        yield
    assert caught.value.status_code == status
    assert {key: caught.value.response.get(key) for key in body} == body


@contextmanager
def unreadable(field):
    """The client's model rejects this field in the form that Lago gives it, and accepts the rest of the answer."""
    with pytest.raises(ValidationError) as caught:
        yield
    assert [error["loc"] for error in caught.value.errors()] == [(field,)]


def check_metadata(replace, merge, delete_key, delete_all, *owner):
    assert replace(*owner, {"team": "red", "tier": "gold"}) == {"team": "red", "tier": "gold"}
    assert merge(*owner, {"team": "blue", "note": None}) == {"team": "blue", "tier": "gold", "note": None}
    assert delete_key(*owner, "tier") == {"team": "blue", "note": None}
    assert delete_all(*owner) is None


def check_metadata_of(resource, identifier):
    check_metadata(
        resource.replace_metadata,
        resource.merge_metadata,
        resource.delete_metadata_key,
        resource.delete_all_metadata,
        identifier,
    )
