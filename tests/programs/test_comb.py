"""The comb: its programs against the simulator, which shares no code with the planner's stock."""
import csv
import io
import os
import re
import subprocess

import numpy as np
import pytest

from figures import hourglass, turned
from planning import EXTENSIONS, Refused, write_stl
from random_jobs import random_comb_job

SAW = {"diameter_mm": 625, "kerf_mm": 5, "flange_diameter_mm": 180, "rpm": 1400, "feed_mm_min": 300}
COMB = {"type": "comb", "effort": "draft", "fin_mm": 18}
BLOCK = {"type": "block", "effort": "draft"}
JOB = {"blank": {"size_mm": [300, 300, 370]}, "target": {"allowance_mm": 3}, "saw": SAW, "operations": [COMB]}
RATE = 240000


def seeds():
    """SAWPLAN_COMB_SEEDS takes a count or a range."""
    first, _, last = os.environ.get("SAWPLAN_COMB_SEEDS", "4").rpartition(":")
    return range(int(first or 0), int(last))


@pytest.fixture(scope="module")
def figure(tmp_path_factory):
    return write_stl(tmp_path_factory.mktemp("figure") / "hourglass.stl", hourglass())


@pytest.fixture(scope="module")
def combed(plan, figure):
    return plan(JOB, target=figure, posts=list(EXTENSIONS)[1:])


def rounds_of(planned):
    return [each for operation in planned.plan["operations"] for each in operation.get("rounds", [])]


def assert_sound(planned):
    """The simulator finds nothing, and takes the stone and the time that the plan says."""
    totals, report = planned.plan["totals"], planned.verify()
    assert [found for found in report["findings"] if found["kind"] != "no_moves"] == [], planned.command
    left = totals["waste_mm3"] - report["removed_mm3"]
    assert totals["excess_mm3"] == pytest.approx(left, abs=0.005 * totals["waste_mm3"]), planned.command
    assert totals["cycle_min"] == pytest.approx(report["cycle_min"], rel=1e-4, abs=1e-3), planned.command
    for operation, asked in zip(planned.plan["operations"], planned.plan["job"]["operations"]):
        for name in ("removed_mm3", "cycle_min", "cutting_min", "hand_min") if operation.get("rounds") else ():
            assert sum(each[name] for each in operation["rounds"]) == pytest.approx(operation[name], rel=0.001), name
        assert (operation["type"] == "comb") == ("fin_mm" in asked)


def test_a_comb_alone_saws_inside_the_hull(combed):
    assert_sound(combed)
    totals, rounds = combed.plan["totals"], rounds_of(combed)
    outside_hull = combed.plan["blank"]["volume_mm3"] - combed.plan["target"]["envelope"]["volume_mm3"]
    assert totals["waste_mm3"] - totals["excess_mm3"] > outside_hull
    assert totals["to_shape_min"] < 0.7 * totals["waste_mm3"] / RATE
    assert rounds[-1]["cleared"] == pytest.approx(totals["cleared"])
    assert rounds[-1]["elapsed_min"] == pytest.approx(totals["cycle_min"])
    assert totals["hand_min"] == pytest.approx(sum(each["fins_mm3"] for each in rounds) / 3e6)
    assert combed.plan["operations"][0]["stopped_because"] == "break_even"
    assert "slower_than_milling" not in combed.warnings


def test_each_round_is_one_pause_and_sets_share_them(combed):
    rounds, program = rounds_of(combed), combed.program()
    assert len(re.findall(r"^M0$", program, re.M)) == len(rounds) < sum(len(each["sets"]) for each in rounds)
    assert re.findall(r"^\(round (\d+)", program, re.M) == [str(each["number"]) for each in rounds]
    assert set(re.findall(r"\(break off fins (\S+)\)", program)) == {"23"}


def test_the_blade_feeds_only_in_stone(combed):
    """A plunge that is 40 mm broad just breaks even with the mill, and the mean is far broader."""
    operation = combed.plan["operations"][0]
    wall_mm2 = combed.plan["totals"]["dust_mm3"] / SAW["kerf_mm"]
    assert wall_mm2 / (operation["cutting_min"] * SAW["feed_mm_min"]) > 120


