"""The checker sees each fault that is planted in a sound program or plan."""
import copy
import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest

from checker import Follower, Scene, check
from checker.head import Body, head_frame
from checker.solid import Solid
from planning import statue
from readers import read_program
from steps import Comment, Dwell, End, Move, Pause, Rise, SpindleOff, SpindleOn

# A cut worked out on paper: a vertical blade crosses a 300 x 200 x 200 block from y = 60 to 66, with its rim
# 5 mm below the base. The target is a ball that reaches y = 50.
JOB = {
    "blank": {"size_mm": [300, 200, 200], "origin_on_table_mm": [0, 0, 0]},
    "target": {"sphere": {"radius_mm": 50}, "allowance_mm": 3},
    "saw": {"diameter_mm": 1000, "kerf_mm": 6, "rpm": 700, "feed_mm_min": 200, "flange_diameter_mm": 250,
            "flange_thickness_mm": 25, "clearance_mm": 5, "overrun_mm": 2, "hinge_mm": 0},
    "machine": {"tilt_deg": [0, 90], "rotation_deg": [-185, 185], "travel_mm": {"x": [-900, 900]},
                "floor_mm": -20, "head_floor_mm": 0, "motor": {"diameter_mm": 240, "length_mm": 500},
                "guard": {"thickness_mm": 120, "margin_mm": 30}, "obstacles": [], "rapid_mm_min": 10000,
                "rotary_deg_min": 1800, "pause_min": 0.5, "spin_up_min": 0.1},
}


def go(x, z, feed=None, y=63, tilt=0, rotation=0):
    return Move((x, y, z, tilt, rotation), feed)


PROGRAM = {
    "rise": [Rise(800), Comment("cut 1")],
    "approach": [go(-600, 800), go(-600, 495)],
    "start": [SpindleOn(700), Dwell(6)],
    "cut": [go(150, 495, 200)],
    "retreat": [go(150, 800)],
    "stop": [SpindleOff(), Pause()],
    "end": [End()],
}


def follow(normal=(0, 1, 0), offset=60, **changes):
    """Each change replaces a part of the program, or some fields of a part of the job."""
    job = {part: {**fields, **changes.get(part, {})} for part, fields in JOB.items()}
    transform = np.eye(4)
    transform[2, 3] = 100
    plan = {"job": job, "target": {"transform": transform, "envelope": {}}}
    follower = Follower(Scene(SimpleNamespace(plan=plan, target=None, blank=None)),
                        [{"normal": normal, "offset_mm": offset, "offcut_fate": "hinged"}])
    follower.follow([step for part, steps in PROGRAM.items() for step in changes.get(part, steps)])
    return follower


def at_height(z):
    return {"approach": [go(-600, 800), go(-600, z)], "cut": [go(150, z, 200)]}


def test_a_sound_program_passes_and_is_measured():
    followed = follow()
    assert not followed.faults
    assert followed.stone.volume == pytest.approx(300 * 160 * 200)
    assert followed.cutting_min == pytest.approx(750 / 200)
    assert followed.cycle_min == pytest.approx(3.75 + (np.hypot(600, 63) + 305 + 305) / 10000 + 0.1 + 0.5)
    assert len(followed.kerf_rapids) == 1


@pytest.mark.parametrize("changes", [
    {"saw": {"hinge_mm": 10}, **at_height(510)},
    {"saw": {"max_pass_depth_mm": 200, "max_area_rate_mm2_min": 40001}},
    {"saw": {"flange_diameter_mm": 590}},
    {"saw": {"max_pass_depth_mm": 105}, "approach": [go(-600, 800), go(-600, 600)],
     "cut": [go(600, 600, 200), go(600, 495), go(-150, 495, 200)], "retreat": [go(-150, 800)]},
    {"blank": {"origin_on_table_mm": [0, 0, 300]}, **at_height(460)},
    {"machine": {"pause_min": None}, "retreat": [go(150, 495, y=400)], "stop": [SpindleOff()]},
])
def test_a_program_on_a_limit_passes(changes):
    assert not follow(**changes).faults


