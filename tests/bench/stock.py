"""The planner's stock: how true its totals are, and what it costs."""
import json
import subprocess
from pathlib import Path

from measuring import SAW, report

STATUE = Path(__file__).parents[2] / "examples/statue.stl"
STATUE_HEIGHT_MM = 690
BLOCK, SLICE, MILL = {"type": "block"}, {"type": "slice", "step_mm": 25}, {"type": "mill"}
CHAINS = {"block": [BLOCK], "block + mill": [BLOCK, MILL], "block + slice + mill": [BLOCK, SLICE, MILL],
          "mill + block": [MILL, BLOCK]}


def off_the_simulator(bench, job, mesh):
    """How far the plan's excess is from the waste less what the simulator removes, in % of the waste."""
    totals = bench.plan(job, mesh, threads=2).plan["totals"]
    bench.timed("verify", bench.scratch / "job.json", "--program", bench.scratch / "out/program.ngc", "--target", mesh)
    removed = json.loads((bench.scratch / "printed").read_text())["removed_mm3"]
    return 100 * abs(totals["waste_mm3"] - removed - totals["excess_mm3"]) / totals["waste_mm3"]


def excess(bench):
    jobs = [(job, mesh) for _, job, mesh in bench.given_jobs("bridge")]
    jobs = jobs or [({"blank": {"margin_mm": 10}, "saw": SAW}, STATUE)]
    for name, operations in CHAINS.items():
        report(f"{name}: excess_mm3 off the simulator's, % of the waste, most",
               max(off_the_simulator(bench, {**job, "operations": operations}, mesh) for job, mesh in jobs),
               at_most=0.5)


def stock(bench):
    for name, height, most_mb in [("a 0.7 m statue", 700, 20), ("a 5 m statue", 5000, None)]:
        scale = height / STATUE_HEIGHT_MM
        job = {"blank": {"margin_mm": 10}, "target": {"scale": scale}, "machine": "ideal",
               "saw": {**SAW, "diameter_mm": min(1200 * scale, 3500)},
               "milling": {"diameter_mm": 50 * scale, "depth_mm": 2 * scale, "length_mm": 300 * scale}}
        draft = {**BLOCK, "effort": "draft"}
        for chain, operations in [("draft block", [draft]), ("draft block + mill", [draft, MILL])]:
            run = bench.plan({**job, "operations": operations}, STATUE)
            report(f"{name}, {chain}: CPU seconds", run.cpu)
            report(f"{name}, {chain}: peak MB of the whole plan", run.megabytes)
        bounds = run.plan["blank"]["bounds"]
        size = [str(high - low) for low, high in zip(bounds["min"], bounds["max"])]
        whole, sawn = map(int, subprocess.check_output([bench.program("stock_size"), *size]).split())
        report(f"{name}: MB of the stock, as a block", whole / 2 ** 20, at_most=most_mb)
        report(f"{name}: MB of the stock, sawn both ways every 40 mm", sawn / 2 ** 20, at_most=most_mb)
