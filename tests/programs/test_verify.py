"""The simulator: volumes against closed forms, planted faults, and its reader against LinuxCNC's."""
import math
from random import Random

import numpy as np
import pytest
from scipy.integrate import quad

from planning import Refused, statue
from readers.rs274 import machine_calls
from simulating import JOB, SAW, closed_stock, verify, volume_of

MILL = "T2 M6\nS6000 M3\nG0 Z200\nF1000\n"
BLADE = "S2000 M3\nG0 Z500\nF1000\n"


def bench_job(plan, corner=0, **changes):
    """A 200 × 100 × 100 mm block with a small ball low inside, and a mill of 20 mm."""
    return plan({**JOB, "milling": {"diameter_mm": 20, "corner_radius_mm": corner},
                 "operations": [{"strategy": "farthest_corner", "max_cuts": 1}], **changes})


def segment(radius, depth):
    return radius ** 2 * math.acos(1 - depth / radius) - (radius - depth) * math.sqrt(depth * (2 * radius - depth))


VOLUMES = {
    "saw slot": (0, BLADE + "G0 X-400\nZ270\nG1 X400", 200 * 4 * 30),
    "saw plunge": (0, BLADE + "G1 Z280", 4 * segment(200, 20)),
    "mill slot": (0, MILL + "G0 X-50\nG1 Z90\nX50", 10 * (100 * 20 + math.pi * 100)),
    "crossing slots": (0, MILL + "G0 X-120\nZ90\nG1 X120\nG0 Y-70\nX0\nG1 Y70", 10 * 20 * (200 + 100 - 20)),
    "circle": (0, MILL + "G0 X30\nG1 Z95\nG2 I-30", 5 * math.pi * (40 ** 2 - 20 ** 2)),
    "shallow ball groove": (10, MILL + "G0 X-120\nZ99\nG1 X120", 200 * segment(10, 1)),
    "closed ball groove": (10, MILL + "G0 X-30 Y-20\nG1 Z90\nX30 Y20", math.pi * (50 * math.hypot(60, 40) + 2000 / 3)),
    "bull-nose slot": (4, MILL + "G0 X-120\nZ90\nG1 X120", 200 * (200 - 2 * 16 * (1 - math.pi / 4))),
    "ramp": (0, MILL + "G0 X-120\nZ96\nG1 X120 Z84", 200 * (20 * 10 + 0.05 * math.pi * 50)),
}


@pytest.mark.parametrize("name", VOLUMES)
def test_removed_volume_matches_the_closed_form(tmp_path, name):
    corner, program, volume = VOLUMES[name]
    report = verify(tmp_path, program + "\nG0 Z500\nM2", milling={"diameter_mm": 20, "corner_radius_mm": corner})
    # These cuts are chosen for their closed forms, and most are too much for a mill.
    assert {found["kind"] for found in report["findings"]} <= {"flute_length", "mill_load", "ramp_angle"}
    assert report["removed_mm3"] == pytest.approx(volume, rel=5e-4)


def test_a_tilting_sweep_matches_the_closed_form(plan):
    """A flat mill leans 20° each way about its tip. Square to that axis, each slice is a swung rectangle."""
    turn, depth = math.radians(20), 30

    def area(x):
        half = math.sqrt(100 - x * x)
        return depth ** 2 * math.tan(turn) + 2 * half * depth / math.cos(turn) + half ** 2 * math.tan(turn)
    report = bench_job(plan, machine={"name": "ideal", "tilt_deg": None}).verify(MILL + "G0 A90\nG1 Z70\nA70\nA110")
    assert report["removed_mm3"] == pytest.approx(quad(area, -10, 10)[0], rel=5e-4)


def test_the_stock_is_closed_and_a_freed_piece_is_gone(plan):
    job = bench_job(plan, 10)
    program = "(op 1 slice)\n" + BLADE + "G0 X-400 Y30\nZ190\nG1 X400\nG0 Z500\n"
    program += "(op 2 mill)\n" + MILL + "G0 X0 Y0\nG1 Z92\nX9 Y5 Z95"
    for operation, least in [(1, 200 * 22 * 100), (2, 200 * 22 * 100 + 1400)]:
        report = job.verify(program, "--out", job.out, "--operation", operation)
        assert volume_of(closed_stock(job.out)) == pytest.approx(2e6 - report["removed_mm3"], rel=1e-6)
        assert least - 1 < report["removed_mm3"] < least + 1500 * (operation - 1) + 1
    assert report["stock_left"]["max_mm"] == pytest.approx(38, abs=0.01)