@pytest.mark.parametrize("rule, changes", [
    ("gouge", {"target": {"allowance_mm": 10.01}}),
    ("sweep", at_height(500.1)),
    ("sweep", {"cut": [go(0, 495, 200)], "retreat": [go(0, 800)]}),
    ("sweep", {"saw": {"hinge_mm": 10}, **at_height(510.1)}),
    ("hinge", {"saw": {"hinge_mm": 10}}),
    ("overrun", at_height(499)),
    ("clearance", {"saw": {"clearance_mm": 47}}),
    ("plane", {"cut": [go(150, 495, 200, y=62.9)]}),
    ("plane", {"cut": [go(150, 495, 200, tilt=0.01)]}),
    ("blade_collision", {"cut": [go(150, 495)]}),
    ("blade_collision", {"approach": [go(-600, 495)]}),
    ("blade_collision", {"retreat": [go(150, 800, y=64)]}),
    ("blade_collision", {"retreat": [go(150, 800, rotation=1)]}),
    ("flange_collision", {"saw": {"flange_diameter_mm": 590.2}}),
    ("motor_collision", {"machine": {"motor": {"diameter_mm": 591, "length_mm": 500}}}),
    ("guard_collision", {"machine": {"tilt_deg": [0, 180]}, "normal": (0, -1, 0), "offset": -66,
                         "approach": [go(-800, 800, tilt=180), go(-800, 495, tilt=180)],
                         "cut": [go(150, 495, 200, tilt=180)]}),
    ("blade_floor", at_height(479.9)),
    ("flange_floor", {"machine": {"head_floor_mm": 371}}),
    ("motor_floor", {"machine": {"head_floor_mm": 376}}),
    ("guard_floor", {"machine": {"head_floor_mm": 496}}),
    ("obstacle", {"machine": {"obstacles": [{"min": [-400, 65.9, 0], "max": [-300, 200, 50]}]}}),
    ("obstacle", {"machine": {"obstacles": [{"min": [-400, 500, 0], "max": [-300, 700, 376]}]}}),
    ("range", {"machine": {"tilt_deg": [1, 90]}}),
    ("range", {"machine": {"rotation_deg": [-180, -1]}}),
    ("range", {"blank": {"origin_on_table_mm": [-301, 0, 0]}}),
    ("feed", {"cut": [go(150, 495, 201)]}),
    ("pass_depth", {"saw": {"max_pass_depth_mm": 199.9}}),
    ("area_rate", {"saw": {"max_area_rate_mm2_min": 39900}}),
    ("spindle", {"start": []}),
    ("spindle", {"start": [SpindleOn(700), Dwell(5.9)]}),
    ("spindle", {"start": [SpindleOn(600), Dwell(6)]}),
    ("stop_in_kerf", {"retreat": []}),
    ("pause", {"retreat": []}),
    ("pause", {"stop": [Pause(), SpindleOff()]}),
    ("offcut_left", {"stop": [SpindleOff()]}),
    ("tipping", {"normal": (0, 0.6, -0.8), "offset": -45}),
    ("cuts", {"rise": [Rise(800)]}),
])
def test_a_planted_fault_is_seen(rule, changes):
    assert rule in {fault.rule for fault in follow(**changes).faults}


@pytest.mark.parametrize("is_box", [False, True])
def test_a_turning_body_meets_just_the_grains_that_it_passes_through(is_box):
    """Compares the swept test with poses sampled along random moves."""
    body, random, verdicts = Body("any", 300, -40, 90, is_box), np.random.default_rng(1), []
    for _ in range(150):
        start, end = random.uniform((-200, -200, -200, 0, -90), (200, 200, 200, 90, 90), (2, 5))
        grain = random.uniform(-350, 350, 3)
        x, y, z = np.array([head_frame(*pose[3:]) @ (grain - pose[:3])
                            for pose in np.linspace(start, end, 300)]).T
        across = np.max([np.abs(x) - 300, z - 300, -z], axis=0) if is_box else np.hypot(x, z) - 300
        gap = np.max([across, y - 90, -40 - y], axis=0).min()
        # Nearer than this, the samples are too coarse to tell.
        if not 0 <= gap < 5:
            verdicts.append(body.meets(Solid.box(grain - 0.1, grain + 0.1), start, end))
            assert verdicts[-1] == (gap < 0)
    assert verdicts.count(True) > 20 and verdicts.count(False) > 20


@pytest.fixture(scope="module")
def sound(plan):
    job, target = statue()
    job["operations"] = [{"type": "block", "strategy": "farthest_corner", "max_cuts": 2}]
    planned = plan(job, target=target)
    steps = read_program("linuxcnc", planned.program())
    assert not check(planned, steps).faults
    return planned, steps


FIRST_CUT = ("operations", 0, "cuts", 0)


@pytest.mark.parametrize("rule, path", [
    ("volume", (*FIRST_CUT, "removed_mm3")),
    ("volume", (*FIRST_CUT, "offcut_mm3")),
    ("volume", (*FIRST_CUT, "offcut_kg")),
    ("section", (*FIRST_CUT, "width_mm")),
    ("section", (*FIRST_CUT, "section", 0, 2)),
    ("path", (*FIRST_CUT, "path", 0, "to", 2)),
    ("time", (*FIRST_CUT, "cutting_min")),
    ("time", ("totals", "cycle_min")),
    ("time", ("totals", "nominal_min")),
    ("volume", ("totals", "removal")),
    ("volume", ("totals", "dust_mm3")),
    ("envelope", ("target", "envelope", "volume_mm3")),
    ("placement", ("target", "transform", 0, 0)),
    ("job", ("job", "saw", "diameter_mm")),
    ("stock", (*FIRST_CUT, "offset_mm")),
])
def test_a_figure_that_is_one_per_cent_out_is_seen(sound, rule, path):
    planned, steps = sound
    holder = wrong = copy.deepcopy(planned.plan)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] *= 1.01
    assert rule in {fault.rule for fault in check(dataclasses.replace(planned, plan=wrong), steps).faults}
