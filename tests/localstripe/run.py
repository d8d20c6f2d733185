"""Takes a customer from a saved card to a refund, against localstripe, an independent imitation of Stripe.

Usage: python tests/localstripe/run.py PATH_OF_BILLHOOK

Starts localstripe and a Billhook with a private Postgres, both on loopback, and stops them at the end.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

API_KEY = "key-for-localstripe-test"
STRIPE_KEY = "sk_test_local"
SIGNING_SECRET = "whsec_local"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Api:
    def __init__(self, url, key, encode):
        self.url, self.key, self.encode = url, key, encode

    def __call__(self, path, body=None, status=200):
        """A POST if there is a body, else a GET."""
        data = None if body is None else self.encode(body).encode()
        request = urllib.request.Request(self.url + path, data, {"Authorization": f"Bearer {self.key}"})
        try:
            response = HTTP.open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            text = response.read()
        assert response.status == status, f"{path} answered {response.status}: {text}"
        return json.loads(text or "null")


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process.stdout
        finally:
            process.terminate()


@contextlib.contextmanager
def billhook_at(binary, stripe_url):
    with tempfile.TemporaryDirectory() as directory:
        # Under root, Postgres runs as another user, who must reach its data.
        Path(directory).chmod(0o755)
        settings = {
            "PATH": os.environ["PATH"],
            "BILLHOOK_DATA_DIR": f"{directory}/data",
            "BILLHOOK_LISTEN": "127.0.0.1:0",
            "BILLHOOK_LOG": "warn",
            "BILLHOOK_STRIPE_URL": stripe_url,
            "LAGO_ORG_API_KEY": API_KEY,
        }
        with running([binary], env=settings) as lines:
            url = next(line.split()[-1] for line in lines if line.startswith("Billhook is listening on"))
            yield Api(f"{url}/api/v1", API_KEY, json.dumps)


def eventually(what, look):
    for _ in range(600):
        if found := look():
            print(f"ok: {what}")
            return found
        time.sleep(0.1)
    raise AssertionError(f"never happened: {what}")


def connect(billhook, stripe):
    provider = {"code": "stripe", "name": "Stripe", "secret_key": STRIPE_KEY, "webhook_secret": SIGNING_SECRET}
    url = billhook("/payment_providers", {"payment_provider": provider})["payment_provider"]["webhook_url"]
    stripe("/_config/webhooks/billhook", {"url": url, "secret": SIGNING_SECRET})
    plan = {"name": "Pro", "code": "pro", "interval": "monthly", "amount_cents": 4900, "amount_currency": "USD"}
    billhook("/plans", {"plan": plan | {"pay_in_advance": True}})


def add_customer(billhook, stripe, external_id, card_number):
    link = {"payment_provider": "stripe", "sync_with_provider": True, "sync": True}
    customer = {"external_id": external_id, "name": "Müller & Co", "billing_configuration": link}
    account = billhook("/customers", {"customer": customer})["customer"]["billing_configuration"]
    account_id = account["provider_customer_id"]
    assert stripe(f"/v1/customers/{account_id}")["name"] == "Müller & Co"

    card = {"card[number]": card_number, "card[exp_month]": 12, "card[exp_year]": 2099, "card[cvc]": "123"}
    method_id = stripe("/v1/payment_methods", card | {"type": "card"})["id"]
    stripe(f"/v1/payment_methods/{method_id}/attach", {"customer": account_id})
    stripe(f"/v1/customers/{account_id}", {"invoice_settings[default_payment_method]": method_id})
    methods = f"/customers/{external_id}/payment_methods"
    eventually("a signed event brings the card", lambda: billhook(methods)["payment_methods"])


def subscribe(billhook, external_id, status):
    subscription = {"external_customer_id": external_id, "external_id": external_id, "plan_code": "pro"}
    body = {
        "subscription": subscription | {"billing_time": "anniversary"},
        "authorization": {"amount_cents": 150, "amount_currency": "USD"},
    }
    return billhook("/subscriptions", body, status)


def pay_and_refund(billhook, stripe):
    add_customer(billhook, stripe, "good", "4242424242424242")
    hold = subscribe(billhook, "good", 200)["authorization"]
    assert hold["status"] == "requires_capture", hold
    eventually("the hold is released", lambda: stripe(f"/v1/payment_intents/{hold['id']}")["status"] == "canceled")

    [paid] = eventually("the invoice is paid", lambda: billhook("/invoices?payment_status=succeeded")["invoices"])
    intents = stripe("/v1/payment_intents")["data"]
    assert [intent["amount"] for intent in intents if intent["status"] == "succeeded"] == [4900], intents

    [fee] = billhook(f"/invoices/{paid['lago_id']}")["invoice"]["fees"]
    items = [{"fee_id": fee["lago_id"], "amount_cents": 1900}]
    note = {"invoice_id": paid["lago_id"], "reason": "order_change", "refund_amount_cents": 1900, "items": items}
    billhook("/credit_notes", {"credit_note": note})
    eventually("the refund succeeds", lambda: billhook("/credit_notes?refund_status=succeeded")["credit_notes"])
    assert [refund["amount"] for refund in stripe("/v1/refunds")["data"]] == [1900]


def decline(billhook, stripe):
    add_customer(billhook, stripe, "bad", "4000000000000341")
    assert subscribe(billhook, "bad", 422)["code"] == "provider_error"
    assert billhook("/subscriptions?external_customer_id=bad")["subscriptions"] == []
    print("ok: a declined card creates nothing")


def main(binary):
    with running([sys.executable, str(Path(__file__).with_name("serve.py"))]) as lines:
        stripe = Api(f"http://127.0.0.1:{int(next(lines))}", STRIPE_KEY, urllib.parse.urlencode)
        with billhook_at(binary, stripe.url) as billhook:
            connect(billhook, stripe)
            pay_and_refund(billhook, stripe)
            decline(billhook, stripe)
            assert [payment["amount_cents"] for payment in billhook("/payments")["payments"]] == [4900]


if __name__ == "__main__":
    main(*sys.argv[1:])