@pytest.fixture(scope="module")
def sound(plan):
    job, target = statue()
    return plan({**job, "operations": [{"strategy": "farthest_corner", "max_cuts": 3}], "verify": True}, target=target)


def test_a_planned_program_is_sound(sound):
    report = sound.plan["verification"]
    assert report == sound.verify() and report["findings"] == []
    assert report["removed_mm3"] == pytest.approx(sound.plan["totals"]["removed_mm3"], rel=1e-4)


def moved(line, vector):
    words = dict((word[0], float(word[1:])) for word in line.split())
    return "G1 " + " ".join(f"{axis}{words[axis] + step:.3f}" for axis, step in zip("XYZ", vector))


@pytest.mark.parametrize("kind", ["rapid_into_stock", "spindle_off", "side_load", "gouge", "collision", "over_travel"])
def test_a_planted_fault_is_found_at_its_line(sound, kind):
    lines = sound.program().splitlines()
    feed = next(index for index, line in enumerate(lines) if line.startswith("G1 "))
    cut = sound.cuts[0]
    normal, stroke = np.array(cut["normal"]), np.subtract(cut["path"][0]["to"], cut["path"][0]["from"])
    placed = sound.target @ np.array(sound.plan["target"]["transform"])[:3, :3].T
    gap = cut["offset_mm"] - ((placed + np.array(sound.plan["target"]["transform"])[:3, 3]) @ normal).max()
    # What stands in for the first feed move; the fault is on its last line.
    planted, depth = {
        "rapid_into_stock": ([lines[feed].replace("G1", "G0")], None),
        "spindle_off": (["M5", lines[feed]], None),
        "side_load": ([lines[feed], moved(lines[feed], 1.5 * normal)], 1.5),
        "gouge": ([lines[feed], moved(lines[feed], -(gap + 5) * normal)], 5),
        "collision": ([moved(lines[feed], stroke * 400 / np.linalg.norm(stroke)) + " F180"], None),
        "over_travel": ([lines[feed], lines[feed + 1], "G0 Z2030"], 30),
    }[kind]
    findings = sound.verify("\n".join(lines[:feed] + planted + lines[feed + 1:]))["findings"]
    found = next(finding for finding in findings if finding["kind"] == kind)
    assert (found["line"], found["severity"]) == (feed + len(planted), "error")
    assert min(finding["line"] for finding in findings) == found["line"]
    assert found["depth_mm"] > 1 and found["depth_mm"] == pytest.approx(depth or found["depth_mm"], abs=0.03)


def test_each_body_the_floor_and_a_clamp_are_watched(plan):
    machine = {"name": "bridge-5x", "motor": {"diameter_mm": 240, "length_mm": 300},
               "obstacles": [{"min": [600, -50, 0], "max": [700, 50, 50]}]}
    job = bench_job(plan, machine=machine)
    for moves, words, depth in [("G0 X650\nZ240", "blade hits obstacle", 10),
                                ("G0 X-900\nZ170", "blade goes below", 10),
                                ("G0 Y-200\nZ213", "motor hits the stone", 7), ("G0 X400 A90\nZ130\nX0", "guard", 30),
                                ("G0 X0 Y-260 Z200 C-180\nC180", "motor hits the stone", 20)]:
        found = [finding for finding in job.verify(BLADE + moves)["findings"] if finding["kind"] == "collision"]
        assert words in found[0]["detail"] and found[0]["depth_mm"] == pytest.approx(depth, abs=0.03)


def test_an_offcut_stays_until_the_pause(sound):
    report = sound.verify(sound.program().replace("M0\n", ""))
    assert report["removed_mm3"] < 0.3 * sound.plan["totals"]["removed_mm3"]


