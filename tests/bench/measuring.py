"""Running the product under a stopwatch, and printing figures."""
import json
import math
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

SAW = {"diameter_mm": 1200, "kerf_mm": 7, "rpm": 700, "feed_mm_min": 180}


def report(name, value, at_most=None, at_least=None):
    target = f"at most {at_most}" if at_most else f"at least {at_least}" if at_least else ""
    missed = (at_most is not None and value > at_most) or (at_least is not None and value < at_least)
    print(f"  {name:<76}{value:>10.4g}  {target}{'  MISSED' if missed else ''}", flush=True)


def geometric_mean(values):
    return math.exp(sum(map(math.log, values)) / len(values))


@dataclass
class Run:
    plan: dict
    cpu: float
    seconds: float
    megabytes: float


@dataclass
class Bench:
    build: Path
    scratch: Path
    models: Optional[Path]

    def program(self, name):
        return self.build / f"tests/bench/bench_{name}"

    def race(self, name, *words):
        """How many times as fast as its peer, from the best of three runs of each."""
        runs = [subprocess.check_output([self.program(name), *words]).split() for _ in range(3)]
        return min(float(peer) for _, peer in runs) / min(float(own) for own, _ in runs)

    def timed(self, *words):
        """GNU time stands between, since a child of this process would count its memory too."""
        start = time.monotonic()
        done = subprocess.run(["/usr/bin/time", "-o", self.scratch / "usage", "-f", "%U %S %M", self.build / "sawplan",
                               *map(str, words)], capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        (self.scratch / "printed").write_bytes(done.stdout)
        user, system, kilobytes = map(float, (self.scratch / "usage").read_text().split())
        return user + system, time.monotonic() - start, kilobytes / 1024

    def plan(self, job, mesh=None, threads=1, **operation):
        if operation:
            job = {**job, "operations": [{**job.get("operations", [{}])[0], **operation}]}
        (self.scratch / "job.json").write_text(json.dumps(job))
        usage = self.timed("plan", self.scratch / "job.json", "--out", self.scratch / "out", "--threads", threads,
                           *(["--target", mesh] if mesh else []))
        return Run(json.loads((self.scratch / "out/plan.json").read_text()), *usage)

    def given_jobs(self, kind):
        """Each NAME.kind.json under the models' folder, with its NAME.stl if there is one."""
        for path in sorted(self.models.rglob(f"*.{kind}.json")) if self.models else []:
            name = path.name.split(".")[0]
            yield name, json.loads(path.read_text()), next(self.models.rglob(f"{name}.stl"), None)
