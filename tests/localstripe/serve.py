"""Runs localstripe on a loopback port, in memory, with the few additions that Billhook's requests need.

Prints the port. Everything that this file does not name is localstripe's own behaviour.
"""

import socket

from aiohttp import web
from localstripe import resources, server

# Parameters of Stripe's that localstripe does not know, and would refuse.
IGNORED = {
    "/v1/payment_intents": ["automatic_payment_methods", "description", "error_on_requires_action", "return_url"],
    "/v1/refunds": ["reason"],
}

read_form = server.get_post_data


async def read_known_form(request, remove_auth=True):
    form = dict(await read_form(request, remove_auth) or {})
    for name in IGNORED.get(request.path, []):
        form.pop(name, None)
    if request.path.endswith("/cancel"):
        form.pop("cancellation_reason", None)
    return form


async def method_of_customer(request):
    method = resources.PaymentMethod._api_retrieve(request.match_info["method"])
    if method.customer != request.match_info["customer"]:
        raise resources.UserError(404, "Not Found")
    return server.json_response(method._export())


def main():
    resources.Store.dump_to_disk = lambda _store: None
    server.get_post_data = read_known_form
    server.app.router.add_get("/v1/customers/{customer}/payment_methods/{method}", method_of_customer)
    listener = socket.create_server(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    web.run_app(server.app, sock=listener, print=None)


if __name__ == "__main__":
    main()
