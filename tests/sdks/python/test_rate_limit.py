"""The client waits out a 429, and reads what is left of the limit."""

import pytest
from lago_python_client.client import Client
from lago_python_client.exceptions import LagoRateLimitError

import servers


@pytest.fixture(scope="module")
def limited():
    url, key = servers.start("limited", SDK_RATE_LIMIT="1")
    yield {"api_url": url, "api_key": key}
    servers.stop("limited")


def hammer(client):
    for _ in range(100):
        client.taxes.find_all()


def test_a_refusal_says_how_long_to_wait(limited):
    impatient = Client(**limited, retry_on_rate_limit=False)
    with pytest.raises(LagoRateLimitError) as refusal:
        hammer(impatient)
    assert (refusal.value.limit, refusal.value.remaining, refusal.value.reset) == (1, 0, 1)


def test_the_client_retries_by_itself(limited):
    seen = []
    patient = Client(**limited, on_rate_limit_info=seen.append)
    for _ in range(3):
        assert patient.taxes.find_all()["taxes"] == []
    assert [(info.limit, info.remaining) for info in seen] == [(1, 0)] * 3
