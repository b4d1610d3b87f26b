"""What each release stored and was asked, in tests/releases/, must go on working."""
import gzip
import json
import subprocess

import pytest

from postgres import PROGRAMS
from record_release import RELEASES, digest, public_names, send
from serving import STATUE

pytestmark = [pytest.mark.own_store,
              pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)]


def unpack(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes())


@pytest.fixture
def record(release):
    return json.loads(unpack(release, "record.json"))


def fields(value, path=""):
    if isinstance(value, dict):
        return {field for name, item in value.items() for field in fields(item, f"{path}/{name}")} | {path}
    return {field for item in value for field in fields(item, path)} | {path} if isinstance(value, list) else {path}


def holds(new, old):
    return all(holds(new[name], item) for name, item in old.items()) if isinstance(old, dict) else new == old


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_its_store_opens_whole(release, record, kind, serve, postgres, tmp_path):
    url = postgres.database(tmp_path) if kind == "postgres" else None
    if url:
        subprocess.run([PROGRAMS / "psql", "-Xq", "-vON_ERROR_STOP=1", url], input=unpack(release, "postgres.sql"),
                       check=True, stdout=subprocess.DEVNULL)
    else:
        (tmp_path / "data").mkdir()
        (tmp_path / "data/sawplan.db").write_bytes(unpack(release, "sawplan.db"))
    server = serve("--workers", 0, database=url)
    listed = server.jobs()
    assert len(listed) == len(record["statuses"]) and all(map(holds, listed, record["statuses"]))
    assert {path: digest(server.get(path)) for path in record["files"]} == record["files"]
    assert server.post("/v1/meshes", data=STATUE).status_code == 200
    assert [send(server, request, key) for key, request in enumerate(record["requests"])] == record["jobs"]
    server.stop()
    server.start()
    assert server.ended(record["jobs"][-1])["state"] == "succeeded"
    for path, plan in record["plans"].items():
        program = server.get(f"{path}/gcode").content
        report = server.post(f"{path}/verify", data=program).json()
        assert report["sound"]
        stored = server.post(f"{path}/verifications", data=program).headers["Location"]
        assert server.result(stored, "report").json() == report
        assert len(server.get(f"{path}/stock.stl?after=0").content) > 84
        assert fields(server.plan(plan["job"])) >= fields(plan)


def test_its_routes_flags_and_functions_remain(record):
    assert set(record["names"]) - set(public_names()) == set()
