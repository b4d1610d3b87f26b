"""The simulator's accuracy and speed."""
import json
import math

from measuring import SAW, report

BLOCK = {"blank": {"size_mm": [200, 200, 60]}, "target": {"sphere": {"radius_mm": 10}}, "saw": SAW,
         "machine": {"name": "bridge-5x", "tilt_deg": [0, 180]}}
START = "T2 M6\nS6000 M3\nG4 P6\nG0 Z200\nG0 A90\nF1000\n"


def verify(bench, job, program, mesh=None):
    (bench.scratch / "job.json").write_text(json.dumps(job))
    (bench.scratch / "program.ngc").write_text(program)
    usage = bench.timed("verify", bench.scratch / "job.json", "--program", bench.scratch / "program.ngc",
                        *(["--target", mesh] if mesh else []))
    return json.loads((bench.scratch / "printed").read_text())["removed_mm3"], *usage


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


def simulation(bench):
    turn = math.radians(20)
    swung = 10 * 400 * math.tan(turn) + 20 * math.pi * 25 / math.cos(turn) + 500 / 3 * math.tan(turn)
    for name, corner, moves, volume in [
            ("a slot", 0, "G0 X-50\nG1 Z50\nX50", 10 * (1000 + math.pi * 25)),
            ("a ball groove", 5, "G0 X-50\nG1 Z55\nX50", math.pi * (1250 + 250 / 3)),
            ("a tilting sweep", 0, "G1 Z40\nA70\nA110", swung)]:
        removed = verify(bench, with_mill(corner), START + moves)[0]
        report(f"{name}: % off the closed form", 100 * abs(removed / volume - 1), at_most=0.1)
    errors, times = [], []
    for _, job, mesh in bench.given_jobs("bridge"):
        planned = bench.plan(job, mesh).plan["totals"]["removed_mm3"]
        removed, _, seconds, _ = verify(bench, job, (bench.scratch / "out/program.ngc").read_text(), mesh)
        errors.append(100 * abs(removed / planned - 1))
        times.append(seconds)
    if errors:
        report("bridge jobs: % off the planner's volume, most", max(errors), at_most=0.01)
        report("bridge jobs: seconds, most", max(times), at_most=1)
    half, whole = (verify(bench, with_mill(5), finishing(lines)) for lines in (50000, 100000))
    report("100,000 lines of 5-axis finishing: seconds", whole[2], at_most=10)
    report("100,000 lines of 5-axis finishing: peak MB", whole[3], at_most=500)
    report("100,000 lines of 5-axis finishing: CPU ÷ that for 50,000", whole[1] / half[1], at_most=2.2)