def test_every_post_the_list_and_the_sheet_carry_it(combed):
    rounds = rounds_of(combed)
    for post in EXTENSIONS:
        assert combed.program(post).lower().count("break off fins 23") == sum(each["fins"] > 0 for each in rounds), post
    rows = list(csv.DictReader(io.StringIO((combed.out / "cuts.csv").read_text())))
    assert [(row["method"], int(row["round"]), int(row["kerfs"])) for row in rows] == [
        ("comb", each["number"], each["kerfs"]) for each in rounds]
    assert float(rows[-1]["cleared"]) == pytest.approx(rounds[-1]["cleared"], abs=1e-6) and None not in rows[0]
    assert f"all {rounds[0]['fins']} fins" in (combed.out / "sheet.html").read_text()


@pytest.mark.long
def test_block_cuts_leave_the_comb_its_share(plan, figure):
    """With fins this thick, the comb takes the thin corners more cheaply than cuts right through."""
    job = {**JOB, "saw": {**SAW, "diameter_mm": 1200, "flange_diameter_mm": 300, "feed_mm_min": 180}}
    chains = [BLOCK], [{"type": "block"}, {**COMB, "fin_mm": 40}]
    alone, both = (plan({**job, "operations": operations}, target=figure) for operations in chains)
    assert_sound(both)
    assert both.plan["operations"][0]["cycle_min"] < 0.9 * alone.plan["totals"]["cycle_min"]
    assert both.plan["totals"]["to_shape_min"] < 0.85 * alone.plan["totals"]["to_shape_min"]


@pytest.mark.long
def test_one_thread_gives_the_same_bytes(combed, tmp_path):
    subprocess.run([*combed.words[:4], tmp_path, *combed.words[5:], "--threads", "1"], check=True, capture_output=True)
    for name in ("plan.json", "program.ngc"):
        assert (tmp_path / name).read_bytes() == (combed.out / name).read_bytes()


@pytest.mark.long
def test_a_fixed_tilt_gives_level_kerfs(plan, figure):
    planned = plan({**JOB, "operations": [{**COMB, "tilt_deg": 90}]}, target=figure)
    assert_sound(planned)
    assert {each["tilt_deg"] for round_ in rounds_of(planned) for each in round_["sets"]} == {90}
    assert planned.plan["totals"]["cleared"] > 0.5


@pytest.mark.long
def test_a_goal_is_reached_sooner_than_break_even(plan, figure, combed):
    planned = plan({**JOB, "operations": [{**COMB, "cleared": 0.3}]}, target=figure)
    operation, totals = planned.plan["operations"][0], planned.plan["totals"]
    assert (operation["goal_met"], operation["stopped_because"]) == (True, "cleared")
    assert 0.3 <= totals["cleared"] < 0.36
    break_even = combed.plan["totals"]
    assert totals["cycle_min"] / totals["cleared"] < break_even["cycle_min"] / break_even["cleared"]


@pytest.mark.long
def test_a_goal_out_of_reach_names_the_limit(plan, figure):
    """Upright kerfs from above cannot pass the figure's broad top."""
    planned = plan({**JOB, "machine": {"tilt_deg": [0, 0]}, "operations": [{**COMB, "cleared": 0.9}]}, target=figure)
    operation = planned.plan["operations"][0]
    assert (operation["goal_met"], operation["stopped_because"]) == (False, "tilt")
    assert "tilt" in planned.warnings["goal_not_met"] and "slower_than_milling" not in planned.warnings


def test_nothing_is_sawn_that_the_mill_clears_sooner(plan, figure):
    planned = plan({**JOB, "saw": {**SAW, "feed_mm_min": 20}}, target=figure)
    assert rounds_of(planned) == [] and planned.plan["totals"]["cycle_min"] == 0
    assert re.search(r"meets 5\d\d mm of stone", planned.warnings["no_cuts"])


