"""Invoices and credit notes."""

import pytest
from lago_python_client.models import CreditNoteEstimate, CreditNoteUpdate, Invoice, InvoicePreview, Payment, Tax

from stories import (
    bill_april,
    check_metadata_of,
    children,
    column,
    create_customer,
    create_plan,
    credit,
    invoice_setup,
    pick,
    refused,
    storage_event,
    subscribe,
    unreadable,
)


@pytest.fixture
def invoice(lago):
    """50.00 and 20% of tax."""
    lago.taxes.create(Tax(name="VAT", code="vat", rate=20))
    create_customer(lago, tax_codes=["vat"])
    return invoice_setup(lago)


def test_a_period_is_invoiced(lago, sandbox):
    subscribe(lago)
    invoice = bill_april(lago, sandbox)
    assert pick(invoice, "status", "issuing_date", "total_amount_cents") == ("finalized", "2025-05-01", 14000)
    fees = {fee.item.type: fee.amount_cents for fee in invoice.fees.__root__}
    assert fees == {"subscription": 10000, "charge": 2000, "fixed_charge": 2000}
    assert invoice.billing_periods.__root__[0].charges_to_datetime == "2025-04-30T23:59:59Z"
    assert column(children(sandbox, lago.customer_invoices, "acme"), "number") == [invoice.number]


def test_a_draft_takes_late_events_until_it_is_finalized(lago, sandbox):
    create_customer(lago, billing_configuration={"invoice_grace_period": 3})
    subscribe(lago)
    draft = bill_april(lago, sandbox)
    assert pick(draft, "status", "total_amount_cents") == ("draft", 14000)
    lago.events.create(storage_event("late", 5).copy(update={"timestamp": 1743552000}))
    assert pick(lago.invoices.refresh(draft.lago_id), "status", "total_amount_cents") == ("draft", 15000)
    assert pick(lago.invoices.finalize(draft.lago_id), "status", "sequential_id") == ("finalized", 1)


def test_a_preview_is_readable_but_for_its_null_id(lago):
    create_plan(lago)
    create_customer(lago)
    preview = InvoicePreview(customer={"external_id": "acme"}, plan_code="startup")
    with unreadable("lago_id"):
        lago.invoices.preview(preview)


def test_a_one_off_invoice_is_taxed_and_updated(lago, invoice):
    assert pick(invoice, "invoice_type", "taxes_amount_cents", "total_amount_cents") == ("one_off", 1000, 6000)
    change = Invoice(payment_status="succeeded", metadata=[{"key": "order", "value": "42"}])
    updated = lago.invoices.update(change, invoice.lago_id)
    assert (updated.payment_status, updated.metadata.__root__[0].value) == ("succeeded", "42")
    assert column(lago.invoices.find_all({"payment_status": "pending"}), "number") == []


def test_only_a_failed_invoice_could_be_retried(lago, invoice):
    with refused(405, code="invalid_status"):
        lago.invoices.retry(invoice.lago_id)


def test_a_dispute_is_lost(lago, sandbox, invoice):
    assert lago.invoices.lose_dispute(invoice.lago_id).payment_dispute_lost_at == sandbox.now


def test_an_invoice_is_voided(lago, invoice):
    assert pick(lago.invoices.void(invoice.lago_id), "status", "total_due_amount_cents") == ("voided", 0)


def test_an_invoice_is_voided_with_a_credit_note(lago, sandbox, invoice):
    voided = lago.invoices.void_invoice(invoice.lago_id, {"generate_credit_note": True, "credit_amount": 6000})
    assert voided.status == "voided"
    assert column(children(sandbox, lago.customer_credit_notes, "acme"), "balance_amount_cents") == [6000]


def test_a_credit_note_gives_what_was_estimated(lago, invoice):
    items = [{"fee_id": invoice.fees.__root__[0].lago_id, "amount_cents": 1000}]
    estimate = lago.credit_notes.estimate(CreditNoteEstimate(invoice_id=invoice.lago_id, items=items))
    assert pick(estimate, "max_creditable_amount_cents", "max_refundable_amount_cents") == (1200, 0)
    assert estimate.max_offsettable_amount_cents == 1200
    note = credit(lago, invoice, 1000, credit_amount_cents=1200)
    assert pick(note, "number", "balance_amount_cents") == (f"{invoice.number}-CN001", 1200)
    assert lago.credit_notes.find(note.lago_id).items.__root__[0].amount_cents == 1000
    assert column(lago.credit_notes.find_all(), "lago_id") == [note.lago_id]
    check_metadata_of(lago.credit_notes, note.lago_id)
    assert pick(lago.credit_notes.void(note.lago_id), "credit_status", "balance_amount_cents") == ("voided", 0)


def test_a_refund_is_marked_as_made(lago, invoice):
    lago.payments.create(Payment(invoice_id=invoice.lago_id, amount_cents=6000, reference="wire"))
    items = [{"fee_id": invoice.fees.__root__[0].lago_id, "amount_cents": 1000}]
    estimate = lago.credit_notes.estimate(CreditNoteEstimate(invoice_id=invoice.lago_id, items=items))
    assert pick(estimate, "max_refundable_amount_cents", "max_offsettable_amount_cents") == (1200, 0)
    note = credit(lago, invoice, 1000, refund_amount_cents=1200)
    assert note.refund_status == "pending"
    updated = lago.credit_notes.update(CreditNoteUpdate(refund_status="succeeded"), note.lago_id)
    assert updated.refund_status == "succeeded"
