"""Runs `sawplan plan` as a user would, and keeps what went in beside what came out."""
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np
from scipy.spatial import ConvexHull

ROOT = Path(__file__).resolve().parents[2]
EXTENSIONS = {"linuxcnc": "ngc", "siemens": "mpf", "fanuc": "nc", "heidenhain": "h", "kuka": "src",
              "apt": "apt"}
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_stl(path):
    """The corners of a binary STL's triangles, three rows for each."""
    return np.frombuffer(path.read_bytes(), STL_RECORD, offset=84)["corners"].reshape(-1, 3).astype(float)


def write_stl(path, triangles):
    records = np.zeros(len(triangles), STL_RECORD)
    records["corners"] = triangles
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    return path


def volume_of(path):
    """Of a closed binary STL."""
    return np.linalg.det(read_stl(path).reshape(-1, 3, 3)).sum() / 6


def write_hull(path, points):
    """Writes the convex hull of the points as binary STL, and returns the corners as they were stored."""
    points = np.asarray(points, float)
    hull = ConvexHull(points)
    corners = points[hull.simplices]
    turning = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inward = (turning * hull.equations[:, :3]).sum(axis=1) < 0
    corners[inward] = corners[inward, ::-1]
    return read_stl(write_stl(path, corners))


def statue():
    """The example job and the corners of its mesh."""
    return json.loads((ROOT / "examples/statue.json").read_text()), read_stl(ROOT / "examples/statue.stl")


class Refused(Exception):
    """sawplan made no plan."""


@dataclass(frozen=True)
class Planned:
    request: dict
    target: Optional[np.ndarray]  # the corners of each mesh, in its file's coordinates
    blank: Optional[np.ndarray]
    plan: dict
    out: Path
    words: list

    @property
    def command(self):
        return " ".join(map(str, self.words))

    @property
    def cuts(self):
        return [cut for operation in self.plan["operations"] for cut in operation.get("cuts", [])]

    @property
    def warnings(self):
        """Each code with its last detail."""
        return {warning["code"]: warning["detail"] for warning in self.plan["warnings"]}

    def verify(self, text=None, *flags):
        """The report of `sawplan verify` on this job, for its own program or another."""
        binary, _, job, _, _, *files = self.words
        files = [word for pair in zip(files[::2], files[1::2]) if pair[0] != "--post" for word in pair]
        (self.out / "tried.ngc").write_bytes((self.program() if text is None else text).encode())
        result = subprocess.run([binary, "verify", job, "--program", self.out / "tried.ngc", *files, *map(str, flags)],
                                capture_output=True, text=True, timeout=600)
        if not result.stdout:
            raise Refused(result.stderr)
        report = json.loads(result.stdout)
        assert result.returncode == (0 if report["sound"] else 1), result.stderr
        return report

    def program(self, post="linuxcnc"):
        return (self.out / f"program.{EXTENSIONS[post]}").read_bytes().decode("ascii")


def run_plan(binary, folder, job, target=None, blank=None, posts=()):
    """`target` and `blank` are points, whose hulls become the meshes. Either may also be a file's path, and a
    target a file's text."""
    folder.mkdir()
    (folder / "job.json").write_text(json.dumps(job, indent=1))
    command = [binary, "plan", folder / "job.json", "--out", folder / "out"]
    if isinstance(target, str):
        (folder / "target.txt").write_text(target)
        command += ["--target", folder / "target.txt"]
    elif isinstance(target, Path):
        command += ["--target", target]
    elif target is not None:
        target = write_hull(folder / "target.stl", target)
        command += ["--target", folder / "target.stl"]
    if isinstance(blank, Path):
        command += ["--blank", blank]
    elif blank is not None:
        blank = write_hull(folder / "blank.stl", blank)
        command += ["--blank", folder / "blank.stl"]
    for post in posts:
        command += ["--post", post]
    result = subprocess.run(command, capture_output=True, text=True, timeout=600)
    shown = " ".join(map(str, command))
    if result.returncode != 0:
        raise Refused(f"{shown}\nexit status {result.returncode}\n{result.stderr}")
    plan = json.loads((folder / "out/plan.json").read_text())
    return Planned(job, target, blank, plan, folder / "out", command)
