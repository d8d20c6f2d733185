#!/usr/bin/env python3
"""A stand-in for Stripe on a loopback port, whose URL it prints. It keeps no state and accepts every charge.

The customer `cus_card` has a card. The others have none, so their invoices stay unpaid.
"""

import json
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


def new_id(prefix):
    return f"{prefix}_{uuid.uuid4().hex}"


def customer(customer_id):
    default = "pm_visa" if customer_id == "cus_card" else None
    return {"id": customer_id, "invoice_settings": {"default_payment_method": default}}


def checkout_session(form):
    """Its URL tells the tests what was asked for."""
    purpose = form.get("line_items[0][price_data][unit_amount]", form["mode"])
    return {"id": new_id("cs"), "url": f"https://checkout.invalid/{form['customer']}/{purpose}"}


def payment_intent(form):
    return {"id": new_id("pi"), "status": "succeeded", "amount": int(form["amount"]), "currency": form["currency"]}


def answer(method, path, form):
    match method, path.removeprefix("/v1/").split("/"):
        case _, ["customers", customer_id]:
            return customer(customer_id)
        case "GET", ["customers", _, "payment_methods"] | ["payment_intents"]:
            return {"data": []}
        case "GET", [*_, "payment_methods", method_id]:
            return {"id": method_id, "type": "card", "customer": "cus_card"}
        case "POST", ["checkout", "sessions"]:
            return checkout_session(form)
        case "POST", ["checkout", "sessions", session_id, "expire"]:
            return {"id": session_id}
        case "POST", ["payment_intents"]:
            return payment_intent(form)
    return None


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        found = answer(self.command, urlsplit(self.path).path, form)
        refusal = {"error": {"type": "invalid_request_error", "message": f"no {self.command} {self.path} here"}}
        self.send_response(200 if found else 404)
        self.end_headers()
        self.wfile.write(json.dumps(found or refusal).encode())

    do_GET = do_POST

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    print(f"http://127.0.0.1:{server.server_port}", flush=True)
    server.serve_forever()
