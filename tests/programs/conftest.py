import itertools
import os
from pathlib import Path

import pytest

from planning import ROOT, run_plan

BINARY = Path(os.environ.get("SAWPLAN_BIN", ROOT / "build" / "sawplan")).resolve()


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left out under the sanitizers, where other tests run the same code")


def pytest_collection_modifyitems(items):
    if BINARY.parent.name == "build-sanitize":
        items[:] = [item for item in items if not item.get_closest_marker("long")]


@pytest.fixture(scope="session")
def plan(tmp_path_factory):
    """plan(job, target=None, blank=None, posts=()) runs `sawplan plan` in a folder of its own."""
    top = tmp_path_factory.mktemp("plans")
    numbers = itertools.count(1)
    return lambda job, **inputs: run_plan(BINARY, top / str(next(numbers)), job, **inputs)
