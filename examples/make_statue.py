#!/usr/bin/env python3
"""Writes statue.stl: a robed figure on a plinth, in millimetres with Z up.

Usage: python3 examples/make_statue.py [FILE]
"""
import math
import struct
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

Point = tuple[float, float, float]
Triangle = tuple[Point, Point, Point]


class Ring(NamedTuple):
    """A horizontal section: an ellipse with its centre at (x, y), rippled by the robe's folds."""

    z: float
    half_width: float
    half_depth: float
    x: float = 0
    y: float = 0
    fold_depth: float = 0


SIDES = 36
FOLDS = 9
RINGS = [
    Ring(0, 150, 125),  # plinth
    Ring(36, 150, 125),
    Ring(44, 128, 104),
    Ring(52, 126, 102, fold_depth=0.07),  # hem
    Ring(140, 108, 88, 6, -4, 0.07),
    Ring(230, 98, 84, 14, -14, 0.05),  # knee
    Ring(320, 94, 70, 20, -4, 0.03),  # hip
    Ring(380, 80, 60, 14, 0, 0.01),
    Ring(420, 100, 80, 6, -18),  # folded arms
    Ring(455, 104, 82, 0, -20),
    Ring(490, 98, 60, -6, -2),
    Ring(530, 90, 48, -10, 2),  # shoulders
    Ring(550, 58, 38, -12, 2),
    Ring(565, 28, 28, -14, -2),  # neck
    Ring(580, 30, 36, -16, -12),
    Ring(605, 41, 48, -19, -16),  # bowed head
    Ring(635, 44, 50, -22, -18),
    Ring(660, 35, 40, -24, -20),
    Ring(676, 14, 16, -26, -22),
]


def outline(ring: Ring) -> list[Point]:
    points = []
    for side in range(SIDES):
        angle = 2 * math.pi * side / SIDES
        swell = 1 + ring.fold_depth * math.cos(FOLDS * angle)
        # Rounding keeps the file the same whatever the C library's last digit of a cosine is.
        points.append((round(ring.x + swell * ring.half_width * math.cos(angle), 2) + 0.0,
                       round(ring.y + swell * ring.half_depth * math.sin(angle), 2) + 0.0, ring.z))
    return points


def triangles() -> Iterator[Triangle]:
    """A closed surface, counter-clockwise from outside."""
    outlines = [outline(ring) for ring in RINGS]
    foot, crown = RINGS[0], RINGS[-1]
    for side in range(SIDES):
        following = (side + 1) % SIDES
        yield (foot.x, foot.y, foot.z), outlines[0][following], outlines[0][side]
        for lower, upper in zip(outlines, outlines[1:]):
            yield lower[side], lower[following], upper[following]
            yield lower[side], upper[following], upper[side]
        yield (crown.x, crown.y, crown.z + 4), outlines[-1][side], outlines[-1][following]


def unit_normal(triangle: Triangle) -> list[float]:
    first, second, third = triangle
    u = [to - start for start, to in zip(first, second)]
    v = [to - start for start, to in zip(first, third)]
    normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
    return [part / math.hypot(*normal) for part in normal]


def binary_stl(surface: list[Triangle]) -> bytes:
    records = [struct.pack("<12fH", *unit_normal(triangle), *triangle[0], *triangle[1], *triangle[2], 0)
               for triangle in surface]
    return b"sawplan example statue, mm, Z up".ljust(80) + struct.pack("<I", len(records)) + b"".join(records)


if __name__ == "__main__":
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("statue.stl")
    path.write_bytes(binary_stl(list(triangles())))
