"""The G-code reader against LinuxCNC's rs274, move by move, and through `sawplan verify`."""
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from planning import ROOT, Refused
from random_programs import random_program
from readers.rs274 import machine_calls

PRINT_ACTIONS = Path(os.environ.get("SAWPLAN_BIN", ROOT / "build/sawplan")).parent / "tests/unit/gcode/print_actions"
# rs274 prints four decimals, also of inches.
TOLERANCE_MM = 0.002


def without_idle_steps(steps):
    """Drops moves of no length and spindle commands that change nothing, in which the two may differ."""
    kept, last = [], {"move": np.zeros(5), "spindle": np.zeros(1)}
    for kind, values in steps:
        state = "move" if kind in ("rapid", "feed") else kind
        if state not in last or np.abs(last[state] - values).max() > 2 * TOLERANCE_MM:
            kept.append((kind, list(values)))
        if state in last:
            last[state] = np.array(values)
    return kept


def read_by_sawplan(text):
    result = subprocess.run([PRINT_ACTIONS], input=text, text=True, capture_output=True, timeout=600)
    assert result.returncode == 0, result.stderr
    steps = []
    for kind, _, *numbers in map(str.split, result.stdout.splitlines()):
        *pose, value = map(float, numbers)
        if kind != "other":
            steps.append((kind, pose if kind in ("rapid", "feed") else [60 * value if kind == "dwell" else value]))
    return without_idle_steps(steps)


def read_by_rs274(text):
    steps, unit, rpm, turning = [], 1, 0, 0
    directions = {"START_SPINDLE_CLOCKWISE": 1, "START_SPINDLE_COUNTERCLOCKWISE": -1, "STOP_SPINDLE_TURNING": 0}
    for name, arguments in machine_calls(text):
        if name == "USE_LENGTH_UNITS":
            unit = 25.4 if "INCHES" in arguments else 1
        elif name in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED"):
            x, y, z, a, _, c = map(float, arguments.split(","))
            steps.append(("feed" if name == "STRAIGHT_FEED" else "rapid", [unit * x, unit * y, unit * z, a, c]))
        elif name in ("DWELL", "PROGRAM_STOP"):
            steps.append(("dwell" if arguments else "pause", [float(arguments or 0)]))
        elif name == "SET_SPINDLE_SPEED":
            rpm = float(arguments.split(",")[1])
            steps.append(("spindle", [turning * rpm]))
        elif name in directions:
            turning = directions[name]
            # A tap reverses through a stop that takes no time.
            if turning and steps[-1:] == [("spindle", [0])]:
                steps.pop()
            steps.append(("spindle", [turning * rpm]))
    return without_idle_steps(steps)


def assert_read_alike(text):
    ours, theirs = read_by_sawplan(text), read_by_rs274(text)
    for index, ((kind, values), (wanted_kind, wanted)) in enumerate(zip(ours, theirs)):
        assert (kind, values) == (wanted_kind, pytest.approx(wanted, abs=TOLERANCE_MM)), f"step {index} of\n{text}"
    assert len(ours) == len(theirs) > 1


