"""One server for all tests, and a new sandbox tenant for each."""

import pytest
from lago_python_client.client import Client

import servers
from recording import Recorder
from sandbox import Sandbox

pytest.register_assert_rewrite("stories")


@pytest.fixture(scope="session", autouse=True)
def _no_certificates(tmp_path_factory):
    """The client loads a certificate bundle for every request, which is most of its time. Here all is plain HTTP."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("SSL_CERT_FILE", raising=False)
        patch.setenv("SSL_CERT_DIR", str(tmp_path_factory.mktemp("certificates")))
        yield


@pytest.fixture(scope="session")
def url():
    yield servers.start("sandboxes")[0]
    servers.stop("sandboxes")


@pytest.fixture
def sandbox(url):
    return Sandbox(url)


@pytest.fixture
def lago(sandbox):
    return Recorder(Client(api_key=sandbox.key, api_url=sandbox.url))


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name == "test_every_method.py")
