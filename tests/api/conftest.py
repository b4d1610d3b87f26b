import pytest

from serving import Server


@pytest.fixture
def serve(tmp_path):
    """serve(*flags) starts a server on this test's data folder. Each must exit cleanly at the test's end."""
    started = []

    def start(*flags, **options):
        started.append(Server(tmp_path, *flags, **options))
        return started[-1]
    yield start
    for server in started:
        server.stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One with the usual flags, which tests share."""
    shared = Server(tmp_path_factory.mktemp("shared"))
    yield shared
    shared.stop()
