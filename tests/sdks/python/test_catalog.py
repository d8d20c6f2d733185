"""The organization, billing entities, taxes, add-ons and metrics."""

from lago_python_client.client import Client
from lago_python_client.models import (
    AddOn,
    BillableMetric,
    BillableMetricEvaluateExpression,
    BillingEntity,
    BillingEntityUpdate,
    Organization,
    Tax,
)

from stories import column, create_add_on, create_metric, pick, refused


def test_errors_reach_the_client_in_lagos_envelope(lago, url):
    with refused(401, error="Unauthorized"):
        Client(api_key="wrong", api_url=url).taxes.find_all()
    with refused(422, code="validation_errors", error_details={"name": ["value_is_mandatory"]}):
        lago.taxes.create(Tax(code="vat", rate=20))


def test_the_organization_is_updated(lago):
    organization = lago.organizations.update(
        Organization(default_currency="EUR", timezone="Europe/Paris", billing_configuration={"invoice_footer": "Merci"})
    )
    assert pick(organization, "name", "timezone") == ("Hooli", "Europe/Paris")
    assert organization.billing_configuration.invoice_footer == "Merci"


def test_billing_entities(lago):
    created = lago.billing_entities.create(BillingEntity(code="fr", name="Hooli France", default_currency="EUR"))
    assert pick(created, "code", "default_currency", "is_default") == ("fr", "EUR", False)
    lago.taxes.create(Tax(name="VAT", code="vat", rate=20))
    updated = lago.billing_entities.update(BillingEntityUpdate(name="Hooli SAS", tax_codes=["vat"]), "fr")
    assert [tax.code for tax in updated.taxes.__root__] == ["vat"]
    assert pick(lago.billing_entities.find("fr"), "name", "default_currency") == ("Hooli SAS", "EUR")
    assert column(lago.billing_entities.find_all(), "code") == ["hooli", "fr"]


def test_taxes(lago):
    created = lago.taxes.create(Tax(name="VAT", code="vat", rate=20))
    assert pick(lago.taxes.update(Tax(rate=5.5), "vat"), "name", "rate") == ("VAT", 5.5)
    assert pick(lago.taxes.find("vat"), "lago_id", "rate") == (created.lago_id, 5.5)
    assert column(lago.taxes.find_all(), "code") == ["vat"]
    assert lago.taxes.destroy("vat").lago_id == created.lago_id
    with refused(404, code="tax_not_found"):
        lago.taxes.find("vat")


def test_add_ons(lago):
    created = create_add_on(lago)
    assert pick(lago.add_ons.update(AddOn(amount_cents=6000), "setup"), "name", "amount_cents") == ("Setup", 6000)
    assert pick(lago.add_ons.find("setup"), "lago_id", "amount_cents") == (created.lago_id, 6000)
    assert lago.add_ons.destroy("setup").lago_id == created.lago_id
    assert column(lago.add_ons.find_all(), "code") == []


def test_lists_come_in_pages(lago):
    for code in ("a", "b", "c"):
        create_add_on(lago, code)
    page = lago.add_ons.find_all({"per_page": 2, "page": 2})
    assert column(page, "code") == ["a"]
    assert page["meta"] == {"current_page": 2, "next_page": None, "prev_page": 1, "total_pages": 2, "total_count": 3}


def test_metrics(lago):
    created = create_metric(lago)
    assert created.filters.__root__[0].values == ["eu", "us"]
    updated = lago.billable_metrics.update(BillableMetric(rounding_function="ceil"), "storage")
    assert pick(updated, "field_name", "rounding_function") == ("gb", "ceil")
    assert lago.billable_metrics.find("storage") == updated
    assert column(lago.billable_metrics.find_all(), "code") == ["storage"]
    assert lago.billable_metrics.destroy("storage").lago_id == created.lago_id
    with refused(404, code="billable_metric_not_found"):
        lago.billable_metrics.find("storage")


def test_evaluating_an_expression_is_refused_because_the_client_sends_no_body(lago):
    trial = BillableMetricEvaluateExpression(
        expression="round(event.properties.gb * 2)", event={"code": "storage", "properties": {"gb": "1.3"}}
    )
    with refused(422, error_details={"expression": ["value_is_mandatory"]}):
        lago.billable_metrics.evaluate_expression(trial)