# "|" stands for the end of a line.
WRITTEN = {
    "precedence": "X[2+3*4**2] Y[-2**2] Z[2**3**2]|X[1 OR 0 AND 0] Y[1+1 EQ 2] Z[3 GT 2 EQ 1]|X[8/4/2] Y[8-4-2] Z--3",
    "remainders": "X[7 MOD -3] Y[-7 mod 3] Z[7.5 MOD 2]",
    "near equality": "X[1 EQ 1.00005] Y[1 GE 1.00005] Z[1 NE 1.00005]|X[1 EQ 1.0002] Y[1 LT 1.00005] Z[1 NE 1.0002]",
    "blanks and case": "#<A b> = 1 2 . 5|x # <ab> y s i n [ 3 0 ] z[1 0 m o d 4]",
    "assignments wait for the end of the line": "#1=1 #2=2|#1=#2 #2=#1 X#1|X#1 Y#2 Z##2",
    "computed codes": "#1=1|G#1 X5|G[#1-1] X6|S[100*2] M[#1+2]|G4 P[#1/2]",
    "state": "G20 F7|X#<_x> Y#5421 Z[#<_imperial>+#<_feed>]|T2 M6|S40|G91 X#5400 Y#<_incremental> Z#<_rpm> A#<_c>",
    "local and global names": "o1 sub|#<a>=5 #<_g>=6 #1=7 #31=8|X#<a> Y#2 Z#3|o1 endsub|#<a>=1 #1=2 #3=3|"
                              "o1 call [9] [4]|X#<a> Y#<_g> Z#1 A#31 C#3",
    "recursion": "o<f> sub|o1 if [#1 LE 1]|o<f> return [1]|o1 endif|o<f> call [#1-1]|X#1 Y#<_call_level>|"
                 "o<f> endsub [#1*#<_value>]|o<f> call [9]|Z[#<_value>/1000] A#<_value_returned>",
    "a computed call": "o7 sub|X7|o7 endsub|#1=3|o[#1+4] call|Y1",
    "a subroutine after the end": "o1 call|X5|M2|o1 sub|Y6|o1 endsub",
    "a repeat is rounded": "G91|o1 repeat [2.6]|X1|o1 endrepeat|o2 repeat [2.5]|Y1|o2 endrepeat|o3 repeat [-1]|Z1|"
                           "o3 endrepeat",
    "numbered and commented O-words": "N10 o1 if [0] (no)|X7|N20 o01 else ; yes|X8|o1 endif",
    "subprograms share parameters": "#1=3|M98 P1 L2|X#1|M30|O1 (step)|G91 Y#1|#1=4|M98 P2|M99|O2|Z1|M99",
    "a subprogram that runs no times": "M98 P1 L0|X5|M30|O1|Y1|M99",
    "a cycle from below R": "G98 G81 X5 Z-1 R12|X7|X8 R11|X9 R15",
    "pecks that end at the bottom": "G83 X5 Z0 R6 Q2|G73 X6 Z1 R2 Q0.25",
    "a home between holes": "G28.1|G98 G82 X5 Z0 R2 P1|G28 Z20|X3",
    "a pause follows its move": "X5 M0|X6",
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_written_program_is_read_as_rs274_reads_it(name):
    assert_read_alike(f"G21 F100|G0 X1 Y2 Z10|{WRITTEN[name]}|M2|".replace("|", "\n"))


@pytest.mark.parametrize("seed", range(int(os.environ.get("SAWPLAN_PROGRAMS", 30))))
def test_a_random_program_is_read_as_rs274_reads_it(seed):
    assert_read_alike(random_program(seed))


@pytest.fixture(scope="module")
def slab(plan):
    """A block of 200 × 200 × 100 mm on a pedestal, with a small ball low inside."""
    return plan({"blank": {"size_mm": [200, 200, 100], "origin_on_table_mm": [40, 0, 300]},
                 "target": {"sphere": {"radius_mm": 10}}, "milling": {"diameter_mm": 30, "depth_mm": 2},
                 "saw": {"diameter_mm": 1200, "kerf_mm": 7, "rpm": 700, "feed_mm_min": 180},
                 "operations": [{"strategy": "farthest_corner", "max_cuts": 1}]})


START = "T2 M6\nS6000 M3\nG4 P60\n"
SLOT = "G0 Z150\nX-130 Y0\nZ98\nG1 X130 F1000\n"


@pytest.mark.parametrize("program", [
    f"G28 G91 Z0\nG90 G55\n{START}{SLOT}G91 G28 Z0\nG28 X0 Y0\nM5\nM2", f"G53 G0 Z0\n{START}{SLOT}G53 G0 Z-10\nM5\nM2",
    f"#<depth>=2\n{START}{SLOT.replace('Z98', 'Z[100 - #<depth>]')}G0 Z150\nM5\nM2",
    f"%\nO1000\n{START}M98 P23\nM5\nM30\nO23\n{SLOT}G0 Z150\nM99\n%"])
def test_what_cam_systems_write_is_simulated(slab, program):
    report = slab.verify(program)
    assert report["findings"] == [] and report["removed_mm3"] == pytest.approx(200 * 30 * 2, rel=5e-4)


def test_a_cycle_drills_its_holes(slab):
    report = slab.verify(f"{START}G0 Z150\nX-90 Y50\nG91 G98 G83 X40 Z-25 R-45 Q6 L3 F100\nG80\nM5\nM2")
    assert report["removed_mm3"] == pytest.approx(3 * math.pi * 15 ** 2 * 20, rel=1e-3)


def test_a_finding_has_the_line_that_made_the_move(slab):
    lines = [*START.split("\n"), "G0 Z150", "M98 P1", "M5", "M30", "O1", "G0 X0 Y50", "G90 G28 Z95", "M99"]
    found = slab.verify("\n".join(lines))["findings"][0]
    assert (found["kind"], lines[found["line"] - 1]) == ("rapid_into_stock", "G90 G28 Z95")


def test_an_endless_loop_is_refused(slab):
    with pytest.raises(Refused, match="line [23]: .*limit of 4000000 lines"):
        slab.verify("G0 Z500\no1 while [1]\no1 endwhile\nM2")


def test_flags_say_which_tools_are_the_saw_and_the_mill(slab):
    program = f"{START}{SLOT}G0 Z150\nM5\nM2"
    usual = slab.verify(program)
    assert slab.verify(program.replace("T2", "T17"), "--mill-tool", 17) == usual
    assert slab.verify(program.replace("T2", "T1"), "--mill-tool", 1, "--saw-tool", 2) == usual
    for flags, words in [(["--mill-tool", 17], "line 1: T2 is not known: T1 is the saw and T17 the mill"),
                         (["--saw-tool", 2], "--saw-tool and --mill-tool are both 2"),
                         (["--saw-tool", "T4"], "--saw-tool must be a whole number from 1")]:
        with pytest.raises(Refused, match=words):
            slab.verify(program, *flags)
