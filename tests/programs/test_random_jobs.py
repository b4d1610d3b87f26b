"""No program breaks a rule, whatever the blank, target, saw and machine.

SAWPLAN_SEEDS chooses the jobs: a count such as 800, or a range such as 137:138.
"""
import os

import pytest

from checker import check
from planning import Refused
from random_jobs import random_job
from readers import read_program

BATCH = 16


def batches():
    seeds = range(*map(int, os.environ.get("SAWPLAN_SEEDS", "96").split(":")))
    return [seeds[first:first + BATCH] for first in range(0, len(seeds), BATCH)]


@pytest.mark.parametrize("seeds", batches(), ids=lambda seeds: f"{seeds.start}:{seeds.stop}")
def test_no_program_breaks_a_rule(plan, seeds):
    failures, with_cuts = [], 0
    for seed in seeds:
        job, target, blank = random_job(seed)
        try:
            planned = plan(job, target=target, blank=blank)
        except Refused as refusal:
            failures.append(f"seed {seed}: {refusal}")
            continue
        with_cuts += bool(planned.cuts)
        if faults := check(planned, read_program("linuxcnc", planned.program())).faults:
            failures.append("\n  ".join([f"seed {seed}: {planned.command}", *map(": ".join, faults[:5])]))
        report, totals = planned.verify(), planned.plan["totals"]
        expected = [] if planned.cuts else ["no_moves"]
        has_findings = [found["kind"] for found in report["findings"]] != expected
        if has_findings or any(report[name] != pytest.approx(totals[name], rel=1e-4, abs=slack)
                               for name, slack in [("removed_mm3", 2000), ("cycle_min", 1e-3)]):
            failures.append(f"seed {seed}: {planned.command}\n  {totals}\n  {report}")
    assert not failures, "\n".join(failures)
    # An empty program breaks no rule, and so proves nothing. A short batch is someone chasing one seed.
    assert with_cuts > len(seeds) / 2 or len(seeds) < BATCH
