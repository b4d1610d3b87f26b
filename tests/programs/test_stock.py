"""The one stock: a plan's totals against the target itself, operations in any order, and blanks of any shape."""
import itertools
from collections import Counter

import numpy as np
import pytest

from planning import Refused, read_stl, volume_of, write_stl

SAW = {"diameter_mm": 800, "kerf_mm": 6, "rpm": 1000, "feed_mm_min": 400}
MILLING = {"diameter_mm": 20, "depth_mm": 10, "feed_mm_min": 600}
RATE = 20 * 10 * 600
BLOCK = {"type": "block", "effort": "draft"}
SLICE = {"type": "slice", "step_mm": 24, "direction_deg": 20, "tolerance_mm": 0.5}
MILL = {"type": "mill"}


def prism(outline, half_length):
    """The triangles of an outline in X and Z, drawn along Y. It runs counter-clockwise, and its first corner sees
    all the others."""
    front, back = (np.array([[x, y, z] for x, z in outline], float) for y in (-half_length, half_length))
    triangles = []
    for i, j in zip(range(len(outline)), [*range(1, len(outline)), 0]):
        triangles += [[front[i], back[i], back[j]], [front[i], back[j], front[j]]]
        if i and j:
            triangles += [[front[0], front[i], front[j]], [back[0], back[j], back[i]]]
    return np.array(triangles)


# A stair of two steps, whose hull holds 50 × 80 ÷ 2 × 100 mm³ more than it does.
STAIR = prism([(0, 40), (0, 120), (-50, 120), (-50, 0), (50, 0), (50, 40)], 50)
STAIR_MM3 = (100 * 40 + 50 * 80) * 100
JOB = {"blank": {"size_mm": [220, 200, 170]}, "target": {"scale": 1, "allowance_mm": 2}, "saw": SAW, "milling": MILLING}


@pytest.fixture(scope="module")
def stair(tmp_path_factory):
    return write_stl(tmp_path_factory.mktemp("meshes") / "stair.stl", STAIR)


@pytest.fixture(scope="module")
def milled(plan, stair):
    return plan({**JOB, "operations": [BLOCK, MILL]}, target=stair)


def is_closed(path):
    """Whether each edge is run along as often one way as the other."""
    corners = list(map(tuple, read_stl(path)))
    edges = Counter((corners[i], corners[i + 1 if i % 3 < 2 else i - 2]) for i in range(len(corners)))
    return all(edges[end, start] == count for (start, end), count in edges.items())


def assert_is_true(planned):
    """The program is sound, and the plan's figures agree with each other, with stock.stl and with the simulator."""
    totals, operations, report = planned.plan["totals"], planned.plan["operations"], planned.verify()
    waste = totals["waste_mm3"]
    assert report["sound"], (planned.command, report["findings"])
    assert waste == pytest.approx(planned.plan["blank"]["volume_mm3"] - planned.plan["target"]["volume_mm3"])
    assert totals["excess_mm3"] == pytest.approx(waste - report["removed_mm3"], abs=0.005 * waste)
    assert totals["cleared"] == pytest.approx(1 - totals["excess_mm3"] / waste)
    assert totals["cycle_min"] == pytest.approx(report["cycle_min"], abs=1e-3)
    milling_min = totals["excess_mm3"] / RATE
    assert totals["to_shape_min"] == pytest.approx(totals["cycle_min"] + totals["hand_min"] + milling_min)
    assert totals["total_min"] == pytest.approx(totals["cycle_min"] + totals["leftover_mm3"] / RATE)
    assert totals["cycle_min"] == pytest.approx(sum(operation["cycle_min"] for operation in operations))
    left = waste - np.cumsum([operation["removed_mm3"] for operation in operations])
    assert [operation["excess_mm3"] for operation in operations] == pytest.approx(left)
    assert totals["excess_mm3"] == operations[-1]["excess_mm3"]
    assert totals["removed_mm3"] == pytest.approx(sum(op["removed_mm3"] for op in operations if op["type"] == "block"))
    assert 0 < totals["stock_p95_mm"] <= totals["stock_max_mm"]
    assert is_closed(planned.out / "stock.stl")
    stone = volume_of(planned.out / "stock.stl")
    assert stone - planned.plan["target"]["volume_mm3"] == pytest.approx(totals["excess_mm3"], abs=0.002 * stone)


