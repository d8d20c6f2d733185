"""Analytics, logs, PDFs and the customer portal."""

import time

import httpx

from stories import (
    bill_april,
    create_add_on,
    create_customer,
    credit,
    invoice_setup,
    pick,
    subscribe,
)

MAY = "2025-05-01T00:00:00.000Z"


def test_analytics(lago, sandbox):
    subscribe(lago)
    bill_april(lago, sandbox)
    sandbox.move_to("2025-05-03")
    euros = {"currency": "EUR"}
    (collection,) = lago.invoice_collections.find_all(euros)["invoice_collections"]
    assert pick(collection, "month", "payment_status", "amount_cents") == (MAY, "pending", 14000)
    (invoiced,) = lago.invoiced_usages.find_all(euros)["invoiced_usages"]
    assert pick(invoiced, "code", "amount_cents") == ("storage", 2000)
    (usage,) = lago.usages.find_all({"time_granularity": "monthly"})["usages"]
    assert pick(usage, "start_of_period_dt", "units", "amount_cents") == ("2025-04-01", 10, 2000)
    (revenue,) = lago.gross_revenues.find_all(euros)["gross_revenues"]
    assert pick(revenue, "month", "amount_cents") == (MAY, 14000)
    assert sum(month.amount_cents or 0 for month in lago.mrrs.find_all(euros)["mrrs"]) > 0
    (overdue,) = lago.overdue_balances.find_all(euros)["overdue_balances"]
    assert pick(overdue, "month", "amount_cents") == (MAY, 14000)


def test_a_change_is_in_the_activity_log(lago):
    customer = create_customer(lago)
    (entry,) = lago.activity_logs.find_all({"activity_types[]": ["customer.created"]})["activity_logs"]
    assert pick(entry, "resource_id", "activity_source") == (customer.lago_id, "api")
    assert lago.activity_logs.find(entry.activity_id).activity_object["name"] == "Acme"


def test_a_request_is_in_the_api_log(lago):
    create_add_on(lago)
    # This log is written after the answer.
    for _ in range(300):
        if entries := lago.api_logs.find_all({"request_paths[]": ["/api/v1/add_ons"]})["api_logs"]:
            break
        time.sleep(0.1)
    (entry,) = entries
    assert pick(entry, "client", "http_method", "http_status") == ("Lago Python v1.50.0", "post", 200)
    assert lago.api_logs.find(entry.request_id).request_body["add_on"]["code"] == "setup"


def fetch(sandbox, url):
    assert url.startswith(f"{sandbox.url}/")
    return httpx.get(url, timeout=60).raise_for_status()


def test_invoices_and_credit_notes_download_as_pdfs(lago, sandbox):
    create_customer(lago)
    invoice = invoice_setup(lago)
    note = credit(lago, invoice, 1000, credit_amount_cents=1000)
    for document in (lago.invoices.download(invoice.lago_id), lago.credit_notes.download(note.lago_id)):
        assert fetch(sandbox, document.file_url).content.startswith(b"%PDF-")


def test_the_portal_shows_the_customers_invoices(lago, sandbox):
    create_customer(lago)
    invoice = invoice_setup(lago)
    assert invoice.number in fetch(sandbox, lago.customers.portal_url("acme")).text
