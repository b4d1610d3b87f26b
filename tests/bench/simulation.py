"""The simulator's accuracy and speed. SAWPLAN_BASELINE names a `sawplan` of release 0.1.0 to compare with."""
import json
import math
import os
import subprocess
import time
from pathlib import Path
from random import Random

from measuring import SAW, report

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BLOCK = {"blank": {"size_mm": [200, 200, 60]}, "target": {"sphere": {"radius_mm": 10}}, "saw": SAW,
         "machine": {"name": "bridge-5x", "tilt_deg": [0, 180]}}
START = "T2 M6\nS6000 M3\nG4 P6\nG0 Z200\nG0 A90\nF1000\n"
END = "G0 Z1500\nM5\nM2\n"
CUBE = {"blank": {"size_mm": [600, 600, 600]}, "target": {"sphere": {"radius_mm": 100}}, "saw": SAW}


def verify(bench, job, program, mesh=None, binary=None):
    """The report, with its `cpu`, `seconds` and `megabytes`. A program need not be sound to be timed."""
    (bench.scratch / "job.json").write_text(json.dumps(job))
    (bench.scratch / "program.ngc").write_text(program)
    start = time.monotonic()
    done = subprocess.run(["/usr/bin/time", "-q", "-o", bench.scratch / "usage", "-f", "%U %S %M",
                           binary or bench.build / "sawplan", "verify", bench.scratch / "job.json", "--program",
                           bench.scratch / "program.ngc", *(["--target", mesh] if mesh else [])], capture_output=True)
    seconds = time.monotonic() - start
    assert done.stdout, done.stderr.decode()
    user, system, kilobytes = map(float, (bench.scratch / "usage").read_text().split())
    return {**json.loads(done.stdout), "cpu": user + system, "seconds": seconds, "megabytes": kilobytes / 1024}


def planned_program(bench, job, mesh):
    bench.plan(job, mesh)
    return (bench.scratch / "out/program.ngc").read_text()


def with_mill(corner):
    return {**BLOCK, "milling": {"diameter_mm": 10, "corner_radius_mm": corner}}


def finishing(lines):
    """A ball mill over waves in rows 0.8 mm apart, leaning another way on every line."""
    moves = []
    for line in range(lines):
        row, step = divmod(line, 400)
        x, y = (step - 199.5) / 2 * (-1) ** row, 0.8 * row - 100
        moves.append(f"G1 X{x:.3f} Y{y:.3f} Z{54 + 3 * math.sin(x / 15) * math.cos(y / 20):.3f} "
                     f"A{80 + 8 * math.sin(x / 30):.4f} C{30 * math.sin(x / 60 + y / 40):.4f}\n")
    return START + "".join(moves)


def helix(turns):
    """A bore of 2 mm pitch, each turn of which the shank follows again at every lower one."""
    return START + f"G0 Z700\nX200 Y200\nZ600\nG2 Z{600 - 2 * turns} I-40 P{turns} F3000\n" + END


def comb(rounds):
    """Rounds of 15 parallel kerfs in a dozen attitudes, each on a curved path and with its fins broken off."""
    random, lines = Random(1), ["G0 Z1900"]
    for turn in range(rounds):
        tilt, rotation = 3 * (turn % 12), 30 * (turn % 12) - 165
        a, c = math.radians(tilt), math.radians(rotation)
        axes = [(math.cos(c), math.sin(c), 0), (-math.sin(c) * math.cos(a), math.cos(c) * math.cos(a), math.sin(a)),
                (math.sin(c) * math.sin(a), -math.cos(c) * math.sin(a), math.cos(a))]
        lines += [f"S700 M3\nG4 P6\nG0 A{tilt} C{rotation}"]
        for kerf in range(-7, 8):
            height = 560 - 6 * turn + random.uniform(-10, 10)
            path = [(-700, 850), *((x, height + x * x / 2000) for x in range(-400, 401, 100)), (700, 850)]
            for index, (x, z) in enumerate(path):
                point = [x * along + 19 * kerf * spindle + z * up for along, spindle, up in zip(*axes)]
                lines += [f"G{min(index, 1)} X{point[0]:.3f} Y{point[1]:.3f} Z{point[2] + 600:.3f} F180"]
        lines += ["G0 Z1900\nM5\n(break off fins 19)\nM0"]
    return "\n".join(lines) + "\nM2\n"


