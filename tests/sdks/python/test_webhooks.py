"""Webhook endpoints, and both signatures checked as Lago's guide tells its users to."""

import base64
import hmac
import json
import queue
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import jwt
import pytest
from lago_python_client.models import WebhookEndpoint

from stories import column, create_customer, pick, refused


class SignedEndpoint(WebhookEndpoint):
    """The client's own model cannot choose the signature."""

    signature_algo: str


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.received.put((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()


@pytest.fixture
def receiver():
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.url = queue.Queue(), f"http://127.0.0.1:{server.server_port}/hooks"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_endpoints(lago, receiver):
    created = lago.webhook_endpoints.create(WebhookEndpoint(webhook_url=receiver.url))
    moved = f"{receiver.url}/billing"
    updated = lago.webhook_endpoints.update(WebhookEndpoint(webhook_url=moved), created.lago_id)
    assert pick(updated, "webhook_url", "signature_algo") == (moved, "jwt")
    assert lago.webhook_endpoints.find(created.lago_id) == updated
    assert column(lago.webhook_endpoints.find_all(), "webhook_url") == [moved]
    assert lago.webhook_endpoints.destroy(created.lago_id).lago_id == created.lago_id
    with refused(404, code="webhook_endpoint_not_found"):
        lago.webhook_endpoints.find(created.lago_id)


def test_a_jwt_signature_verifies_with_the_public_key(lago, sandbox, receiver):
    lago.webhook_endpoints.create(WebhookEndpoint(webhook_url=receiver.url))
    create_customer(lago, legal_name="Café <Acme> & fils")
    headers, body = receiver.received.get(timeout=60)
    assert headers["X-Lago-Signature-Algorithm"] == "jwt"
    claims = jwt.decode(headers["X-Lago-Signature"], lago.webhooks.public_key(), ["RS256"], issuer=sandbox.url)
    assert claims["data"] == body.decode()
    message = json.loads(body)
    assert (message["webhook_type"], message["customer"]["legal_name"]) == ("customer.created", "Café <Acme> & fils")


def test_an_hmac_signature_verifies_with_the_tenants_key(lago, sandbox, receiver):
    lago.webhook_endpoints.create(SignedEndpoint(webhook_url=receiver.url, signature_algo="hmac"))
    create_customer(lago, legal_name="Café <Acme> & fils")
    headers, body = receiver.received.get(timeout=60)
    key = sandbox.call("GET", "/api/v1/webhooks/hmac_key")["webhook"]["hmac_key"]
    assert headers["X-Lago-Signature-Algorithm"] == "hmac"
    assert base64.b64decode(headers["X-Lago-Signature"]) == hmac.digest(key.encode(), body, "sha256")