def test_lesser_findings_are_warnings(plan):
    report = bench_job(plan).verify(BLADE + "G1 Z221 F1050\nG0 Z500\nM2")
    assert report["sound"] and [found["kind"] for found in report["findings"]] == ["allowance", "speed", "allowance"]
    assert report["findings"][0]["depth_mm"] == pytest.approx(2, abs=0.02)
    assert bench_job(plan, saw={**SAW, "kerf_mm": 0}).verify()["findings"][0]["kind"] == "no_kerf"


@pytest.mark.parametrize("line, words", [
    ("G41 D1", "G41"), ("G1 X#<a>", "is not set"), ("G87 Z1 R2", "G87"), ("G0 G1 X1", "share"), ("G0 X1 X2", "twice"),
    ("G0 B10", "B10"), ("T3 M6", "T3"), ("G2 X10 I1", "radius"), ("G2 X50 R1", "cannot end"), ("(a", "not closed"),
    ("G55", "work offset"), ("G93 G1 X1", "needs an F"), ("G0 X1,5", '","'), ("o100 sub", "never closed")])
def test_what_is_not_supported_is_refused_by_line(plan, line, words):
    with pytest.raises(Refused, match=f"line 4: .*{words}"):
        bench_job(plan).verify(BLADE + line)


def random_program(seed):
    """Moves in every mode, high above the stone. Each arc is a whole circle or has a radius that serves."""
    random, lines = Random(seed), ["%", "g21 g90 g94 (start)", "N10 G0 Z9000 ; up", "G0X0Y0"]
    for _ in range(60):
        plane, first, second, offset = random.choice([(17, "X", "Y", "I"), (18, "Z", "X", "K"), (19, "Y", "Z", "J")])
        a, b, c = (round(random.uniform(1, 3) * random.choice([-1, 1]), 3) for _ in range(3))
        third, = set("XYZ") - {first, second}
        lines += [f"G{random.choice([20, 21])} G91 G{plane}", f"G94 F{random.randint(10, 99)}", random.choice([
            f"G1 X {a} y{b}\r\nZ{c}", f"G93 G1 X{a} F2", f"G0 {first}{a}", f"g90 G1 X{a} Y{b}",
            f"G{random.choice([2, 3])} {first}{a} {second}{b} {third}{c} R{random.choice([-4, 4])}",
            f"/G{random.choice([2, 3])} {offset}{a} {third}{c} P{random.choice([1, 2])}"])]
    return "\r\n".join([*lines, "M2", "%", ""])


def follow_rs274(text):
    """The feed time, and where each axis ends, in mm."""
    at, unit, feed, minutes, axes = np.zeros(3), 1, 0, 0, [0, 1, 2]
    for name, arguments in machine_calls(text):
        if name == "USE_LENGTH_UNITS":
            unit = 25.4 if "INCHES" in arguments else 1
        elif name == "SELECT_PLANE":
            axes = {"XY": [0, 1, 2], "XZ": [2, 0, 1], "YZ": [1, 2, 0]}[arguments[-2:]]
        elif name == "SET_FEED_RATE":
            feed = float(arguments) * unit
        elif name in ("STRAIGHT_FEED", "STRAIGHT_TRAVERSE"):
            start, at = at, unit * np.array(arguments.split(",")[:3], float)
            minutes += np.linalg.norm(at - start) / feed if name == "STRAIGHT_FEED" else 0
        elif name == "ARC_FEED":
            a, b, centre_a, centre_b, turns, c = np.array(arguments.split(",")[:6], float) * [*[unit] * 4, 1, unit]
            first, last = complex(*at[axes[:2]]) - complex(centre_a, centre_b), complex(a - centre_a, b - centre_b)
            angle = (np.sign(turns) * np.angle(last / first) - 1e-3) % math.tau + 1e-3 + math.tau * (abs(turns) - 1)
            minutes += math.hypot(angle * abs(first), c - at[axes[2]]) / feed
            at[axes] = a, b, c
    return minutes, at


@pytest.mark.parametrize("seed", range(4))
def test_the_reader_agrees_with_rs274(plan, seed):
    program = random_program(seed)
    minutes, end = follow_rs274(program)
    # A last turn out of range makes the report give the position.
    report = bench_job(plan).verify(program.replace("M2", "G90 G0 C400\nM2"))
    assert report["cutting_min"] == pytest.approx(minutes, rel=3e-4)
    assert report["findings"][0]["point"] == pytest.approx(end, abs=0.005)
