"""Closed figures with hollows, as triangles, that stand on z = 0."""
import math

import numpy as np


def turned(radius_at, height, axis_at=lambda share: (0, 0), rings=33, sides=32):
    """`radius_at(share, angle)` is the distance from the axis at that share of the height."""
    grid = np.array([[[axis_at(share)[0] + radius_at(share, angle) * math.cos(angle),
                       axis_at(share)[1] + radius_at(share, angle) * math.sin(angle), share * height]
                      for angle in np.arange(sides) * math.tau / sides] for share in np.linspace(0, 1, rings)])
    onward = np.roll(grid, -1, axis=1)
    walls = [np.stack([grid[:-1], onward[:-1], onward[1:]], axis=2),
             np.stack([grid[:-1], onward[1:], grid[1:]], axis=2)]
    bottom, top = (np.tile([*axis_at(share), share * height], (sides, 1)) for share in (0, 1))
    lids = [np.stack([bottom, onward[0], grid[0]], axis=1), np.stack([top, grid[-1], onward[-1]], axis=1)]
    return np.vstack([part.reshape(-1, 3, 3) for part in walls + lids])


def hourglass(radius=140, waist=50, height=360):
    return turned(lambda share, _: waist + (radius - waist) * math.cos(math.pi * share) ** 2, height)


def random_figure(random, size):
    """It fills a box of this size. It has waists and flutes, and may lean or stand on a point."""
    waists, flutes = random.choice([1, 2, 3]), random.choice([0, 2, 3, 5])
    waist_depth, flute_depth = random.uniform(0.1, 0.4), random.uniform(0, 0.3)
    phase, twist, lean = random.uniform(0, math.tau), random.uniform(-3, 3), random.choice([0, 0, 0.8, 1.6])
    foot = random.choice([1, 1, 1, 0.05])

    def radius_at(share, angle):
        return ((1 - waist_depth * (1 + math.sin(math.tau * waists * share + phase)))
                * (1 - flute_depth * math.sin(flutes * angle + twist * share)) * min(foot + 4 * share, 1))
    corners = turned(radius_at, 1, lambda share: (lean * share ** 2, 0)).reshape(-1, 3)
    return (((corners - corners.min(axis=0)) / np.ptp(corners, axis=0) - (0.5, 0.5, 0)) * size).reshape(-1, 3, 3)
