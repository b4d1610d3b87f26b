"""Run at a release, this keeps a store of each kind and the requests that made it, in tests/releases/VERSION/."""
import gzip
import hashlib
import json
import re
import subprocess
import tempfile
from pathlib import Path

import yaml

from postgres import PROGRAMS, Postgres
from serving import QUICK, SAW, STATUE, Server, egg, run, statue
from specification import ROOT

RELEASES = ROOT / "tests/releases"
POCKET = {"type": "mill", "region": [[-160, -140], [-120, -140], [-140, -100]], "to_z_mm": 375}
# The last three are left failed, cancelled and queued.
REQUESTS = [
    statue(reference="Söhne 石", priority=3, verify=True, operations=[{"effort": "draft", "removal": 0.4}]),
    egg(blank={"cylinder": {"diameter_mm": 320, "height_mm": 380}}, machine="ideal", saw={**SAW, "hinge_mm": 5}),
    egg(operations=[POCKET, {"type": "slice", "step_mm": 120, "direction_deg": 0, "to_z_mm": 340}]),
    statue(blank={"size_mm": [100, 100, 100]}),
    egg(),
    statue(blank={"margin_mm": 10}, target={"placement": "fit"}, operations=[{**QUICK, "max_cuts": 2}]),
]


def send(server, request, key):
    mesh = {} if "ellipsoid" in request["target"] else {"target": STATUE}
    return server.submit(request, headers={"Idempotency-Key": str(key)}, **mesh)


def digest(reply):
    assert reply.status_code == 200, reply.text
    return hashlib.sha256(reply.content).hexdigest()


def public_names():
    routes = yaml.safe_load((ROOT / "openapi.yaml").read_text())["paths"]
    headers = "".join(path.read_text() for path in (ROOT / "planner/include/sawplan").iterdir())
    commands = [usage.split()[0] + " " + flag for usage in run("--help").stdout.split("Usage: sawplan ")
                for flag in re.findall(r"^  (--\S+)", usage, re.M)]
    return sorted({f"{method} {path}" for path, item in routes.items() for method in item if method != "parameters"}
                  | set(commands) | set(re.findall(r"\b(?:sp|SP)_\w+", headers)))


def fill(server):
    jobs = [send(server, request, key) for key, request in enumerate(REQUESTS[:-2])]
    assert [server.ended(path)["state"] for path in jobs] == ["succeeded"] * 3 + ["failed"]
    server.stop()
    server.start("--workers", 0)
    jobs += [send(server, REQUESTS[key], key) for key in (4, 5)]
    server.post(f"{jobs[-2]}/cancel")
    files = [f"{path}/{name}" for path in jobs[:3] for name in ("plan", "cuts.csv", "sheet", "gcode", "gcode?post=apt")]
    return {"requests": REQUESTS, "jobs": jobs, "statuses": server.jobs(), "names": public_names(),
            "files": {path: digest(server.get(path)) for path in files},
            "plans": {path: server.result(path).json() for path in jobs[:3]}}


def dump(folder):
    cluster = Postgres()
    try:
        url = cluster.database("release")
        run("copy", "--data", folder, "--database", url, check=True)
        text = subprocess.check_output([PROGRAMS / "pg_dump", "--no-owner", url])
        return re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", text)
    finally:
        cluster.remove()


def main():
    release = RELEASES / run("--version").stdout.split()[1]
    assert not release.exists(), f"{release} is never rewritten: raise the version"
    with tempfile.TemporaryDirectory() as scratch:
        server = Server(Path(scratch))
        try:
            record = fill(server)
        finally:
            server.stop()
        files = {"record.json": json.dumps(record).encode(), "sawplan.db": (server.data / "sawplan.db").read_bytes(),
                 "postgres.sql": dump(server.data)}
    release.mkdir(parents=True)
    for name, data in files.items():
        (release / f"{name}.gz").write_bytes(gzip.compress(data, mtime=0))


if __name__ == "__main__":
    main()
