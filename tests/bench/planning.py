"""How good the plans are, and what they cost."""
import csv

import shapes
from measuring import SAW, geometric_mean, report

CPU_TARGETS = {"draft": 0.16, "normal": 2, "thorough": 30}
ANNEALING_TARGETS = {"draft": 1.15, "normal": 1.02, "thorough": 1.00}


def generated(bench):
    meshes = [shapes.write_stl(bench.scratch / f"{seed}.stl", shapes.figure(8000, seed)) for seed in range(8)]
    job = {"blank": {"margin_mm": 10}, "saw": SAW}
    for effort in ("draft", "normal"):
        for label, machine, goal, time in [("85 %, ideal: cycle", "ideal", {"removal": 0.85}, "cycle_min"),
                                           ("break-even, bridge-5x: total", "bridge-5x", {}, "total_min")]:
            plans = [bench.plan({**job, "machine": machine}, mesh, effort=effort, **goal).plan for mesh in meshes]
            report(f"8 generated figures, {effort}, {label} ÷ the rule's", geometric_mean(
                [plan["totals"][time] / plan["operations"][0]["farthest_corner"][time] for plan in plans]))
    alone, both = (min(bench.plan(job, meshes[0], threads).seconds for _ in range(5)) for threads in (1, 2))
    report("normal on 2 threads: times as fast as on 1", alone / both, at_least=1.8)


def against_yardstick(bench, effort, yardstick):
    ideal = {name: bench.plan(job, mesh, effort=effort) for name, job, mesh in bench.given_jobs("ideal")}
    cutting = {name: run.plan["totals"]["cutting_min"] for name, run in ideal.items()}
    runs = list(ideal.values())
    if "sphere" in ideal:
        report(f"{effort}: sphere.ideal cutting_min", cutting["sphere"], at_most=18.9 if effort == "normal" else None)
    ratios = [cutting[name] / float(yardstick[name]["annealed_cutting_min"]) for name in ideal if name in yardstick]
    if ratios:
        report(f"{effort}: ideal cutting_min ÷ annealed, geometric mean", geometric_mean(ratios),
               at_most=ANNEALING_TARGETS[effort])
    bridge = {name: bench.plan(job, mesh, effort=effort) for name, job, mesh in bench.given_jobs("bridge")}
    ratios = [run.plan["totals"]["total_min"] / float(yardstick[name]["greedy_bridge_total_min"])
              for name, run in bridge.items() if name in yardstick]
    if ratios:
        report(f"{effort}: bridge total_min ÷ greedy, geometric mean", geometric_mean(ratios), at_most=0.8)
        report(f"{effort}: the worst of those", max(ratios), at_most=1)
    runs += bridge.values()
    if runs:
        report(f"{effort}: CPU seconds a job, mean", sum(run.cpu for run in runs) / len(runs), CPU_TARGETS[effort])
        report(f"{effort}: CPU seconds a job, most", max(run.cpu for run in runs), CPU_TARGETS[effort])


def given(bench, efforts):
    table = next(bench.models.rglob("yardstick.tsv"), None) if bench.models else None
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t") if table else []
    yardstick = {row["model"]: row for row in rows}
    for effort in efforts:
        against_yardstick(bench, effort, yardstick)


def plans(bench):
    generated(bench)
    given(bench, ["draft", "normal"])


def thorough(bench):
    given(bench, ["thorough"])


def geometry(bench):
    report("clip and volume: times as fast as voro++", bench.race("clip"), at_least=1.5)
    report("farthest corner: the octree, times as fast as a full scan", bench.race("corner"), at_least=10)


def reading(bench):
    job = {"blank": {"margin_mm": 10}, "saw": SAW, "operations": [{"effort": "draft"}]}
    path = bench.scratch / "large.stl"
    for name, make in [("figure", lambda count: shapes.figure(count, 1)), ("sphere", shapes.figure),
                       ("cylinder", shapes.cylinder)]:
        for form, write in [("binary", shapes.write_stl), ("ASCII", shapes.write_ascii_stl)][:1 + (name == "figure")]:
            small = bench.plan(job, write(path, make(100000)))
            large = bench.plan(job, write(path, make(1000000)))
            label = f"{name} of a million triangles, {form}"
            if name == "figure":
                report(f"{label}: read, times as fast as assimp", bench.race("read", path), at_least=2)
            report(f"{label}: to a draft plan, CPU seconds", large.cpu, at_most=2)
            report(f"{label}: peak MB", large.megabytes, at_most=200)
            report(f"{label}: CPU ÷ that for 100,000", large.cpu / small.cpu, at_most=12)
