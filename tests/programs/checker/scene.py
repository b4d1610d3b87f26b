"""The blank, the target and the machine of a job, all in the job frame."""
import math

import numpy as np

from .head import head_bodies
from .solid import Solid

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}
Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
CYLINDER_SIDES = 96


def to_millimetres(settings):
    """The matrix for a mesh's units, scale and up."""
    size = MILLIMETRES[settings["units"]] * settings["scale"]
    return size * (Y_UP if settings["up"] == "y" else np.eye(3))


def blank_solid(blank, corners):
    if corners is not None:
        corners = corners @ to_millimetres(blank).T
        if blank["placement"] == "base":
            low, high = corners.min(axis=0), corners.max(axis=0)
            corners = corners - ((low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2])
        return Solid(np.unique(corners, axis=0))
    if cylinder := blank.get("cylinder"):
        # The prism round the cylinder, with a face square to +X.
        angles = (np.arange(CYLINDER_SIDES) + 0.5) * 2 * math.pi / CYLINDER_SIDES
        radius = cylinder["diameter_mm"] / 2 / math.cos(math.pi / CYLINDER_SIDES)
        return Solid([(radius * math.cos(angle), radius * math.sin(angle), z)
                      for angle in angles for z in (0, cylinder["height_mm"])])
    x, y, z = blank["size_mm"]
    return Solid.box((-x / 2, -y / 2, 0), (x / 2, y / 2, z))


class Hull:
    def __init__(self, corners):
        self.corners = np.unique(corners, axis=0)
        self.volume = Solid(self.corners).volume

    def reach(self, direction):
        return (self.corners @ direction).max()


class Ellipsoid:
    def __init__(self, centre, semi_axes):
        self.centre, self.semi_axes = np.array(centre), np.array(semi_axes)
        self.volume = 4 / 3 * math.pi * abs(np.linalg.det(self.semi_axes))

    def reach(self, direction):
        return self.centre @ direction + np.linalg.norm(self.semi_axes @ direction)

    def holds(self, points):
        in_unit_ball = (points - self.centre) @ np.linalg.inv(self.semi_axes)
        return np.linalg.norm(in_unit_ball, axis=1).max() < 1 + 1e-6


def target_shape(target, corners, transform):
    linear, shift = transform[:3, :3], transform[:3, 3]
    if corners is not None:
        return Hull(corners @ linear.T + shift)
    radii = [target["sphere"]["radius_mm"]] * 3 if target.get("sphere") else target["ellipsoid"]["radii_mm"]
    return Ellipsoid(shift, np.diag(radii) @ linear.T)


def envelope_shape(claim, target):
    """A mesh's smallest sphere or ellipsoid is taken from the plan; claims.py checks that it encloses."""
    if isinstance(target, Ellipsoid) or claim["type"] == "hull":
        return target
    semi_axes = np.eye(3) * claim["radius_mm"] if claim["type"] == "sphere" else claim["semi_axes"]
    return Ellipsoid(claim["center"], semi_axes)


class Scene:
    def __init__(self, planned):
        self.job = planned.plan["job"]
        self.saw, self.machine = self.job["saw"], self.job["machine"]
        self.bodies = head_bodies(self.saw, self.machine)
        self.blank = blank_solid(self.job["blank"], planned.blank)
        self.transform = np.array(planned.plan["target"]["transform"])
        self.target = target_shape(self.job["target"], planned.target, self.transform)
        self.envelope = envelope_shape(planned.plan["target"]["envelope"], self.target)
        self.origin = np.array(self.job["blank"]["origin_on_table_mm"])
        self.obstacles = [Solid.box(box["min"] - self.origin, box["max"] - self.origin)
                          for box in self.machine["obstacles"]]

    def axes_out_of_range(self, pose):
        travel = self.machine["travel_mm"] or {}
        ranges = {**{name: travel.get(name) for name in "xyz"},
                  "tilt": self.machine["tilt_deg"], "rotation": self.machine["rotation_deg"]}
        on_table = pose + (*self.origin, 0, 0)
        return [name for (name, span), value in zip(ranges.items(), on_table)
                if span and not span[0] - 1e-9 <= value <= span[1] + 1e-9]

    def floor_for(self, body):
        floor = self.machine["floor_mm" if body.name == "blade" else "head_floor_mm"]
        return -math.inf if floor is None else floor - self.origin[2]

    def minutes(self, start, end, feed):
        speed = min(feed or math.inf, self.machine["rapid_mm_min"] or math.inf)
        turn_speed = self.machine["rotary_deg_min"] or math.inf
        return max(np.linalg.norm(end[:3] - start[:3]) / speed, np.abs(end - start)[3:].max() / turn_speed)
