"""The slice and mill operations, judged by the simulator, by rs274 and by brute force."""
import math
import os
from random import Random

import numpy as np
import pytest

from planning import EXTENSIONS, Refused, read_stl, statue, volume_of
from random_jobs import random_job
from readers.rs274 import machine_calls

SMALL_SAW = {"diameter_mm": 50, "kerf_mm": 3, "rpm": 9000, "feed_mm_min": 2000, "flange_diameter_mm": 12,
             "flange_thickness_mm": 3, "clearance_mm": 2}


def assert_is_sound(planned, within=0.01):
    report = planned.verify()
    expected = [] if planned.plan["totals"]["cycle_min"] else ["no_moves"]
    assert [found["kind"] for found in report["findings"]] == expected, planned.command
    assert report["cycle_min"] == pytest.approx(planned.plan["totals"]["cycle_min"], abs=1e-3)
    claimed = sum(operation["removed_mm3"] for operation in planned.plan["operations"])
    assert within is None or claimed == pytest.approx(report["removed_mm3"], rel=within)
    return report


def feeds_of(planned):
    """Each feed move as rs274 reads it: start, end and feed."""
    at, feed, moves = None, 0, []
    for name, arguments in machine_calls(planned.program()):
        feed = float(arguments) if name == "SET_FEED_RATE" else feed
        if name.startswith("STRAIGHT"):
            start, at = at, np.array(arguments.split(",")[:3], float)
            moves += [(start, at, feed)] * (name == "STRAIGHT_FEED")
    return moves


def wave(x, y):
    return 8 + 3 * np.sin(x / 6) * np.cos(y / 9)


def plan_relief(plan, text, operations, **changes):
    """A 60 × 40 mm relief from a file's text, in a slab."""
    job = {"blank": {"size_mm": [64, 44, 14]}, "target": {"placement": "as_is", "allowance_mm": 0.3}, "saw": SMALL_SAW,
           "machine": "ideal", "operations": operations, **changes}
    return plan(job, target=text)


GRID = [(x, y, wave(x, y)) for y in range(-20, 21) for x in range(-30, 31)]
QUADS = [(at, at + 1, at + 62, at + 61) for at in range(61 * 40) if at % 61 < 60]


def sheet(quads=QUADS):
    return "".join("v %g %g %g\n" % point for point in GRID) + "".join(
        "f %d %d %d %d\n" % tuple(index + 1 for index in quad) for quad in quads)


def test_a_pass_is_as_low_as_the_disc_can_go(plan):
    planned = plan_relief(plan, sheet(), [{"type": "slice", "direction_deg": 0, "step_mm": 3}])
    assert_is_sound(planned)
    along = np.linspace(-30, 30, 241)
    for start, end, _ in [move for move in feeds_of(planned) if abs(move[0][0]) < 25 and abs(move[0][1]) < 15][::7]:
        x, y, z = (start + end) / 2
        side = np.linspace(-1.8, 1.8, 145)[:, None]
        radius = 25 + np.sqrt(np.maximum(0.09 - np.maximum(np.abs(side) - 1.5, 0) ** 2, 0))
        room = radius ** 2 - (along - x) ** 2
        lowest = np.where(room > 0, wave(along, y + side) + np.sqrt(np.abs(room)), 0).max()
        # The mesh is within 0.02 mm of the wave.
        assert -0.02 < z - lowest < 0.12
    hollow = planned.plan["operations"][0]["least_concave_radius_mm"]
    assert 12 < hollow < 17


@pytest.mark.long
def test_a_cross_cut_leaves_less_and_a_cusp_sets_the_step(plan):
    planned = plan_relief(plan, sheet(), [{"type": "slice", "direction_deg": angle} for angle in (0, 90)])
    first, second = planned.plan["operations"]
    assert_is_sound(planned)
    assert (first["step_mm"], first["fins"]["count"]) == (3, 0) and "M0" not in planned.program()
    assert second["stock_left"]["mean_mm"] < first["stock_left"]["mean_mm"]
    fine, = plan_relief(plan, sheet(), [{"type": "slice", "direction_deg": 0, "cusp_mm": 0.3}]).plan["operations"]
    assert 0.3 / math.sin(math.atan(1 / 3)) < fine["step_mm"] < 2


