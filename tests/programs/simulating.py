"""Runs `sawplan verify` on a job that was never planned, and writes the meshes and programs for it."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np

from planning import ROOT, STL_RECORD, Refused, read_stl

SAW = {"diameter_mm": 400, "kerf_mm": 4, "rpm": 2000, "feed_mm_min": 1000, "flange_thickness_mm": 5}

# A 200 × 100 × 100 mm block with a small ball low inside, and a mill of 20 mm.
JOB = {"blank": {"size_mm": [200, 100, 100]}, "target": {"sphere": {"radius_mm": 10}}, "saw": SAW,
       "machine": "ideal", "milling": {"diameter_mm": 20}}


def verify(folder, program, *flags, blank_triangles=None, **changes):
    """The report for JOB with the changes. `folder` gets stock.stl if the flags ask for it."""
    binary = Path(os.environ.get("SAWPLAN_BIN", ROOT / "build" / "sawplan")).resolve()
    job = {**JOB, **changes}
    if blank_triangles is not None:
        records = np.zeros(len(blank_triangles), STL_RECORD)
        records["corners"] = blank_triangles
        (folder / "blank.stl").write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
        job["blank"] = {"shape": "exact", "placement": "as_is"}
        flags += ("--blank", folder / "blank.stl")
    (folder / "job.json").write_text(json.dumps(job))
    (folder / "program.ngc").write_text(program)
    result = subprocess.run([binary, "verify", folder / "job.json", "--program", folder / "program.ngc",
                             *map(str, flags)], capture_output=True, text=True, timeout=600)
    if not result.stdout:
        raise Refused(result.stderr)
    report = json.loads(result.stdout)
    assert result.returncode == (0 if report["sound"] else 1), result.stderr
    return report


def box(low, high):
    """The twelve triangles of a box, facing outward."""
    corners = np.array([[x, y, z] for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])])
    faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return corners[[triangle for a, b, c, d in faces for triangle in ((a, b, c), (a, c, d))]].astype(float)


def volume_of(triangles):
    return np.linalg.det(triangles).sum() / 6


def closed_stock(folder):
    """The triangles of stock.stl, which must be closed."""
    triangles = read_stl(folder / "stock.stl").reshape(-1, 3, 3)
    vertices = np.unique(np.ascontiguousarray(triangles + 0.0).view("V24"), return_inverse=True)[1].reshape(-1, 3)
    following = np.roll(vertices, 1, axis=1)
    edges, reversed_edges = vertices << 32 | following, following << 32 | vertices
    assert np.array_equal(np.sort(edges, axis=None), np.sort(reversed_edges, axis=None))
    return triangles
