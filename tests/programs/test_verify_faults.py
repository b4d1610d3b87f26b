"""Each kind of fault that the simulator finds is planted, beside a near miss that passes."""
import math

import pytest

from simulating import JOB, SAW, box, verify

BLADE = "S2000 M3\nG4 P6\nG0 Z500\nF1000\n"
MILL = "T2 M6\nS6000 M3\nG4 P6\nG0 Z200\nF4000\n"
END = "G0 Z500\nM5\nM2\n"
PAUSE = "G0 Z500\nM5\nM0\nM3\nG4 P6\n"
SHOP = {"name": "ideal", "pause_min": 0.5, "spin_up_min": 0.1}


def kerf(depth=10, y=30, feed=1000):
    """Across the whole block, along X."""
    return f"G0 Z500\nX-400 Y{y}\nZ{300 - depth}\nG1 X400 F{feed}\n"


def slot(depth=2, y=0, feed=4000):
    return f"G0 Z200\nX-120 Y{y}\nZ{100 - depth}\nG1 X120 F{feed}\n"


def in_steps(start, end, count):
    """A straight feed move in X and Z, written as many short ones."""
    return "".join(f"G1 X{start[0] + (end[0] - start[0]) * i / count:.4f} "
                   f"Z{start[1] + (end[1] - start[1]) * i / count:.4f}\n" for i in range(1, count + 1))


def ramp(degrees, count=1):
    run = 2 / math.tan(math.radians(degrees))
    return MILL + "G0 X-50\nZ100\n" + in_steps((-50, 100), (run - 50, 98), count) + END


def staircase(run):
    return MILL + "G0 Z100\n" + "".join(f"G1 Z{100 - i / 10}\nX{i * run:.3f}\n" for i in range(1, 20)) + END


def saw_with(**limits):
    return {"saw": {**SAW, **limits}}


def mill_with(**figures):
    return {"milling": {"diameter_mm": 20, **figures}}


def freed(kilograms):
    """The block's side, cut right off."""
    return kerf(101, y=48 - kilograms / 2700e-9 / (200 * 100))


def sideways(depth, feed):
    """A slot in the block's side, with the mill lying along Y."""
    return MILL + f"G0 X-120 Y{50 - depth} A0\nZ70\nG1 X120 F{feed}\nG0 Y100\n" + END