@pytest.mark.long
def test_fins_are_not_broken_between_the_kerfs_of_an_earlier_slice(plan):
    assert_is_sound(plan_relief(plan, sheet(), [{"type": "slice", "direction_deg": 90},
                                                {"type": "slice", "direction_deg": 0, "step_mm": 12}]))


@pytest.mark.long
def test_holes_are_bridged_and_outliers_dropped(plan):
    operations = [{"type": "slice", "direction_deg": 0}]
    whole = plan_relief(plan, sheet(), operations).plan["operations"][0]["removed_mm3"]
    holed = sheet([quad for quad in QUADS if max(abs(GRID[quad[0]][0]), abs(GRID[quad[0]][1])) > 12])
    cloud = "".join("%g %g %g\n" % point for point in GRID if math.hypot(*point[:2]) > 6)
    for text in (holed, cloud):
        planned = plan_relief(plan, text, operations)
        assert assert_is_sound(planned)["removed_mm3"] == pytest.approx(whole, rel=0.12)
    spiked = plan_relief(plan, cloud + "10.5 10.5 60\n", operations, blank={"size_mm": [64, 44, 61]})
    assert "outliers_dropped" in [warning["code"] for warning in spiked.plan["warnings"]]


def test_passes_keep_their_depth_and_area_rate(plan):
    saw = {**SMALL_SAW, "max_pass_depth_mm": 2.5, "max_area_rate_mm2_min": 3000}
    planned = plan_relief(plan, sheet(), [{"type": "slice", "direction_deg": 0, "to_z_mm": 3}], saw=saw)
    assert_is_sound(planned)
    row = [move for move in feeds_of(planned) if abs(move[0][1] - 0.5) < 0.1]
    levels = sorted({end[2] - 25 for start, end, _ in row if start[2] == end[2] and abs(start[0] - end[0]) > 3},
                    reverse=True)
    assert len(levels) >= 3 and np.diff([14, *levels[:3]]).min() >= -2.5
    # The top level crosses the whole slab, as fast as its depth lets it.
    feed = max(row, key=lambda move: abs(move[1][0] - move[0][0]) * (move[1][2] - 25 == levels[0]))[2]
    assert 0.9 * 3000 < feed * (14 - levels[0]) <= 3000


@pytest.mark.parametrize("depth", [0.6, 2.5])
@pytest.mark.long
def test_shallow_passes_reach_the_bottom_of_every_hollow(plan, depth):
    operations = [{"type": "slice", "direction_deg": 0, "step_mm": 9}]
    whole, shallow = (plan_relief(plan, sheet(), operations, saw={**SMALL_SAW, "max_pass_depth_mm": limit})
                      for limit in (None, depth))
    assert assert_is_sound(shallow, 0.02)["removed_mm3"] == pytest.approx(whole.verify()["removed_mm3"], rel=0.01)


def test_the_blade_does_not_feed_through_air(plan):
    """A mill takes the middle 300 mm out of a bar. A slice then skims both ends."""
    gap = {"type": "mill", "region": [[-150, -30], [150, -30], [150, 30], [-150, 30]], "to_z_mm": 20}
    skim = {"type": "slice", "direction_deg": 0, "to_z_mm": 25}
    planned = plan({"blank": {"size_mm": [400, 11, 30]}, "target": {"sphere": {"radius_mm": 3}}, "saw": SMALL_SAW,
                    "machine": "ideal", "operations": [gap, skim]})
    assert_is_sound(planned, 0.02)
    sliced = planned.plan["operations"][1]
    lead = math.sqrt(25 ** 2 - 20 ** 2)
    assert sliced["passes"] == 4 * 2 and sliced["path_mm"] < sliced["passes"] * (50 + lead + 10)


