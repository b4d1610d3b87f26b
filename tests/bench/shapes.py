"""Generated meshes."""
import numpy as np

FACET = ("facet normal 0 0 0\n outer loop\n" + "  vertex %e %e %e\n" * 3 + " endloop\nendfacet\n")


def triangles_of(grid):
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def figure(triangles, seed=None):
    """A lumpy figure, or with no seed a sphere."""
    rows = round((triangles / 4) ** 0.5)
    down, round_ = np.meshgrid(np.linspace(0, np.pi, rows + 1), np.linspace(0, 2 * np.pi, 2 * rows + 1), indexing="ij")
    grid = np.stack([np.sin(down) * np.cos(round_), np.sin(down) * np.sin(round_), np.cos(down)], axis=-1)
    if seed is None:
        return triangles_of(150 * grid)
    random = np.random.default_rng(seed)
    lumps = sum(0.12 * np.sin(grid @ random.normal(0, 2.5, 3) + random.uniform(0, 7)) for _ in range(6))
    return triangles_of(grid * (1 + lumps)[..., None] * random.uniform([80, 80, 120], [140, 140, 220]))


def cylinder(triangles):
    angles = np.linspace(0, 2 * np.pi, triangles // 6 + 1)
    return triangles_of(np.array([np.stack([radius * np.cos(angles), radius * np.sin(angles), 0 * angles + z], axis=-1)
                                  for radius, z in [(0, 300), (120, 300), (120, 0), (0, 0)]]))


def write_stl(path, triangles):
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = triangles
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    return path


def write_ascii_stl(path, triangles):
    with path.open("w") as out:
        out.write("solid figure\n")
        for batch in np.array_split(triangles.reshape(-1, 9), 100):
            out.write(FACET * len(batch) % tuple(batch.ravel().tolist()))
        out.write("endsolid figure\n")
    return path