def accuracy(bench):
    turn = math.radians(20)
    swung = 10 * 400 * math.tan(turn) + 20 * math.pi * 25 / math.cos(turn) + 500 / 3 * math.tan(turn)
    for name, corner, moves, volume in [
            ("a slot", 0, "G0 X-50\nG1 Z50\nX50", 10 * (1000 + math.pi * 25)),
            ("a ball groove", 5, "G0 X-50\nG1 Z55\nX50", math.pi * (1250 + 250 / 3)),
            ("a tilting sweep", 0, "G1 Z40\nA70\nA110", swung)]:
        removed = verify(bench, with_mill(corner), START + moves)["removed_mm3"]
        report(f"{name}: % off the closed form", 100 * abs(removed / volume - 1), at_most=0.1)
    errors, times = [], []
    for _, job, mesh in bench.given_jobs("bridge"):
        planned = bench.plan(job, mesh).plan["totals"]["removed_mm3"]
        found = verify(bench, job, (bench.scratch / "out/program.ngc").read_text(), mesh)
        errors.append(100 * abs(found["removed_mm3"] / planned - 1))
        times.append(found["seconds"])
    if errors:
        report("bridge jobs: % off the planner's volume, most", max(errors), at_most=0.01)
        report("bridge jobs: seconds, most", max(times), at_most=1)


def milling(bench, name, job, program, tenth, mesh=None):
    whole = verify(bench, job, program, mesh)
    report(f"{name}: CPU seconds", whole["cpu"])
    report(f"{name}: CPU ÷ that for a tenth of it", whole["cpu"] / verify(bench, job, tenth, mesh)["cpu"], at_most=12)
    if baseline := os.environ.get("SAWPLAN_BASELINE"):
        old = verify(bench, job, program, mesh, baseline)
        report(f"{name}: times as fast as 0.1.0", old["cpu"] / whole["cpu"], at_least=10)
        report(f"{name}: % off the volume of 0.1.0", 100 * abs(whole["removed_mm3"] / old["removed_mm3"] - 1),
               at_most=0.05)


def simulation(bench):
    accuracy(bench)
    tenth, whole = (verify(bench, with_mill(5), finishing(lines)) for lines in (10000, 100000))
    report("100,000 lines of 5-axis finishing: seconds", whole["seconds"], at_most=2.5)
    report("100,000 lines of 5-axis finishing: peak MB", whole["megabytes"], at_most=500)
    report("100,000 lines of 5-axis finishing: CPU ÷ that for 10,000", whole["cpu"] / tenth["cpu"], at_most=12)

    statue, mesh = json.loads((EXAMPLES / "statue.json").read_text()), EXAMPLES / "statue.stl"
    job = {**statue, "milling": {"length_mm": 800}, "operations": [{"effort": "draft"}, {"type": "mill"}]}
    lines = planned_program(bench, job, mesh).splitlines(keepends=True)
    milling(bench, f"the statue, milled in {len(lines):,} lines", job, "".join(lines),
            "".join(lines[:len(lines) // 10]), mesh)
    milling(bench, "a helix of 100 turns", CUBE, helix(100), helix(10))

    found = verify(bench, {**CUBE, "machine": {"name": "ideal", "pause_min": 0.5, "floor_mm": -20}}, comb(30))
    report("450 kerfs in 12 attitudes, with 30 pauses: CPU seconds", found["cpu"], at_most=10)
