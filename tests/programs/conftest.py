import itertools
import os
from pathlib import Path

import pytest

from planning import ROOT, run_plan


@pytest.fixture(scope="session")
def plan(tmp_path_factory):
    """plan(job, target=None, blank=None, posts=()) runs `sawplan plan` in a folder of its own."""
    binary = Path(os.environ.get("SAWPLAN_BIN", ROOT / "build" / "sawplan")).resolve()
    top = tmp_path_factory.mktemp("plans")
    numbers = itertools.count(1)
    return lambda job, **inputs: run_plan(binary, top / str(next(numbers)), job, **inputs)