def test_notches_free_offcuts_where_fins_are_slow(plan, tmp_path):
    """A tower on a plinth, with a long step to each side."""
    step = turned(lambda share, _: 190 if share < 0.45 else 40, 290, sides=4)
    turn = np.sqrt(0.5) * np.array([[1, 1, 0], [-1, 1, 0], [0, 0, np.sqrt(2)]])
    job = {**JOB, "blank": {"size_mm": [280, 280, 300]}, "machine": {"break_off_mm3_min": 400000},
           "operations": [{**COMB, "fin_mm": 6}]}
    planned = plan(job, target=write_stl(tmp_path / "step.stl", step @ turn))
    assert_sound(planned)
    notches = [each for each in rounds_of(planned) if each["offcuts"]]
    offcut = max((each["offcuts"][0] for each in notches), key=lambda each: each["offcut_mm3"])
    assert offcut["offcut_mm3"] > 2e6 and offcut["offcut_kg"] == pytest.approx(offcut["offcut_mm3"] * 2.7e-6)
    assert 0.2 < np.prod(offcut["offcut_box"]["size_mm"]) / offcut["offcut_mm3"] < 1
    assert all([kerfs["kerfs"] for kerfs in each["sets"][-2:]] == [1, 1] for each in notches[:1])
    assert f"its offcut of {round(offcut['offcut_kg'], 1):g} kg" in planned.program()


@pytest.mark.parametrize("limit", [{"max_pass_depth_mm": 20, "feed_mm_min": 3000}, {"max_area_rate_mm2_min": 30000}])
def test_step_cuts_and_the_area_rate_hold(plan, figure, limit):
    planned = plan({**JOB, "saw": {**SAW, **limit}}, target=figure)
    assert_sound(planned)
    assert planned.plan["totals"]["cleared"] > 0.4


@pytest.mark.long
def test_a_run_along_keeps_the_area_rate(plan, tmp_path):
    """Stone beside the hub stands higher than the level at which the rim first meets it, and a run meets all of it."""
    job, triangles = random_comb_job(134)
    figure = write_stl(tmp_path / "figure.stl", triangles)
    assert_sound(plan({**job, "operations": job["operations"][:1]}, target=figure))


@pytest.mark.long
def test_a_figure_on_a_point_keeps_a_pedestal(plan, tmp_path):
    top = turned(lambda share, _: 5 + 100 * share, 330, lambda share: (70 * share, 0))
    job = {**JOB, "blank": {"size_mm": [300, 300, 340], "origin_on_table_mm": [0, 0, 400]}}
    planned = plan(job, target=write_stl(tmp_path / "top.stl", top))
    assert_sound(planned)
    assert planned.plan["totals"]["cleared"] > 0.7


@pytest.mark.long
def test_earlier_kerfs_make_no_fins_with_each_other(plan, figure):
    """The slice's kerfs lie closer than the comb's note reaches, and have the figure between them."""
    narrow = {"type": "slice", "direction_deg": 0, "to_z_mm": 362}
    planned = plan({**JOB, "operations": [narrow, {**COMB, "cleared": 0.2}]}, target=figure)
    assert_sound(planned)
    assert planned.program().index("(break off fins 0)") < planned.program().index("(round 1")


@pytest.mark.parametrize("fields, words", [
    ({"fin_mm": 0}, "fin_mm"), ({"cleared": 1.5}, "cleared"), ({"step_mm": 20}, "step_mm"),
    ({"tilt_deg": 120}, "tilt_deg: is outside the machine's range of 0 to 90")])
def test_bad_fields_are_named(plan, figure, fields, words):
    with pytest.raises(Refused, match=f"/operations/0/{words}"):
        plan({**JOB, "operations": [{**COMB, **fields}]}, target=figure)


@pytest.mark.parametrize("seed", seeds())
@pytest.mark.long
def test_random_jobs_are_sound(plan, tmp_path, seed):
    job, triangles = random_comb_job(seed)
    assert_sound(plan(job, target=write_stl(tmp_path / "figure.stl", triangles)))