@pytest.mark.long
def test_the_whole_chain_is_one_program(plan):
    job, target = statue()
    planned = plan({**job, "milling": {"depth_mm": 25, "length_mm": 400, "real_path": True},
                    "operations": [{"effort": "draft"}, {"type": "slice", "step_mm": 40}, {"type": "mill"}]},
                   target=target, posts=["all"])
    report = assert_is_sound(planned, 0.01)
    _, comb, mill = planned.plan["operations"]
    assert comb["fins"]["thickness_mm"] == 33 and comb["fins"]["volume_mm3"] > 0.6 * comb["removed_mm3"] > 0
    assert "(break off fins 40)\nM0" in planned.program() and mill["removed_mm3"] > 0
    assert [name for name, _ in machine_calls(planned.program())].count("CHANGE_TOOL") == 1
    assert all("its tip" in planned.program(post).lower() for post in EXTENSIONS)
    assert volume_of(planned.out / "stock.stl") == pytest.approx(340 * 290 * 700 - report["removed_mm3"], rel=1e-3)
    assert planned.plan["totals"]["milling"]["real_minutes"] > mill["cycle_min"]


def pocket(plan, **operation):
    job, _ = statue()
    return plan({**job, "blank": {"size_mm": [400, 300, 100]}, "target": {"sphere": {"radius_mm": 10}},
                 "operations": [{"type": "mill", "to_z_mm": 95, **operation}]})


U_SHAPE = [[-150, -100], [150, -100], [150, 100], [50, 100], [50, 0], [-50, 0], [-50, 100], [-150, 100]]


def test_a_pocket_is_cleared_but_for_its_corners_and_islands(plan):
    planned = pocket(plan, region=U_SHAPE, islands=[[[-10, -60], [10, -60], [10, -40], [-10, -40], [-10, -60]]])
    area = 300 * 200 - 100 * 100 - 20 * 20 - 6 * 15 ** 2 * (1 - math.pi / 4)
    assert assert_is_sound(planned)["removed_mm3"] == pytest.approx(5 * area, rel=1e-3)
    slopes = [(start[2] - end[2]) / np.linalg.norm((end - start)[:2]) for start, end, _ in feeds_of(planned)]
    assert 0.1 < max(slopes) < 0.2


@pytest.mark.long
def test_a_pocket_that_only_just_takes_the_mill_is_entered_by_a_gentle_ramp(plan):
    half = 15.06
    job = {**statue()[0], "blank": {"size_mm": [100, 100, 100]}, "target": {"sphere": {"radius_mm": 10}},
           "milling": {"depth_mm": 30}}
    region = [[-half, -half], [half, -half], [half, half], [-half, half]]
    planned = plan({**job, "operations": [{"type": "mill", "to_z_mm": 70, "region": region}]})
    assert assert_is_sound(planned, within=None)["removed_mm3"] > math.pi * 15 ** 2 * 30
    assert all(start[2] - end[2] < 0.19 * np.linalg.norm((end - start)[:2]) for start, end, _ in feeds_of(planned))


def test_facing_runs_off_the_edges(plan):
    planned = pocket(plan, region=[[-200, -150], [200, -150], [200, 150], [-200, 150]], minimize="passes")
    assert assert_is_sound(planned)["removed_mm3"] == pytest.approx(400 * 300 * 5, rel=1e-4)
    assert (planned.plan["operations"][0]["direction_deg"], planned.plan["operations"][0]["passes"]) == (0, 3 * 10)


@pytest.mark.parametrize("minimize, figure", [("time", "minutes"), ("passes", "passes"), ("length", "direction_deg")])
@pytest.mark.long
def test_the_orientation_is_never_worse_than_the_papers(plan, minimize, figure):
    operation, = pocket(plan, region=U_SHAPE, minimize=minimize).plan["operations"]
    choices = operation["orientations"]
    assert choices["longest_edge"]["direction_deg"] == 0 and choices["taken"]["passes"] == operation["passes"]
    assert choices["taken"][figure] == min(choice[figure] for choice in choices.values())


@pytest.mark.long
def test_the_least_passes_are_found_between_whole_degrees_and_edges(plan):
    region = [[-400, -300], [400, -281], [373, 226], [150, 28], [-18, 231], [-255, 86], [-400, 148]]
    job = {**statue()[0], "blank": {"size_mm": [900, 900, 50]}, "target": {"sphere": {"radius_mm": 5}}}
    passes = [plan({**job, "operations": [{"type": "mill", "region": region, "to_z_mm": 48.5, **choice}]})
              .plan["operations"][0]["passes"]
              for choice in ({"minimize": "passes"}, {"direction_deg": 4.8}, {"direction_deg": 5})]
    assert passes == [21, 21, 23]


