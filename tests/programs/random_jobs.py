"""Seeded jobs whose target always fits its blank. Each limit is drawn by itself, so they also combine."""
import math
from random import Random

import numpy as np

from checker.scene import MILLIMETRES, Y_UP
from figures import random_figure


def whole(random, least, most):
    return round(random.uniform(least, most))


def draw_blank(random, core):
    """A blank that holds the box `core`, and its mesh's points if it has one."""
    kind = random.choice(["box", "box", "box", "cylinder", "mesh", "margin"])
    if kind == "box":
        return {"size_mm": core}, None
    if kind == "cylinder":
        return {"cylinder": {"diameter_mm": math.ceil(math.hypot(*core[:2])), "height_mm": core[2]}}, None
    if kind == "margin":
        return {"margin_mm": random.choice([0, 5, 20, 60])}, None
    # A quarry block: flat underneath, and every other face out of true.
    points = [(x * core[0] / 2 * random.uniform(1, 1.15), y * core[1] / 2 * random.uniform(1, 1.15),
               z * core[2] * random.uniform(1, 1.1)) for x in (-1, 1) for y in (-1, 1) for z in (0, 0.5, 1)]
    return {"placement": random.choice(["base", "as_is"])}, np.array(points)


def draw_figure(random, size):
    """Points that fill a box of this size, standing on z = 0. Some figures lean, or stand on a point."""
    points = np.array([[random.gauss(0, 1) for _ in range(3)] for _ in range(random.choice([5, 12, 60]))])
    points /= np.linalg.norm(points, axis=1)[:, None]
    points[:, :2] *= 1 + random.uniform(-0.7, 0.4) * points[:, 2:]
    points[:, 0] += random.choice([0, 0, 0.8]) * points[:, 2]
    if random.random() < 0.6:
        points[:, 2] = np.maximum(points[:, 2], np.sort(points[:, 2])[len(points) // 4])
    return ((points - points.min(axis=0)) / np.ptp(points, axis=0) - (0.5, 0.5, 0)) * size


def draw_target(random, core, blank):
    size = [round(side * random.uniform(0.55, 0.9)) for side in core]
    target = {"allowance_mm": random.choice([0, 3, 3, 10]),
              "placement": random.choice(["base", "base", "center"])}
    kind = random.choice(["mesh", "mesh", "mesh", "sphere", "ellipsoid"])
    if kind == "sphere":
        return {**target, "sphere": {"radius_mm": min(size) / 2}}, None
    if kind == "ellipsoid":
        return {**target, "ellipsoid": {"radii_mm": [side / 2 for side in size]}}, None
    if "margin_mm" in blank:
        target["envelope"] = random.choice(["hull", "sphere", "ellipsoid"])
    elif random.random() < 0.3:
        target["placement"] = random.choice(["as_is", "fit"])
    target.update(units=random.choice(list(MILLIMETRES)), scale=random.choice([1, 1, 2.5]),
                  up=random.choice("zy"))
    points = draw_figure(random, size) / (MILLIMETRES[target["units"]] * target["scale"])
    return target, points @ Y_UP if target["up"] == "y" else points


def draw_saw(random):
    diameter = random.choice([500, 800, 800, 1000, 1200, 1200, 1600])
    saw = {"diameter_mm": diameter, "kerf_mm": random.choice([3.5, 7, 10]),
           "rpm": round(750000 / diameter), "feed_mm_min": random.choice([180, 400, 1500])}
    for chance, field, choices in [(0.25, "max_pass_depth_mm", [25, 40, 90]),
                                   (0.25, "max_area_rate_mm2_min", [8000, 30000]),
                                   (0.2, "hinge_mm", [5, 15]),
                                   (0.2, "flange_diameter_mm", [diameter / 5, diameter / 2.5]),
                                   (0.2, "flange_thickness_mm", [10, 80]),
                                   (0.2, "clearance_mm", [1, 20]),
                                   (0.2, "overrun_mm", [0, 8])]:
        if random.random() < chance:
            saw[field] = random.choice(choices)
    return saw


def draw_clamp(random, core, origin):
    """A box on the table beside the blank, in the table frame."""
    axis, side = random.choice([0, 1]), random.choice([-1, 1])
    near = core[axis] * 0.5 + random.choice([0, 30, 150])
    low, high = [-60, -60, -origin[2]], [60, 60, whole(random, 30, 200)]
    low[axis], high[axis] = sorted([side * near, side * (near + 120)])
    return {"min": np.add(low, origin).tolist(), "max": np.add(high, origin).tolist()}


def draw_machine(random, core, origin):
    if random.random() < 0.15:
        return "ideal"
    machine = {"name": "bridge-5x"}
    for chance, field, choices in [(0.25, "tilt_deg", [[0, 45], [0, 45], [-30, 90]]),
                                   (0.25, "rotation_deg", [[0, 180], [0, 180], [-90, 270], [0, 360]]),
                                   (0.15, "travel_mm", [{"x": [-1000, 1100], "y": [-1200, 900],
                                                         "z": [100, 1900]}]),
                                   (0.15, "motor", [None, {"diameter_mm": 420, "length_mm": 800}]),
                                   (0.15, "guard", [None, {"thickness_mm": 260, "margin_mm": 60}]),
                                   (0.1, "floor_mm", [0, -60]),
                                   (0.1, "head_floor_mm", [50]),
                                   (0.1, "pause_min", [None, 2])]:
        if random.random() < chance:
            machine[field] = random.choice(choices)
    if random.random() < 0.3:
        machine["obstacles"] = [draw_clamp(random, core, origin) for _ in range(random.choice([1, 2]))]
    return machine


def draw_operation(random):
    goal = random.choice([{}, {"removal": 0.5}, {"removal": 0.85}, {"max_cuts": random.randint(2, 12)}])
    return {"type": "block", "strategy": random.choice(["optimized", "farthest_corner"]), "effort": "draft",
            "seed": random.randrange(1000), **goal}


def random_job(seed):
    """The job, and the points of its target and blank meshes."""
    random = Random(seed)
    core = [whole(random, 150, 600), whole(random, 150, 600), whole(random, 150, 800)]
    blank, blank_points = draw_blank(random, core)
    target, target_points = draw_target(random, core, blank)
    on_pedestal = random.random() < 0.35
    origin = [whole(random, -200, 200), whole(random, -200, 200), 300] if on_pedestal else [0, 0, 0]
    job = {"reference": f"seed {seed}", "blank": {**blank, "origin_on_table_mm": origin}, "target": target,
           "saw": draw_saw(random), "machine": draw_machine(random, core, origin),
           "operations": [draw_operation(random) for _ in range(random.choice([1, 1, 1, 1, 2]))]}
    return job, target_points, blank_points


def random_comb_job(seed):
    """A job with a comb on a box, and the triangles of its target."""
    random = Random(seed)
    core = [whole(random, 200, 500), whole(random, 200, 500), whole(random, 150, 700)]
    saw = draw_saw(random)
    saw.update(diameter_mm=random.choice([400, 500, 625, 800, 1000, 1200, 1600]), kerf_mm=random.choice([4, 5, 7, 10]))
    if "flange_diameter_mm" in saw:
        saw["flange_diameter_mm"] = saw["diameter_mm"] / random.choice([5, 2.5])
    saw["rpm"] = round(750000 / saw["diameter_mm"])
    origin = [whole(random, -200, 200), whole(random, -200, 200), 300] if random.random() < 0.3 else [0, 0, 0]
    machine = draw_machine(random, core, origin)
    comb = {"type": "comb", "effort": "draft", "seed": random.randrange(1000), "fin_mm": random.choice([6, 12, 18, 30])}
    if random.random() < 0.15:
        comb["cleared"] = random.choice([0.4, 0.7, 0.98])
    if random.random() < 0.15:
        comb["tilt_deg"] = random.choice([0, 45] if "tilt_deg" in machine else [0, 45, 90])
    block = {"type": "block", "effort": "draft"}
    operations = random.choice([[block, comb]] * 4 + [[comb]] * 2 + [[comb, block], [comb, {**comb, "fin_mm": 15}]])
    target = {"allowance_mm": random.choice([0, 3, 3, 10]), "placement": random.choice(["base"] * 4 + ["center"])}
    job = {"reference": f"seed {seed}", "blank": {"size_mm": core, "origin_on_table_mm": origin}, "target": target,
           "saw": saw, "machine": machine, "operations": operations}
    return job, random_figure(random, [side * random.uniform(0.7, 0.95) for side in core])
