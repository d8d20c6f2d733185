"""Manual payments, receipts, payment requests, and collection through a stand-in for Stripe."""

from lago_python_client.models import Payment, PaymentMethod, PaymentRequest, Wallet

from stories import children, column, create_customer, invoice_setup, pick, refused, unreadable


def create_stripe_customer(lago, sandbox, stripe_id):
    sandbox.connect_stripe()
    create_customer(lago, billing_configuration={"payment_provider": "stripe", "provider_customer_id": stripe_id})
    sandbox.settle()


def test_a_manual_payment_lowers_what_is_due_and_gets_a_receipt(lago, sandbox):
    create_customer(lago)
    invoice = invoice_setup(lago)
    payment = lago.payments.create(Payment(invoice_id=invoice.lago_id, amount_cents=2000, reference="wire"))
    assert pick(payment, "type", "payment_status", "invoice_numbers") == ("manual", "succeeded", [invoice.number])
    assert lago.payments.find(payment.lago_id) == payment
    assert column(lago.payments.find_all({"invoice_id": invoice.lago_id}), "amount_cents") == [2000]
    assert column(children(sandbox, lago.customer_payments, "acme"), "reference") == ["wire"]
    assert lago.invoices.find(invoice.lago_id).total_due_amount_cents == 3000
    sandbox.settle()
    (receipt,) = lago.payment_receipts.find_all({"invoice_id": invoice.lago_id})["payment_receipts"]
    assert receipt.number.endswith("-RCPT-000001")
    assert lago.payment_receipts.find(receipt.lago_id).payment == payment


def test_payment_is_requested_for_an_overdue_invoice(lago, sandbox):
    create_customer(lago)
    invoice = invoice_setup(lago)
    request = PaymentRequest(external_customer_id="acme", email="ap@acme.test", lago_invoice_ids=[invoice.lago_id])
    with refused(405, code="invoices_not_overdue"):
        lago.payment_requests.create(request)
    sandbox.move_to("2025-04-03")
    created = lago.payment_requests.create(request)
    assert pick(created, "amount_cents", "payment_status") == (5000, "pending")
    assert lago.payment_requests.find(created.lago_id).invoices.__root__[0].number == invoice.number
    assert column(lago.payment_requests.find_all(), "lago_id") == [created.lago_id]
    assert column(children(sandbox, lago.customer_payment_requests, "acme"), "email") == ["ap@acme.test"]


def test_a_customer_without_a_card_gets_links(lago, sandbox):
    create_stripe_customer(lago, sandbox, "cus_new")
    assert lago.customers.checkout_url("acme") == "https://checkout.invalid/cus_new/setup"
    assert lago.invoices.payment_url(invoice_setup(lago).lago_id) == "https://checkout.invalid/cus_new/5000"
    wallet = lago.wallets.create(Wallet(external_customer_id="acme", currency="EUR", rate_amount="2", paid_credits="4"))
    sandbox.settle()
    (purchase,) = column(lago.wallet_transactions.find_all(wallet.lago_id), "lago_id")
    assert lago.wallet_transactions.payment_url(purchase) == "https://checkout.invalid/cus_new/800"


def test_payment_methods(lago, sandbox):
    create_stripe_customer(lago, sandbox, "cus_card")
    sandbox.add_card_at_stripe("pm_amex")
    amex, visa = children(sandbox, lago.customer_payment_methods, "acme")["payment_methods"]
    assert pick(visa, "provider_method_id", "is_default") == ("pm_visa", False)
    assert lago.customer_payment_methods.set_as_default("acme", visa.lago_id).is_default
    assert lago.customer_payment_methods.destroy("acme", amex.lago_id).provider_method_id == "pm_amex"
    assert column(children(sandbox, lago.customer_payment_methods, "acme"), "provider_method_id") == ["pm_visa"]


def test_a_payment_is_retried_once_there_is_a_card(lago, sandbox):
    create_customer(lago)
    invoice = invoice_setup(lago)
    sandbox.settle()
    create_stripe_customer(lago, sandbox, "cus_card")
    assert lago.invoices.find(invoice.lago_id).payment_status == "pending"
    lago.invoices.retry_payment(invoice.lago_id, PaymentMethod(payment_method_type="provider"))
    sandbox.settle()
    assert pick(lago.invoices.find(invoice.lago_id), "payment_status", "total_due_amount_cents") == ("succeeded", 0)
    with unreadable("reference"):
        lago.payments.find_all()