def test_block_cuts_leave_the_hulls_hollows_and_say_so(plan, stair):
    planned = plan({**JOB, "operations": [BLOCK]}, target=stair)
    totals = planned.plan["totals"]
    assert_is_true(planned)
    assert totals["waste_mm3"] == pytest.approx(220 * 200 * 170 - STAIR_MM3)
    assert totals["excess_mm3"] - totals["leftover_mm3"] == pytest.approx(50 * 80 / 2 * 100)
    assert totals["hand_min"] == 0 and list(totals)[:3] == ["excess_mm3", "cleared", "to_shape_min"]


def test_the_leftover_counts_only_stone_outside_the_envelope(plan):
    """The mill goes far into the hull of a shallow V, and leaves all that is under the blank's top 30 mm."""
    vee = prism([(0, 20), (-100, 60), (-100, 0), (100, 0), (100, 60)], 50)
    job = {**JOB, "blank": {"size_mm": [200, 120, 60]}, "operations": [{**MILL, "to_z_mm": 30}]}
    planned = plan(job, target="".join("v %g %g %g\n" % tuple(p) for p in vee.reshape(-1, 3))
                   + "".join(f"f {i} {i + 1} {i + 2}\n" for i in range(1, 3 * len(vee), 3)))
    assert_is_true(planned)
    # The two strips beside the hull, below the last level, and less than the allowance and two cells above it.
    assert 200 * 20 * 30 <= planned.plan["totals"]["leftover_mm3"] < 200 * 20 * 30 + 200 * 2 * 3 * 30


@pytest.mark.parametrize("first, second", itertools.permutations([BLOCK, SLICE, {**MILL, "to_z_mm": 100}], 2),
                         ids=lambda operation: operation["type"])
@pytest.mark.long
def test_any_operation_may_follow_any_other(plan, stair, first, second):
    limited = {**first, "max_cuts": 2} if first is BLOCK else {**first, "to_z_mm": 130}
    planned = plan({**JOB, "operations": [limited, second]}, target=stair)
    assert_is_true(planned)
    assert all(operation["removed_mm3"] > 1e5 for operation in planned.plan["operations"])
    for cut in planned.cuts:
        assert 0 < cut["offcut_mm3"] < cut["removed_mm3"]
        assert np.prod((cut["offcut_box"] or {"size_mm": 0})["size_mm"]) < cut["offcut_mm3"] * 1.001


@pytest.mark.long
def test_a_removal_is_reached_on_stone_that_is_not_convex_or_the_plan_says_why_not(plan, stair):
    for strategy in ("optimized", "farthest_corner"):
        block = {**BLOCK, "strategy": strategy, "removal": 0.3}
        planned = plan({**JOB, "operations": [{**MILL, "to_z_mm": 100}, block]},
                       target=stair)
        assert planned.plan["operations"][1]["goal_met"] and 0.3 <= planned.plan["totals"]["removal"] < 0.5
    block = plan({**JOB, "operations": [{**MILL, "to_z_mm": 100}, {**BLOCK, "removal": 0.8}]},
                 target=stair).plan["operations"][1]
    assert (block["goal_met"], block["stopped_because"]) == (False, "earlier_operations")


def test_fins_take_time_by_hand_and_a_slow_operation_is_named(plan, stair):
    machine = {"name": "bridge-5x", "break_off_mm3_min": 1e6}
    planned = plan({**JOB, "machine": machine, "saw": {**SAW, "feed_mm_min": 40},
                    "operations": [{**SLICE, "to_z_mm": 130}]}, target=stair)
    assert_is_true(planned)
    operation, totals = planned.plan["operations"][0], planned.plan["totals"]
    assert totals["hand_min"] == pytest.approx(operation["fins"]["volume_mm3"] / 1e6)
    assert operation["fins"]["volume_mm3"] + totals["dust_mm3"] == pytest.approx(operation["removed_mm3"], rel=0.01)
    assert operation["fins"]["volume_mm3"] == pytest.approx(operation["removed_mm3"] * 18 / 24, rel=0.02)
    lost = totals["cycle_min"] + totals["hand_min"] - operation["removed_mm3"] / RATE
    assert f"That is {lost:.1f} min longer" in planned.warnings["slower_than_milling"]
    assert "slower_than_milling" not in plan({**JOB, "operations": [BLOCK]}, target=stair).warnings


