"""The bodies of the saw's head, and whether they meet a solid on the way from one pose to another."""
import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry import Point, box

from .solid import TOLERANCE_MM, flat_hull, slab_points

SPINDLE = np.array([0.0, 1.0, 0.0])
HUB = Point(0, 0)


def head_frame(tilt_deg, rotation_deg):
    """Rows: along the blade, along the spindle to the motor, and toward the guard."""
    sin_a, cos_a = math.sin(math.radians(tilt_deg)), math.cos(math.radians(tilt_deg))
    sin_c, cos_c = math.sin(math.radians(rotation_deg)), math.cos(math.radians(rotation_deg))
    turn = np.array([[cos_c, -sin_c, 0], [sin_c, cos_c, 0], [0, 0, 1]])
    tilt = np.array([[1, 0, 0], [0, cos_a, -sin_a], [0, sin_a, cos_a]])
    return (turn @ tilt).T


@dataclass(frozen=True)
class Body:
    """A disc about the hub, or the box over that disc's upper half, from `low` to `high` on the spindle."""
    name: str
    radius: float
    low: float
    high: float
    is_box: bool = False

    def lowest_z(self, start, end):
        samples = 2 + int(abs(end[3] - start[3]) * 10)
        z, tilt = np.linspace(start[2], end[2], samples), np.radians(np.linspace(start[3], end[3], samples))
        spindle_z, guard_z = np.sin(tilt), np.cos(tilt)
        across = np.minimum(guard_z, 0) if self.is_box else -np.abs(guard_z)
        return (z + np.minimum(self.low * spindle_z, self.high * spindle_z) + self.radius * across).min()

    def meets(self, solid, start, end):
        """Whether the body overlaps the solid anywhere on a move that is straight in all five axes."""
        if not solid:
            return False
        middle = (start + end) / 2
        sway = self.sway(start, end)
        if not self.meets_sliding(solid, start[:3], end[:3], middle[3:], sway - TOLERANCE_MM):
            return False
        if sway < TOLERANCE_MM / 4:
            return True
        if self.meets_sliding(solid, middle[:3], middle[:3], middle[3:], -TOLERANCE_MM):
            return True
        return self.meets(solid, start, middle) or self.meets(solid, middle, end)

    def sway(self, start, end):
        """A bound on how far the body strays from where it would be if it kept the middle pose's angles."""
        tilting, turning = np.radians(np.abs(end[3:] - start[3:]))
        if not self.is_box:
            # Turning about its own axis leaves a disc where it is.
            turning *= min(1, abs(math.cos(math.radians(start[3]))) + tilting)
        reach = math.hypot(self.radius * (math.sqrt(2) if self.is_box else 1), max(-self.low, self.high))
        return reach * (tilting + turning) / 2

    def meets_sliding(self, solid, start, end, angles, growth):
        """Exact for fixed angles: the body stands still, and the solid is drawn out along the move."""
        frame = head_frame(*angles)
        starts, ends, corners = ((points - start) @ frame.T
                                 for points in (solid.starts, solid.ends, solid.corners))
        shift = frame @ (start - end)
        # A blade with no kerf still has its middle plane.
        centre, half = (self.low + self.high) / 2, max((self.high - self.low) / 2 + growth, 0)
        inside = slab_points(np.vstack([starts, starts + shift, corners]),
                             np.vstack([ends, ends + shift, corners + shift]),
                             SPINDLE, centre - half, centre + half)
        if not len(inside):
            return False
        shadow, radius = flat_hull(inside[:, ::2]), self.radius + growth
        if self.is_box:
            return shadow.intersects(box(-radius, -growth, radius, radius))
        return shadow.distance(HUB) < radius


def head_bodies(saw, machine):
    """The blade, then whichever other bodies the machine has."""
    face = saw["kerf_mm"] / 2
    flange_face = face + saw["flange_thickness_mm"]
    bodies = [Body("blade", saw["diameter_mm"] / 2, -face, face),
              Body("flange", saw["flange_diameter_mm"] / 2, -flange_face, flange_face)]
    if motor := machine["motor"]:
        bodies.append(Body("motor", motor["diameter_mm"] / 2, flange_face, flange_face + motor["length_mm"]))
    if guard := machine["guard"]:
        half = guard["thickness_mm"] / 2
        bodies.append(Body("guard", saw["diameter_mm"] / 2 + guard["margin_mm"], -half, half, is_box=True))
    return bodies
