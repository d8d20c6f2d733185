"""Which methods the client offers, and which of them the tests have called."""

import inspect

from lago_python_client.base_client import BaseClient
from lago_python_client.functools_ext import Proxy

called = set()


def resource(value):
    """The resource client that an attribute holds, if any."""
    value = value._obj if isinstance(value, Proxy) else value
    return value if isinstance(value, BaseClient) else None


class Recorder:
    """Passes everything on to the client, and notes the calls."""

    def __init__(self, client, prefix=""):
        self._client, self._prefix = client, prefix

    def __getattr__(self, name):
        value, path = getattr(self._client, name), self._prefix + name
        if resource(value):
            return Recorder(value, f"{path}.")
        if not inspect.ismethod(value):
            return value

        def call(*args, **kwargs):
            called.add(path)
            return value(*args, **kwargs)

        return call


def offered(client, prefix=""):
    # `api_resource` only builds a path.
    names = (name for name in dir(client) if not name.startswith("_") and name != "api_resource")
    for name in names:
        value = getattr(client, name)
        if nested := resource(value):
            yield from offered(nested, f"{prefix}{name}.")
        elif inspect.ismethod(value):
            yield prefix + name