def test_a_slab_that_a_slice_cuts_free_gets_a_pause(plan, stair):
    planned = plan({**JOB, "operations": [{**SLICE, "direction_deg": 0}]}, target=stair)
    assert_is_true(planned)
    assert planned.program().count("(take away the piece that has come free)\nM0") >= 2


def test_a_mill_stops_short_of_freeing_a_heavy_piece(plan, stair):
    trench = [[60, -120], [85, -120], [85, 120], [60, 120]]
    planned = plan({**JOB, "operations": [{**MILL, "region": trench, "to_z_mm": 0}]}, target=stair)
    assert_is_true(planned)
    assert "would come free" in planned.warnings["stone_left"]
    assert planned.plan["operations"][0]["removed_mm3"] == pytest.approx(25 * 200 * 160, rel=0.04)


@pytest.mark.long
def test_earlier_parallel_kerfs_make_no_fins_with_a_later_slice(plan, stair):
    """A narrow slice keeps off the target only under its own kerf, so a fin that it bounded could hold some."""
    slices = [{**SLICE, "direction_deg": 90, "step_mm": step, "to_z_mm": z} for step, z in ((6, 110), (40, 60))]
    planned = plan({**JOB, "operations": slices}, target=stair)
    assert_is_true(planned)
    assert planned.program().index("(break off fins 0)\nM0") < planned.program().index("(break off fins 40)\nM0")


def going_on(earlier, operations, **blank):
    return {**JOB, "blank": {"shape": "exact", **blank}, "operations": operations,
            "target": {"transform": earlier.plan["target"]["transform"], "allowance_mm": 2}}


def test_a_second_job_goes_on_from_a_milled_stock_and_finds_nothing_to_do(plan, stair, milled):
    assert_is_true(milled)
    second = plan(going_on(milled, [BLOCK, MILL]), target=stair, blank=milled.out / "stock.stl")
    first_totals, totals = milled.plan["totals"], second.plan["totals"]
    assert_is_true(second)
    assert totals["cycle_min"] == 0 and not second.plan["blank"]["convex"]
    assert set(second.warnings) == {"no_cuts", "no_passes"}
    assert totals["waste_mm3"] == pytest.approx(first_totals["excess_mm3"], rel=0.01)
    assert totals["stock_max_mm"] == pytest.approx(first_totals["stock_max_mm"], abs=0.5)


@pytest.mark.long
def test_a_second_job_finishes_what_the_first_left(plan, stair, milled):
    first = plan({**JOB, "operations": [BLOCK, {**MILL, "to_z_mm": 80}]}, target=stair)
    # The simulator's mesh serves as well as the planner's.
    first.verify(None, "--out", first.out / "simulated")
    for stock in (first.out / "stock.stl", first.out / "simulated/stock.stl"):
        second = plan(going_on(first, [MILL]), target=stair, blank=stock)
        assert_is_true(second)
        assert second.plan["totals"]["excess_mm3"] == pytest.approx(milled.plan["totals"]["excess_mm3"], rel=0.15)


@pytest.mark.long
def test_a_block_that_is_turned_over_takes_its_target_along(plan):
    """The target floats in the block, so stone stays under it until the block is turned."""
    job = {**JOB, "blank": {"size_mm": [160, 120, 100]}, "operations": [{**MILL, "to_z_mm": 50, "region": [
        [-60, -45], [60, -45], [60, 45], [-60, 45]]}], "target": {"ellipsoid": {"radii_mm": [30, 20, 10]}, "up": "y",
                                                                  "placement": "center", "allowance_mm": 2}}
    first = plan(job)
    turned = going_on(first, [{**MILL, "to_z_mm": 60}], rotate_deg=[180, 0, 90])
    turned["target"]["ellipsoid"] = job["target"]["ellipsoid"]
    second = plan(turned, blank=first.out / "stock.stl")
    assert_is_true(second)
    assert second.plan["blank"]["bounds"]["max"] == pytest.approx([60, 80, 100], abs=1e-3)
    envelope = second.plan["target"]["envelope"]
    assert envelope["center"] == pytest.approx([0, 0, 50], abs=1e-3)
    assert np.abs(envelope["semi_axes"]).sum(axis=0) == pytest.approx([10, 30, 20])
    assert "blank_needs_bedding" not in second.warnings and second.plan["operations"][0]["removed_mm3"] > 7e5
    # The echo can be posted again.
    assert plan(second.plan["job"], blank=first.out / "stock.stl").plan == second.plan


