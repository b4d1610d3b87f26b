"""The example statue under one limit at a time: each program keeps the rules and still does useful work."""
import numpy as np
import pytest

from checker import check
from planning import statue
from readers import read_program

QUARRY_BLOCK = [(x * (190 + 9 * y - z / 70), y * (160 - 7 * x + z / 50), z + (z and 12 * x))
                for x in (-1, 1) for y in (-1, 1) for z in (0, 720)]
CLAMP = {"min": [175, -80, 0], "max": [300, 80, 160]}

VARIANTS = {
    "default": {},
    "ideal": {"machine": {"name": "ideal"}},
    "tilt to 45": {"machine": {"name": "bridge-5x", "tilt_deg": [0, 45]}},
    "half a turn": {"machine": {"name": "bridge-5x", "rotation_deg": [0, 180]}},
    "clamp": {"machine": {"name": "bridge-5x", "obstacles": [CLAMP]}},
    "pedestal": {"blank": {"size_mm": [340, 290, 700], "origin_on_table_mm": [100, -50, 300]}},
    "cylinder": {"blank": {"cylinder": {"diameter_mm": 380, "height_mm": 700}}},
    "quarry block": {"blank": {"placement": "as_is"}},
    "small blade": {"saw": {"diameter_mm": 800}},
    "steps": {"saw": {"max_pass_depth_mm": 40, "feed_mm_min": 1500}},
    "area rate": {"saw": {"max_area_rate_mm2_min": 20000}},
    "hinge": {"saw": {"hinge_mm": 10}},
}


@pytest.mark.parametrize("strategy", ["farthest_corner", "optimized"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_limited_machine_keeps_the_rules_and_still_cuts(plan, variant, strategy):
    job, target = statue()
    changes = VARIANTS[variant]
    job = {**job, **changes, "saw": {**job["saw"], **changes.get("saw", {})},
           "operations": [{"type": "block", "strategy": strategy, "effort": "draft", "removal": 0.7}]}
    planned = plan(job, target=target, blank=np.array(QUARRY_BLOCK) if variant == "quarry block" else None)
    followed = check(planned, read_program("linuxcnc", planned.program()))
    assert not followed.faults, planned.command
    assert planned.plan["totals"]["removal"] > 0.2
    if variant == "hinge":
        assert any(not kerf.uncut.is_empty for kerf in followed.kerfs)
