"""A tenant with a test clock, and the calls for which Lago's client has no method."""

import hmac
import json
import os
import time

import httpx

START = "2025-04-01T00:00:00Z"
STRIPE_SECRET = "whsec_sdk"


class Sandbox:
    def __init__(self, url):
        self.url, self.now, self.key = url, START, os.environ["SDK_ADMIN_KEY"]
        created = self.call("POST", "/admin/v1/organizations", organization={"name": "Hooli", "test_clock_at": START})
        self.id, self.key = created["organization"]["lago_id"], created["organization"]["api_key"]

    def call(self, method, path, **body):
        headers = {"Authorization": f"Bearer {self.key}"}
        response = httpx.request(method, self.url + path, headers=headers, json=body or None, timeout=60)
        assert response.status_code == 200, response.text
        return response.json()

    def move_to(self, day):
        self.now = f"{day}T12:00:00Z"
        self.settle()

    def settle(self):
        """Returns once the tenant's background work is done."""
        self.call("POST", "/api/v1/test_clock", test_clock={"now": self.now})

    def connect_stripe(self):
        connection = {"code": "stripe", "name": "Stripe", "secret_key": "sk_test_sdk", "webhook_secret": STRIPE_SECRET}
        self.call("POST", "/api/v1/payment_providers", payment_provider=connection)

    def add_card_at_stripe(self, method_id):
        data = {"object": {"payment_method": method_id}}
        now = int(time.time())
        event = json.dumps({"id": "evt_1", "type": "setup_intent.succeeded", "created": now, "data": data})
        tag = hmac.new(STRIPE_SECRET.encode(), f"{now}.{event}".encode(), "sha256").hexdigest()
        headers = {"Stripe-Signature": f"t={now},v1={tag}"}
        httpx.post(f"{self.url}/webhooks/stripe/{self.id}", content=event, headers=headers).raise_for_status()
        self.settle()
