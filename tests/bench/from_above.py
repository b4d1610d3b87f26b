"""Slicing and milling."""
import math
import re
from random import Random

import numpy as np

import shapes
from measuring import SAW, geometric_mean, report


def worst_gaps(bench, plan, mesh):
    """How far below and above the lowest safe hub the passes go, by dropping the disc on many points of the mesh."""
    records = np.frombuffer(mesh.read_bytes(), [("", "12V"), ("corners", "<f4", (3, 3)), ("", "2V")], offset=84)
    matrix, job = np.array(plan["target"]["transform"]), plan["job"]
    triangles = records["corners"] @ matrix[:3, :3].T + matrix[:3, 3]
    radius, half, allowance = job["saw"]["diameter_mm"] / 2, job["saw"]["kerf_mm"] / 2, job["target"]["allowance_mm"]
    program = (bench.scratch / "out/program.ngc").read_text()
    ends = np.array(re.findall(r"^G([01]) X(\S+) Y(\S+) Z(\S+)", program, re.M), float)
    hubs = ((ends[:-1] + ends[1:]) / 2)[(ends[1:, 0] == 1) & (ends[1:, 1] != ends[:-1, 1]), 1:]
    shares = np.array([(a, b, 60 - a - b) for a in range(61) for b in range(61 - a)]) / 60
    flange = plan["blank"]["bounds"]["max"][2] + job["saw"]["flange_diameter_mm"] / 2 + job["saw"]["clearance_mm"]
    gaps = []
    for y in np.unique(hubs[:, 1])[3:-3:8]:
        sides = triangles[:, :, 1] - y
        near = triangles[(sides.min(axis=1) < half + allowance) & (sides.max(axis=1) > -half - allowance)]
        points = (shares @ near).reshape(-1, 3)
        excess = np.maximum(np.abs(points[:, 1] - y) - half, 0)
        points, reach = points[excess < allowance], radius + np.sqrt(allowance ** 2 - excess[excess < allowance] ** 2)
        over_target = (hubs[:, 0] > points[:, 0].min()) & (hubs[:, 0] < points[:, 0].max())
        for x, _, z in hubs[(hubs[:, 1] == y) & over_target][::3]:
            room = reach ** 2 - (points[:, 0] - x) ** 2
            gaps.append(z - max((points[room > 0, 2] + np.sqrt(room[room > 0])).max(), flange, radius))
    return min(gaps), max(gaps)


def relief_job(length):
    x, y = np.meshgrid(np.linspace(0, length, length // 2 + 1), np.linspace(0, 1000, 501), indexing="ij")
    grid = np.stack([x, y, 8 + 4 * np.sin(x / 23) * np.cos(y / 31) + 2 * np.sin((x + y) / 9)], axis=-1)
    saw = {"diameter_mm": 100, "kerf_mm": 3, "rpm": 6000, "feed_mm_min": 2000}
    job = {"blank": {"size_mm": [length + 4, 1004, 18]}, "target": {"allowance_mm": 0.2}, "saw": saw,
           "machine": "ideal", "operations": [{"type": "slice", "step_mm": 2, "direction_deg": 0}]}
    return job, shapes.triangles_of(grid)


def slicing(bench):
    for name, job, mesh in bench.given_jobs("slice"):
        plan = bench.plan(job, mesh).plan
        cut = plan["operations"][-1]
        if cut["fins"]["count"] == 0 and cut["direction_deg"] == 0:
            below, above = worst_gaps(bench, plan, mesh)
            report(f"{name}: passes over the lowest hub, least, mm", below)
            report(f"{name}: passes over the lowest hub, most, mm", above,
                   at_most=plan["job"]["operations"][-1]["tolerance_mm"])
            report(f"{name}: mean stock left, allowance included, mm", cut["stock_left"]["mean_mm"])
            report(f"{name}: % less path than milling", 100 * (1 - cut["path_mm"] / cut["milling"]["path_mm"]),
                   at_least=78)
    half, whole = (bench.plan(job, shapes.write_stl(bench.scratch / "relief.stl", triangles), threads=2)
                   for job, triangles in map(relief_job, (1000, 2000)))
    report("a 1 × 2 m relief of a million triangles: CPU seconds", whole.cpu, at_most=10)
    report("that: cores in use", whole.cpu / whole.seconds)
    report("that: CPU ÷ that for half the length", whole.cpu / half.cpu, at_most=2.2)


def random_region(seed):
    random = Random(seed)
    count, stretch = random.randint(4, 12), random.uniform(0.4, 1)
    corners = [(random.uniform(120, 400), math.tau * (index + random.uniform(0, 0.8)) / count)
               for index in range(count)]
    return [[radius * math.cos(angle), stretch * radius * math.sin(angle)] for radius, angle in corners]


def orientations(bench):
    """The search holds every whole degree, so it is the paper's rules that it is compared with."""
    job = {"blank": {"size_mm": [900, 900, 50]}, "target": {"sphere": {"radius_mm": 5}}, "saw": SAW,
           "operations": [{"type": "mill", "to_z_mm": 48.5}]}
    for minimize, figure in [("time", "minutes"), ("passes", "passes")]:
        ratios = []
        for seed in range(200):
            plan = bench.plan(job, region=random_region(seed), minimize=minimize).plan
            choices = plan["operations"][0]["orientations"]
            best_rule = min(choices[rule][figure] for rule in ("longest_edge", "fewest_traverses"))
            ratios.append(choices["taken"][figure] / best_rule)
        report(f"200 polygons: {figure} ÷ the better of the paper's rules, mean", geometric_mean(ratios))
        report(f"200 polygons: {figure} ÷ the better of the paper's rules, most", max(ratios), at_most=1)


def milling(bench):
    orientations(bench)
    block, comb, mill = {"type": "block"}, {"type": "slice", "step_mm": 25}, {"type": "mill"}
    print("  minutes, litres of dust and CPU seconds: mill | block + mill | block + slice + mill")
    for name, job, mesh in bench.given_jobs("bridge"):
        runs = [bench.plan({**job, "milling": {"length_mm": 800}, "operations": operations}, mesh)
                for operations in ([mill], [block, mill], [block, comb, mill])]
        cells = [(run.plan["totals"]["cycle_min"], run.plan["totals"]["dust_mm3"] / 1e6, run.cpu) for run in runs]
        print(f"  {name:<12}", " | ".join("{:4.0f} {:5.1f} {:4.1f}".format(*cell) for cell in cells), flush=True)