# For each: the kind, the changes to the job, a program with a figure in it, and the figures that pass, that
# earn a warning and that are an error.
PLANTED = {
    "backward": ("speed", {}, lambda code: BLADE + f"{code}\nG4 P6\n" + kerf() + END, "M3", None, "M4"),
    "too fast": ("speed", {}, lambda rpm: BLADE + f"S{rpm}\nG4 P6\n" + kerf() + END, 2015, 2150, 2300),
    "too slow": ("speed", {}, lambda rpm: BLADE + f"S{rpm}\nG4 P6\n" + kerf() + END, 1985, 1850, 1700),
    "feed": ("speed", {}, lambda feed: BLADE + kerf(feed=feed) + END, 1005, 1080, 1150),
    "spin-up": ("speed", {}, lambda seconds: f"G0 Z300.01\nS2000 M3\nG4 P{seconds}\nG1 Z290 F1000\n" + END, 6, 5.6, 5),
    "spin-up on the way": ("speed", {}, lambda z: f"G0 Z{z}\nS2000 M3\nG1 Z290 F1000\n" + END, 400, 395, 380),
    "pass depth": ("pass_depth", saw_with(max_pass_depth_mm=10), lambda depth: BLADE + kerf(depth) + END,
                   10, 10.5, 11.5),
    "second pass": ("pass_depth", saw_with(max_pass_depth_mm=10),
                    lambda depth: BLADE + kerf(10) + kerf(depth, y=30.001) + END, 20, 20.5, 21.5),
    "pass in short moves": ("pass_depth", saw_with(max_pass_depth_mm=10),
                            lambda z: BLADE + f"G0 X-200\nZ{z}\n" + in_steps((-200, z), (0, z), 200) + END,
                            290, None, 280),
    "level pass": ("pass_depth", saw_with(max_pass_depth_mm=10),
                   lambda y: BLADE + f"G0 X-400 Y{y} A90\nZ80\nG1 X400\n" + END, 240, None, 238),
    "step down": ("pass_depth", saw_with(max_pass_depth_mm=10), lambda z: BLADE + f"G1 Z{z}\n" + END, 290, None, 275),
    "area rate": ("area_rate", saw_with(max_area_rate_mm2_min=20000),
                  lambda feed: BLADE + kerf(40, feed=feed) + END, 500, 530, 570),
    "area rate of a plunge": ("area_rate", saw_with(max_area_rate_mm2_min=20000),
                              lambda feed: BLADE + f"G1 Z290 F{feed}\n" + END, 160, None, 190),
    "mill load": ("mill_load", mill_with(flute_mm=30, feed_mm_min=1000),
                  lambda feed: MILL + slot(4, feed=feed) + END, 500, 590, 680),
    "sideways mill load": ("mill_load", mill_with(flute_mm=30, feed_mm_min=1000),
                           lambda feed: sideways(4, feed), 500, 590, 680),
    "flutes": ("flute_length", mill_with(flute_mm=30), lambda depth: MILL + slot(depth, feed=200) + END,
               30, None, 30.3),
    "sideways flutes": ("flute_length", mill_with(flute_mm=30), lambda depth: sideways(depth, 200), 30, None, 31),
    "no flutes": ("flute_length", {}, lambda depth: MILL + slot(depth) + END, 2.05, 2.4, 2.8),
    "corner radius": ("flute_length", mill_with(corner_radius_mm=3),
                      lambda depth: MILL + slot(depth, feed=999) + END, 5, 5.5, 6),
    "shank on a wall": ("flute_length", {}, lambda y: MILL + slot(2) + slot(4) + slot(6, y=y) + END, 0.001, None, 0.5),
    "ramp": ("ramp_angle", {}, ramp, 10, 10.6, 12),
    "ramp in short moves": ("ramp_angle", {}, lambda degrees: ramp(degrees, 40), 10, 10.6, 12),
    "ramp with a rounded step": ("ramp_angle", {},
                                 lambda z: MILL + f"G0 X-50\nZ100\nG1 X-40 Z98.3\nX-39.997 Z{z}\n" + END,
                                 98.299, None, 98),
    "plunge": ("ramp_angle", {}, lambda z: MILL + f"G1 Z{z}\n" + END, 99.8, None, 99),
    "staircase": ("ramp_angle", {}, staircase, 0.6, None, 0.2),
    "spindle at a pause": ("unsafe_pause", {}, lambda code: BLADE + f"{code}\nM0\n" + END, "M5", None, "M3"),
    "kerf at a pause": ("unsafe_pause", {}, lambda z: BLADE + f"G1 Z280\nG0 Z{z}\nM5\nM0\n" + END, 300, None, 297),
    "change in the kerf": ("tool_change", {}, lambda z: BLADE + f"G1 Z280\nG0 Z{z}\nT2 M6\n" + END, 300, None, 297),
    "change in the slot": ("tool_change", {}, lambda z: MILL + slot() + f"G0 X0\nZ{z}\nT2 M6\n" + END, 100, None, 98),
    "end in the kerf": ("unsafe_end", {}, lambda z: BLADE + f"G1 Z280\nG0 Z{z}\nM2\n", 300, None, 297),
    "end in the slot": ("unsafe_end", {}, lambda z: MILL + slot() + f"G0 X0\nZ{z}\nM2\n", 100, None, 98),
    "no end": ("no_end", {}, lambda last: "%\n" + BLADE + last, "%\n", None, "M5\n"),
    "no moves": ("no_moves", {}, lambda first: first + "\nM2\n", "G0 Z500", "M5", None),
    "piece, then a kerf": ("loose_piece", {}, lambda mass: BLADE + freed(mass) + kerf(y=-30) + PAUSE + END,
                           0.95, 1.05, 1.2),
    "piece at the end": ("loose_piece", {}, lambda last: BLADE + freed(1.5) + last + END, PAUSE, None, ""),
    "piece, then the mill": ("loose_piece", {},
                             lambda then: BLADE + freed(1.5) + "G0 Z500\n" + then + MILL + slot(y=-30) + PAUSE + END,
                             PAUSE, None, ""),
    "milled piece": ("loose_piece", mill_with(flute_mm=110),
                     lambda depth: MILL + f"G0 X40 Y-70\nZ{100 - depth}\nG1 Y70 F70\nG0 Z200\nX-60\nZ99\nG1 Y-70\n"
                     + PAUSE + END, 99.9, None, 101),
    "hinged offcut": ("gouge", {}, lambda z: BLADE + f"M5\n(break off plane 0 0 1 {z})\nM0\n" + END, 20, None, 19),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_found_and_a_near_miss_is_not(tmp_path, name):
    kind, changes, program, *figures = PLANTED[name]
    for figure, severity in zip(figures, [None, "warning", "error"]):
        if figure is not None:
            report = verify(tmp_path, program(figure), **{"machine": SHOP, **changes})
            found = {(finding["kind"], finding["severity"]) for finding in report["findings"]}
            assert found == ({(kind, severity)} if severity else set()), figure
            assert report["sound"] == (severity != "error")


def test_a_plunge_that_meets_few_rays_is_not_overstated(tmp_path):
    """Each plunge is one pass deep, in a bar that is three rays wide."""
    plunges = "".join(f"G0 Z500\nY{y}\nZ300\nG1 Z299\nZ300\n" for y in range(-45, 46, 5))
    report = verify(tmp_path, BLADE + plunges + END, blank={"size_mm": [6, 100, 100]},
                    target={"sphere": {"radius_mm": 1}}, **saw_with(max_pass_depth_mm=1))
    assert report["findings"] == [] and report["removed_mm3"] > 400


def test_a_finding_names_its_line_and_figure(tmp_path):
    found, = verify(tmp_path, BLADE + kerf(65) + END, **saw_with(max_pass_depth_mm=10))["findings"]
    assert (found["line"], found["depth_mm"]) == (8, pytest.approx(55, abs=0.01)) and "65.0 mm" in found["detail"]
    found, = verify(tmp_path, BLADE + freed(1.5) + "G1 Z500\n" + kerf(y=-30) + END, machine=SHOP)["findings"]
    assert found["line"] == 13 and "1.5 kg is free by line 9" in found["detail"]


@pytest.mark.parametrize("z, kinds", [(300, []), (299, ["tool_change", "rapid_into_stock"])])
def test_the_new_tool_needs_room(tmp_path, z, kinds):
    findings = verify(tmp_path, MILL + f"G0 Z{z}\nT1 M6\n" + END)["findings"]
    assert [found["kind"] for found in findings] == kinds


def test_a_program_cut_short_in_the_kerf_has_both_faults(tmp_path):
    findings = verify(tmp_path, BLADE + "G1 Z280\n")["findings"]
    assert [(found["kind"], found["line"]) for found in findings] == [("unsafe_end", 5), ("no_end", 5)]


def test_the_kerf_that_frees_a_piece_may_be_finished_and_left(tmp_path):
    program = BLADE + "G0 X-400 Y18\nZ199\nG1 X100\nX400\nZ500\nY-200\n" + PAUSE + END
    assert verify(tmp_path, program, machine=SHOP)["findings"] == []


def test_a_machine_without_pauses_loses_a_piece_at_once(tmp_path):
    program = BLADE + freed(1.5) + kerf(60, y=40) + END
    assert verify(tmp_path, program, **saw_with(max_pass_depth_mm=200, max_area_rate_mm2_min=1e5))["findings"] == []


def test_a_piece_that_was_taken_away_is_not_cut_again(tmp_path):
    program = BLADE + kerf(101, y=18, feed=100) + PAUSE + kerf(60, y=40) + END
    assert verify(tmp_path, program, machine=SHOP, **saw_with(max_area_rate_mm2_min=1e4))["findings"] == []


@pytest.mark.parametrize("x, kinds", [(-70.1, []), (-69, ["collision"])])
def test_the_motor_meets_stone_after_many_moves_through_cleared_space(tmp_path, x, kinds):
    """The mill is 20 mm long, and the motor comes down beside a tower that starts at X50."""
    blank = [*box([-300, -150, 0], [100, 150, 30]), *box([50, -150, 30], [100, 150, 200])]
    program = "T2 M6\nG0 X-150 Z300\n" + "Z50\nZ60\n" * 100 + f"X{x}\nZ300\nM2\n"
    report = verify(tmp_path, program, blank_triangles=blank, machine={"name": "bridge-5x"}, **mill_with(length_mm=20))
    assert sorted({found["kind"] for found in report["findings"]}) == kinds


ON_A_FLOOR = {**SHOP, "floor_mm": -20}


@pytest.mark.parametrize("base, kinds", [(6, []), (-6, ["tipping"])])
def test_an_undercut_stone_tips(tmp_path, base, kinds):
    """A level blade at the table takes the base away from X = 100 back to `base`."""
    job = {**JOB["target"], "placement": "center"}
    program = BLADE + f"G0 X{base + 200} Y-400 A90\nZ1\nG1 Y400\nG0 Z500\nM5\nM0\nM2\n"
    report = verify(tmp_path, program, machine=ON_A_FLOOR, target=job, **saw_with(flange_diameter_mm=10))
    assert [found["kind"] for found in report["findings"]] == kinds
    assert all(found["depth_mm"] == pytest.approx(5.2, abs=0.1) for found in report["findings"])
    assert verify(tmp_path, program, machine=SHOP, target=job, **saw_with(flange_diameter_mm=10))["findings"] == []


@pytest.mark.parametrize("foot, severities", [(2, []), (5, ["warning"])])
def test_a_blank_with_no_flat_underside_is_bedded(tmp_path, foot, severities):
    """It stands on a small foot at one corner, and the bed is 3 mm deep."""
    blank = [*box([-100, -50, foot], [100, 50, 100]), *box([80, 30, 0], [100, 50, foot])]
    report = verify(tmp_path, BLADE + kerf() + END, blank_triangles=blank, machine=ON_A_FLOOR,
                    target={**JOB["target"], "placement": "center"})
    assert [(found["kind"], found["severity"]) for found in report["findings"]] == [("tipping", s) for s in severities]
