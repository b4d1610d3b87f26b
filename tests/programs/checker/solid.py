"""Convex solids and flat shapes."""
import itertools

import numpy as np
from scipy.spatial import ConvexHull, QhullError
from shapely.geometry import LineString

# Programs are rounded to a micron. Anything within this is touching, not overlapping.
TOLERANCE_MM = 0.02


def flat_hull(points):
    """The convex hull of one or more 2D points, as a shapely point, line or polygon."""
    return LineString(np.vstack([points, points[:1]])).convex_hull


def least_width(shape):
    hull = shape.convex_hull
    if hull.area == 0:
        return 0.0
    ring = np.array(hull.exterior.coords)
    sides = np.diff(ring, axis=0)
    normals = sides[:, ::-1] * (1, -1) / np.linalg.norm(sides, axis=1)[:, None]
    return np.ptp(ring @ normals.T, axis=0).min()


def crossings(starts, ends, normal, offset):
    """Where the segments pass through the plane."""
    start_side, end_side = starts @ normal - offset, ends @ normal - offset
    crosses = start_side * end_side < 0
    share = start_side[crosses] / (start_side[crosses] - end_side[crosses])
    return starts[crosses] + share[:, None] * (ends[crosses] - starts[crosses])


def slab_points(starts, ends, normal, low, high):
    """Points whose hull is the part of a solid between two planes, given segments that cover its edges."""
    corners = np.vstack([starts, ends])
    heights = corners @ normal
    if not len(corners) or heights.max() < low or heights.min() > high:
        return corners[:0]
    return np.vstack([corners[(heights >= low) & (heights <= high)],
                      crossings(starts, ends, normal, low), crossings(starts, ends, normal, high)])


class Solid:
    """The convex hull of some points. It is empty if they have no volume."""

    def __init__(self, points):
        points = np.asarray(points, float).reshape(-1, 3)
        self.volume, self.hull = 0.0, None
        self.corners = self.starts = self.ends = points[:0]
        if len(points) < 4 or np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[2] < 1e-6:
            return
        try:
            self.hull = ConvexHull(points)
        except QhullError:
            # Nearly coincident corners can defeat merging. Joggling moves them by far less than a micron.
            self.hull = ConvexHull(points, qhull_options="QJ")
        self.volume, self.corners = self.hull.volume, points[self.hull.vertices]
        self.starts, self.ends = points[self.edges().T]

    def edges(self):
        """Pairs of point numbers. Diagonals of flat faces are left out: each cut would multiply them."""
        triangles, planes = self.hull.simplices, self.hull.equations
        pairs = [np.delete(triangles, opposite, axis=1)[(planes != planes[beside]).any(axis=1)]
                 for opposite, beside in enumerate(self.hull.neighbors.T)]
        return np.unique(np.sort(np.vstack(pairs), axis=1), axis=0)

    @classmethod
    def box(cls, low, high):
        return cls(list(itertools.product(*zip(low, high))))

    def __bool__(self):
        return self.hull is not None

    def points_between(self, normal, low, high):
        return slab_points(self.starts, self.ends, normal, low, high)

    def between(self, normal, low, high):
        return Solid(np.unique(self.points_between(normal, low, high), axis=0))

    def outside_by(self, points):
        """How far the worst of the points lies beyond a face; negative if all are inside."""
        return (points @ self.hull.equations[:, :3].T + self.hull.equations[:, 3]).max()

    def centre_of_mass(self):
        apex = self.corners.mean(axis=0)
        spokes = self.hull.points[self.hull.simplices] - apex
        return apex + np.average(spokes.sum(axis=1) / 4, axis=0, weights=np.abs(np.linalg.det(spokes)))
