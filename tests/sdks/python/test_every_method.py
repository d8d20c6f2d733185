"""Runs last."""

from lago_python_client.client import Client

import recording


def test_every_method_of_the_client_was_called(url):
    offered = set(recording.offered(Client(api_url=url)))
    assert {"plans.create", "customers.wallets.alerts.find"} <= offered
    assert sorted(offered - recording.called) == []