@pytest.mark.parametrize("operation", [{"type": "mill"}, {"type": "slice", "direction_deg": 90}])
def test_an_operation_that_could_tip_the_stone_is_left_undone_or_stops_short(plan, operation):
    """The blank leans, and the target lies in its overhang."""
    blank = [[x + lean, y, z] for z, lean in ((0, 0), (100, 150)) for x in (-100, 100) for y in (-50, 50)]
    target = [[x, y, z] for x in (90, 200) for y in (-45, 45) for z in (80, 95)]
    job = {**statue()[0], "blank": {"placement": "as_is"}, "target": {"placement": "as_is"}}
    tipping, steady = (plan({**job, "operations": [{**operation, "to_z_mm": z}]}, target=target, blank=blank)
                       for z in (0, 90))
    assert "could tip over" in str(tipping.plan["warnings"]) and "tip" not in str(steady.plan["warnings"])
    if operation["type"] == "slice":
        assert tipping.plan["totals"]["cycle_min"] == tipping.plan["operations"][0]["removed_mm3"] == 0
    else:
        # A mill does the levels that are safe. The stone's centre of mass then stays well over its base.
        corners = read_stl(tipping.out / "stock.stl").reshape(-1, 3, 3)
        assert 85 < np.average(corners[:, :, 0].sum(axis=1) / 4, weights=np.linalg.det(corners)) < 99.5
        assert_is_sound(tipping)
    assert steady.plan["operations"][0]["passes"] > 0


@pytest.mark.parametrize("operation", [{"type": "mill"}, {"type": "slice", "step_mm": 30, "direction_deg": 100}])
@pytest.mark.long
def test_rapids_keep_the_allowance_where_the_target_reaches_the_blanks_top(plan, operation):
    assert_is_sound(plan({**statue()[0], "blank": {"margin_mm": 0}, "milling": {"depth_mm": 20},
                          "target": {"sphere": {"radius_mm": 80}, "allowance_mm": 15}, "operations": [operation]}),
                    within=None)


def test_roughing_leaves_no_stone_that_the_mill_can_reach(plan):
    planned = plan_relief(plan, sheet(), [{"type": "mill"}], milling={"diameter_mm": 3, "depth_mm": 1})
    report = assert_is_sound(planned)
    # The allowance, one level, and the slope under half a mill.
    assert report["stock_left"]["max_mm"] < 0.3 + 1 + 0.5 * (1.5 + 0.6)


@pytest.mark.parametrize("operations, words", [
    ([{"type": "mill", "region": [[0, 0], [10, 10], [10, 0], [0, 10]], "to_z_mm": 1}], r"region: .*itself at \[5, 5\]"),
    ([{"type": "mill", "region": U_SHAPE}], "to_z_mm: is required"),
    ([{"type": "slice", "removal": 0.5}], "removal: is not a known field")])
def test_a_wrong_operation_is_refused(plan, operations, words):
    with pytest.raises(Refused, match=words):
        plan({**statue()[0], "target": {"sphere": {"radius_mm": 9}}, "operations": operations})


@pytest.mark.parametrize("seed", range(*(int(end) // 6 for end in os.environ.get("SAWPLAN_SEEDS", "96").split(":"))))
def test_no_random_chain_has_a_finding(plan, seed):
    job, target, blank = random_job(5000 + seed)
    random = Random(seed)
    comb = {"type": "slice", "step_mm": random.choice([30, 70]), "direction_deg": random.uniform(0, 180),
            "tolerance_mm": random.choice([0.1, 1])}
    job["milling"] = {"diameter_mm": 60, "depth_mm": 30, "corner_radius_mm": random.choice([0, 0, 8])}
    chains = [[comb], [comb, {"type": "mill"}], [{"type": "mill"}, comb]]
    block = job["operations"][:1]
    job["operations"] = block * (seed % 2) + random.choice(chains) + block * (seed % 3 == 0)
    planned = plan(job, target=target, blank=blank)
    report, totals = assert_is_sound(planned, within=None), planned.plan["totals"]
    assert totals["excess_mm3"] == pytest.approx(totals["waste_mm3"] - report["removed_mm3"],
                                                 abs=0.005 * totals["waste_mm3"]), planned.command