def test_a_convex_stock_goes_on_exactly(plan, stair):
    first = plan({**JOB, "operations": [{**BLOCK, "max_cuts": 2}]}, target=stair)
    second = plan(going_on(first, [BLOCK], units="mm"), target=stair, blank=first.out / "stock.stl")
    assert_is_true(second)
    assert second.plan["blank"]["convex"] and second.cuts
    assert second.plan["totals"]["waste_mm3"] == pytest.approx(first.plan["totals"]["excess_mm3"], rel=1e-5)


BALL = {"sphere": {"radius_mm": 15}}


def test_a_hull_that_adds_stone_is_said_to(plan, stair):
    job = {**JOB, "target": BALL, "operations": [{**BLOCK, "removal": 0}]}
    hull, exact = (plan({**job, "blank": {"shape": shape}}, blank=stair) for shape in ("hull", "exact"))
    assert "adds 25 %" in hull.warnings["blank_hull"] and "blank_hull" not in exact.warnings
    assert [each.plan["blank"]["volume_mm3"] for each in (hull, exact)] == pytest.approx([1.25 * STAIR_MM3, STAIR_MM3])


def test_a_hinge_in_air_is_no_hinge(plan, tmp_path):
    """The convex stone round an arch reaches the table all along, where the arch itself has only its two legs."""
    legs = [prism([(x, 0), (x + 60, 0), (x + 60, 160), (x, 160)], 100) for x in (-150, 90)]
    lintel = prism([(-150, 100), (150, 100), (150, 170), (-150, 170)], 100)
    arch = write_stl(tmp_path / "arch.stl", np.vstack([*legs, lintel]))
    job = {**JOB, "blank": {"shape": "exact"}, "saw": {**SAW, "hinge_mm": 10}, "operations": [{**BLOCK, "max_cuts": 4}],
           "target": {**BALL, "transform": [[1, 0, 0, -120], [0, 1, 0, 0], [0, 0, 1, 40], [0, 0, 0, 1]]}}
    planned = plan(job, blank=arch)
    assert planned.cuts and all(cut["offcut_fate"] == "hinged" for cut in planned.cuts)
    assert_is_true(planned)


IDENTITY = np.eye(4).tolist()


@pytest.mark.parametrize("blank, target, words", [
    ({"shape": "exact"}, {"sphere": {"radius_mm": 15}, "placement": "center"},
     "stands 15.00 mm out of the blank at .*hollow"),
    ({"shape": "exact"}, {**BALL, "transform": IDENTITY}, "stands 15.00 mm out of the blank.*check that `transform`"),
    ({}, {**BALL, "transform": IDENTITY, "scale": 2}, "/target/scale: cannot go with transform"),
    ({}, {**BALL, "transform": IDENTITY[:3]}, "must be 4 rows of 4 numbers"),
    ({}, {**BALL, "transform": np.zeros((4, 4)).tolist()}, r"the last is \[0, 0, 0, 1\]"),
    ({}, {**BALL, "transform": np.diag([1, 1, -1, 1]).tolist()}, "stretches, shears or mirrors"),
    ({}, {**BALL, "transform": np.diag([1, 2, 1, 1]).tolist()}, "stretches, shears or mirrors")])
def test_a_wrong_placing_is_refused(plan, stair, blank, target, words):
    with pytest.raises(Refused, match=words):
        plan({**JOB, "blank": blank, "target": target}, blank=stair)


def test_an_exact_blank_must_be_one_closed_mesh(plan, tmp_path):
    with pytest.raises(Refused, match="needs a closed mesh, and the blank's has holes"):
        plan({**JOB, "blank": {"shape": "exact"}, "target": BALL}, blank=write_stl(tmp_path / "open.stl", STAIR[1:]))
    with pytest.raises(Refused, match="a separate piece of 2.2 kg"):
        plan({**JOB, "blank": {"shape": "exact", "placement": "as_is"}, "target": BALL},
             blank=write_stl(tmp_path / "two.stl", np.vstack([STAIR, STAIR + [200, 0, 0]])))
    with pytest.raises(Refused, match="/blank/rotate_deg: applies only to a blank given as a mesh"):
        plan({**JOB, "blank": {**JOB["blank"], "rotate_deg": [0, 0, 90]}, "target": BALL})
