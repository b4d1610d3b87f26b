import os

import pytest

from postgres import Postgres
from serving import Server

ON_POSTGRES = os.environ.get("SAWPLAN_STORE") == "postgres"


def pytest_configure(config):
    config.addinivalue_line("markers", "own_store: it chooses its store, whatever SAWPLAN_STORE says")


def pytest_collection_modifyitems(items):
    if ON_POSTGRES:
        items[:] = [item for item in items if not item.get_closest_marker("own_store")]


@pytest.fixture(scope="session")
def postgres():
    cluster = Postgres()
    yield cluster
    cluster.remove()


@pytest.fixture(scope="session")
def database_for(request):
    """The URL of the database that stands in for a data folder, or None where the tests run on SQLite."""
    return request.getfixturevalue("postgres").database if ON_POSTGRES else lambda _: None


@pytest.fixture
def serve(tmp_path, database_for):
    """serve(*flags) starts a server on this test's store. Each must exit cleanly at the test's end."""
    started = []

    def start(*flags, **options):
        options.setdefault("database", database_for(options.get("data", tmp_path)))
        started.append(Server(tmp_path, *flags, **options))
        return started[-1]
    yield start
    for server in started:
        server.stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory, database_for):
    """One with the usual flags, which tests share."""
    shared = Server(tmp_path_factory.mktemp("shared"), database=database_for("shared"))
    yield shared
    shared.stop()
