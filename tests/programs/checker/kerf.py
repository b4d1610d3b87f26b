"""One cut in progress: the stone on each side of the blade, and what is left between them."""
import numpy as np
from scipy.linalg import null_space
from shapely.geometry import LineString, Point, Polygon

from .head import head_frame
from .solid import TOLERANCE_MM, flat_hull

# A polygon with this many sides to a quarter circle is within 0.005 mm of a 2 m blade's rim.
QUARTER_SIDES = 256


class Kerf:
    def __init__(self, stone, claim, saw):
        self.before, self.claim = stone, claim
        self.normal, self.offset = np.array(claim["normal"]), claim["offset_mm"]
        self.thickness, self.radius = saw["kerf_mm"], saw["diameter_mm"] / 2
        far_face = self.offset + self.thickness
        self.kept = stone.between(self.normal, -1e9, self.offset)
        self.slab = stone.between(self.normal, self.offset, far_face)
        self.offcut = stone.between(self.normal, far_face, 1e9)

        first_axis = null_space([self.normal])[:, 0]
        self.axes = np.column_stack([first_axis, np.cross(self.normal, first_axis)])
        self.section = self.outline(stone.points_between(self.normal, self.offset, self.offset))
        # All that the blade must sweep: the section over the whole thickness of the kerf.
        self.shadow = self.outline(stone.points_between(self.normal, self.offset, far_face))
        self.uncut = self.shadow
        self.feeds = []  # (start, end, feed)

    def outline(self, points):
        return flat_hull(points @ self.axes) if len(points) else Polygon()

    def is_in_plane(self, pose):
        """Whether the blade's whole disc lies in this cut's kerf."""
        lean = np.linalg.norm(np.cross(head_frame(*pose[3:])[1], self.normal))
        aside = abs(pose[:3] @ self.normal - self.offset - self.thickness / 2)
        return aside + lean * self.radius < TOLERANCE_MM

    def holds(self, start, end):
        return all(self.is_in_plane(pose) for pose in (start, (start + end) / 2, end))

    def track(self, start, end):
        ends = np.array([start[:3], end[:3]]) @ self.axes
        return LineString(ends) if np.linalg.norm(ends[1] - ends[0]) > 1e-9 else Point(ends[0])

    def gap(self, start, end):
        """The least distance from the rim to uncut stone on a move in the plane; negative if it cuts."""
        return np.inf if self.uncut.is_empty else self.uncut.distance(self.track(start, end)) - self.radius

    def saw(self, start, end):
        """Removes what a feed move sweeps. Returns the breadth of the new stone, square to the feed."""
        track = self.track(start, end)
        # Takes more than it measures, so that a later pass along the same edge finds no sliver.
        new = self.uncut.intersection(track.buffer(self.radius - TOLERANCE_MM, QUARTER_SIDES))
        self.uncut = self.uncut.difference(track.buffer(self.radius + TOLERANCE_MM, QUARTER_SIDES))
        if new.area == 0 or track.length == 0:
            return 0.0
        along = (end[:3] - start[:3]) @ self.axes / track.length
        return np.ptp(np.array(new.convex_hull.exterior.coords) @ (-along[1], along[0]))

    def short_of(self, overrun):
        """What the blade does not sweep of the section and a border of `overrun` round it."""
        left = self.shadow.buffer(overrun)
        for start, end, _ in self.feeds:
            left = left.difference(self.track(start, end).buffer(self.radius + TOLERANCE_MM, QUARTER_SIDES))
        return left

    def is_met_by(self, body, start, end):
        """Whether a body overlaps the stone that is still in the kerf."""
        if self.uncut.is_empty or not body.meets(self.slab, start, end):
            return False
        if not self.holds(start, end) or (start[3:] != end[3:]).any():
            return True
        if not body.is_box:
            return self.uncut.distance(self.track(start, end)) < body.radius - TOLERANCE_MM
        along, _, up = head_frame(*start[3:])
        reach = body.radius - TOLERANCE_MM
        corners = [pose[:3] + side * along + height * up
                   for pose in (start, end) for side in (-reach, reach) for height in (TOLERANCE_MM, reach)]
        return self.uncut.intersects(self.outline(np.array(corners)))
