"""Wallets, by id and under their customer, with their transactions and alerts."""

import pytest
from lago_python_client.models import Alert, AlertsList, Invoice, Wallet, WalletTransaction

from stories import (
    bill_april,
    check_metadata,
    check_metadata_of,
    children,
    column,
    create_customer,
    pick,
    refused,
    subscribe,
)

PREPAID = Wallet(external_customer_id="acme", code="prepaid", currency="EUR", rate_amount="2", granted_credits="10")


@pytest.fixture
def wallet(lago, sandbox):
    """10 credits, worth 20.00."""
    create_customer(lago)
    wallet = lago.wallets.create(PREPAID)
    sandbox.settle()
    return wallet


def test_wallets(lago, sandbox, wallet):
    assert pick(lago.wallets.find(wallet.lago_id), "credits_balance", "balance_cents") == ("10.0", 2000)
    monthly = {"trigger": "interval", "interval": "monthly", "granted_credits": "5"}
    updated = lago.wallets.update(Wallet(name="Prepaid", recurring_transaction_rules=[monthly]), wallet.lago_id)
    assert pick(updated.recurring_transaction_rules.__root__[0], "interval", "granted_credits") == ("monthly", "5.0")
    assert column(lago.wallets.find_all({"external_customer_id": "acme"}), "name") == ["Prepaid"]
    check_metadata_of(lago.wallets, wallet.lago_id)
    assert lago.wallets.destroy(wallet.lago_id).status == "terminated"
    assert column(children(sandbox, lago.customer_wallets, "acme"), "status") == ["terminated"]


def test_wallets_under_their_customer(lago, sandbox):
    create_customer(lago)
    wallets = lago.customers.wallets
    created = wallets.create("acme", PREPAID.copy(update={"external_customer_id": None}))
    sandbox.settle()
    assert wallets.update("acme", "prepaid", Wallet(priority=7)).priority == 7
    assert pick(wallets.find("acme", "prepaid"), "lago_id", "balance_cents") == (created.lago_id, 2000)
    assert column(wallets.find_all("acme"), "code") == ["prepaid"]
    metadata = wallets.metadata
    check_metadata(metadata.replace, metadata.merge, metadata.delete_key, metadata.delete_all, "acme", "prepaid")
    assert wallets.destroy("acme", "prepaid").status == "terminated"


def test_bought_credits_arrive_once_their_invoice_is_paid(lago, sandbox, wallet):
    bought = lago.wallet_transactions.create(WalletTransaction(wallet_id=wallet.lago_id, paid_credits="5"))
    assert [pick(item, "status", "amount") for item in bought["wallet_transactions"]] == [("pending", "10.0")]
    sandbox.settle()
    (pending,) = lago.wallet_transactions.find_all(wallet.lago_id, {"status": "pending"})["wallet_transactions"]
    lago.invoices.update(Invoice(payment_status="succeeded"), pending.lago_invoice_id)
    sandbox.settle()
    assert lago.wallets.find(wallet.lago_id).credits_balance == "15.0"


def test_credits_are_traced_from_their_grant_to_the_invoice(lago, sandbox, wallet):
    subscribe(lago)
    assert pick(bill_april(lago, sandbox), "prepaid_credit_amount_cents", "total_amount_cents") == (2000, 12000)
    spent, granted = lago.wallet_transactions.find_all(wallet.lago_id)["wallet_transactions"]
    (consumption,) = lago.wallet_transactions.consumptions(granted.lago_id)["wallet_transaction_consumptions"]
    assert (consumption.amount_cents, consumption.wallet_transaction.lago_id) == (2000, spent.lago_id)
    (funding,) = lago.wallet_transactions.fundings(spent.lago_id)["wallet_transaction_fundings"]
    assert (funding.credit_amount, funding.wallet_transaction.lago_id) == ("10.0", granted.lago_id)


@pytest.mark.usefixtures("wallet")
def test_alerts(lago):
    alerts, owner = lago.customers.wallets.alerts, ("acme", "prepaid")
    low = alerts.create(*owner, Alert(alert_type="wallet_balance_amount", code="low", thresholds=[{"value": "500"}]))
    assert pick(low, "wallet_code", "direction", "previous_value") == ("prepaid", "decreasing", "2000.0")
    assert alerts.update(*owner, "low", Alert(name="Running low")).name == "Running low"
    assert alerts.find(*owner, "low").thresholds.__root__[0].value == "500.0"
    empty = Alert(alert_type="wallet_credits_balance", code="empty", thresholds=[{"value": "0"}])
    assert column(alerts.create_batch(*owner, AlertsList(alerts=[empty])), "code") == ["empty"]
    assert alerts.destroy(*owner, "low").lago_id == low.lago_id
    assert column(alerts.find_all(*owner), "code") == ["empty"]
    alerts.destroy_all(*owner)
    with refused(404, code="alert_not_found"):
        alerts.find(*owner, "empty")
