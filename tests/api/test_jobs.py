"""A job's way from submission to its results."""
import csv
import gzip
import hashlib
import io
import json
import struct

import numpy as np
import pytest

from serving import QUICK, SAW, STATUE, egg, faults, refusal, run, statue
from specification import ROOT, SPEC, validate


def volume_of(stl):
    count, = struct.unpack_from("<I", stl, 80)
    corners = np.ndarray((count, 3, 3), "<f4", stl, 96, (50, 12, 4)).astype(float)
    return np.linalg.det(corners).sum() / 6


def test_a_waiting_upload_returns_the_totals(server):
    reply = server.send(statue(reference="WO-7"), {"Prefer": "respond-async, wait=100"}, target=STATUE)
    status = reply.json()
    assert (reply.status_code, reply.headers["Preference-Applied"]) == (200, "wait=100")
    assert (status["state"], status["progress"], status["reference"]) == ("succeeded", 1, "WO-7")
    assert status["created_at"] <= status["started_at"] <= status["finished_at"]
    plan = server.get(status["links"]["plan"]).json()
    assert plan["totals"] == status["totals"] and plan["totals"]["cuts"] == 3
    assert plan["job"]["target"]["mesh"] == hashlib.sha256(STATUE).hexdigest()


def test_the_command_and_the_server_give_the_same_bytes_on_any_threads(server, tmp_path):
    job = statue(operations=[{"type": "block", "effort": "draft"}])
    path = server.submit(job, target=STATUE)
    (tmp_path / "job.json").write_text(json.dumps(job))
    for threads in (1, 3):
        done = run("plan", tmp_path / "job.json", "--target", ROOT / "examples/statue.stl", "--out", tmp_path,
                   "--threads", threads, "--post", "fanuc")
        assert done.returncode == 0 and "goal met" in done.stdout
        for route, name in [("plan", "plan.json"), ("gcode", "program.ngc"), ("gcode?post=fanuc", "program.nc"),
                            ("cuts.csv", "cuts.csv"), ("stock.stl", "stock.stl")]:
            assert server.result(path, route).content == (tmp_path / name).read_bytes()


def test_a_comb_comes_back_the_same_on_any_threads(server, tmp_path):
    job = egg(operations=[QUICK, {"type": "comb", "effort": "draft", "fin_mm": 30, "cleared": 0.45}])
    path = server.submit(job)
    plan = server.result(path).json()
    assert plan["operations"][1]["rounds"] and plan["totals"]["cleared"] >= 0.45
    (tmp_path / "job.json").write_text(json.dumps(plan["job"]))
    done = run("plan", tmp_path / "job.json", "--out", tmp_path, "--threads", 3)
    assert "round  sets  kerfs" in done.stdout
    for route, name in [("plan", "plan.json"), ("gcode", "program.ngc"), ("cuts.csv", "cuts.csv")]:
        assert server.result(path, route).content == (tmp_path / name).read_bytes()


def test_the_echoed_job_gives_the_same_plan(server):
    plan = server.plan(statue(machine={"name": "bridge-5x", "guard": None}), target=STATUE)
    assert plan["job"]["machine"]["guard"] is None and plan["job"]["saw"]["flange_diameter_mm"] == 300
    assert server.plan(plan["job"]) == plan


def test_a_second_job_goes_on_from_the_first_one_s_stone(server):
    pocket = {"type": "mill", "region": [[90, 70], [170, 70], [170, 150], [90, 150]], "to_z_mm": 340}
    first = server.submit(egg(operations=[pocket, QUICK]))
    totals, plan = server.ended(first)["totals"], server.result(first).json()
    stone = server.get(f"{first}/stock.stl").content
    assert volume_of(stone) - plan["target"]["volume_mm3"] == pytest.approx(totals["excess_mm3"], rel=0.005)
    assert list(totals)[:2] == ["excess_mm3", "cleared"] and totals == plan["totals"]

    after = [volume_of(server.get(f"{first}/stock.stl?after={cuts}").content) for cuts in range(4)]
    assert after[0] == pytest.approx(340 * 300 * 380) and after == sorted(set(after), reverse=True)
    assert after[3] == pytest.approx(volume_of(stone), rel=0.005)

    target = {**egg()["target"], "transform": plan["target"]["transform"]}
    second = server.plan(egg(blank={"shape": "exact", "placement": "as_is"}, target=target), blank=stone)
    assert second["totals"]["waste_mm3"] == pytest.approx(totals["excess_mm3"], rel=0.005)
    assert second["totals"]["excess_mm3"] < 0.9 * totals["excess_mm3"] and not second["blank"]["convex"]
    assert server.plan(second["job"]) == second


def test_a_transform_overrides_the_site_s_placement(serve, tmp_path):
    (tmp_path / "defaults.json").write_text('{"target": {"up": "y", "units": "cm", "placement": "center"}}')
    server = serve("--defaults", tmp_path / "defaults.json")
    matrix = [[1, 0, 0, 10], [0, 1, 0, 0], [0, 0, 1, 170], [0, 0, 0, 1]]
    job = egg(target={**egg()["target"], "transform": matrix})
    assert server.plan(job)["target"]["transform"] == matrix
    job["target"]["up"] = "y"
    assert "transform" in faults(server.send(job))["/target/up"]


def test_a_machine_that_was_saved_without_a_break_off_rate_gets_the_usual_one(server):
    machine = server.plan(egg())["job"]["machine"]
    usual = machine.pop("break_off_mm3_min")
    assert server.plan(egg(machine={**machine, "name": "mine"}))["job"]["machine"]["break_off_mm3_min"] == usual > 0


def test_the_stock_after_each_cut_has_the_planned_volume(server):
    path = server.submit(egg())
    plan = server.result(path).json()
    left = 340 * 300 * 380
    for after, cut in enumerate([{"removed_mm3": 0}, *plan["operations"][0]["cuts"]]):
        left -= cut["removed_mm3"]
        assert volume_of(server.get(f"{path}/stock.stl?after={after}").content) == pytest.approx(left, rel=1e-6)
    assert "0 to 3" in refusal(server.get(f"{path}/stock.stl?after=4"), 400, "invalid_parameter")


def test_one_jobs_stock_is_the_next_ones_blank(server):
    first = server.submit(egg())
    stock = server.result(first, "stock.stl").content
    plan = server.plan(egg(blank={"placement": "as_is"}), blank=stock)
    assert plan["blank"]["volume_mm3"] == pytest.approx(volume_of(stock), rel=1e-5)
    assert plan["totals"]["cuts"] == 3


def test_results_have_tags_gzip_and_heads(server):
    path = server.submit(egg())
    server.ended(path)
    for name in ("plan", "gcode", "cuts.csv", "stock.stl"):
        plain = server.get(f"{path}/{name}", headers={"Accept-Encoding": "gzip;q=0, br"})
        packed = server.session.get(f"{server.url}{path}/{name}", stream=True)
        assert "Content-Encoding" not in plain.headers and gzip.decompress(packed.raw.read()) == plain.content
        assert server.get(f"{path}/{name}", headers={"If-None-Match": plain.headers["ETag"]}).status_code == 304
        assert server.get(f"{path}/{name}", headers={"If-None-Match": '"other"'}).status_code == 200
        head = server.call("HEAD", f"{path}/{name}", headers={"Accept-Encoding": "identity"})
        assert (head.content, int(head.headers["Content-Length"])) == (b"", len(plain.content))
    assert len({server.get(f"{path}/gcode?post={post}").headers["ETag"] for post in ("apt", "kuka")}) == 2


@pytest.mark.parametrize("reference", ["=cmd|' /C calc'!A0", "+1", "@SUM(1)", 'a,"b"\r\n-c', "石 🗿 حجر", "'; --"])
def test_a_reference_stays_text(server, reference):
    path = server.submit(egg(reference=reference))
    rows = list(csv.DictReader(io.StringIO(server.result(path, "cuts.csv").content.decode(), newline="")))
    assert len(rows) == 3 and rows[0]["reference"].replace("'", "") == reference.replace("'", "")
    assert not any(line.startswith(tuple("=+-@")) for line in rows[0]["reference"].splitlines())
    assert [job["reference"] for job in server.jobs(reference=reference)] == [reference]


def test_every_fault_is_named_at_once(server):
    found = faults(server.send(egg(target={"sphere": {"radius_mm": -1}, "alowance_mm": 3}, reference="a\0b",
                                   saw={**SAW, "rpm": None, "diameter_mm": 30000}, machine="bridge5x")))
    assert set(found) == {"/target/sphere/radius_mm", "/target/alowance_mm", "/saw/rpm", "/saw/diameter_mm",
                          "/reference", "/machine"}
    assert '"allowance_mm"' in found["/target/alowance_mm"] and '"bridge-5x"' in found["/machine"]
    assert "--max-length-mm" in found["/saw/diameter_mm"]


def test_a_refused_job_stores_nothing(serve):
    server = serve()
    assert set(faults(server.send(statue(blank={"mesh": "0" * 64}), target=STATUE))) == {"/blank/mesh"}
    assert "the blank file" in refusal(server.send(statue(blank={}), target=STATUE, blank=STATUE[:-7]),
                                       422, "invalid_mesh")
    assert server.jobs() == []
    refusal(server.get(f"/v1/meshes/{hashlib.sha256(STATUE).hexdigest()}"), 404, "not_found")


def test_a_target_that_does_not_fit_fails_with_what_would(server):
    path = server.submit(statue(target={"units": "in"}), target=STATUE)
    status = server.ended(path)
    assert (status["state"], status["error"]["code"]) == ("failed", "target_outside_blank")
    assert 'units "mm"' in status["error"]["detail"]
    refusal(server.get(f"{path}/gcode"), 409, "job_not_succeeded")
    refusal(server.post(f"{path}/cancel"), 409, "job_ended")


def test_wrong_routes_methods_and_parameters_are_named(server):
    refusal(server.get("/v1/jobs/" + "0" * 32), 404, "not_found")
    refusal(server.get("/v1/job"), 404, "not_found")
    refusal(server.get("/v1/jobs%00x"), 400, "bad_request")
    reply = server.call("PUT", "/v1/jobs")
    assert (reply.status_code, reply.headers["Allow"]) == (405, "GET, HEAD, POST, OPTIONS")
    for query, words in [("stat=queued", '"state"'), ("state=done", "succeeded"), ("limit=0", "1 to 1000"),
                         ("cursor=x", "cursor"), ("limit=1&limit=2", "twice"), ("reference=", "value")]:
        assert words in refusal(server.get(f"/v1/jobs?{query}"), 400, "invalid_parameter")


def test_a_site_has_its_own_defaults_and_machines(serve, tmp_path):
    (tmp_path / "machines.json").write_text('{"old-saw": {"name": "bridge-5x", "tilt_deg": [0, 45]}}')
    (tmp_path / "defaults.json").write_text(json.dumps({"saw": SAW, "machine": "old-saw"}))
    server = serve("--machines", tmp_path / "machines.json", "--defaults", tmp_path / "defaults.json")
    listed = server.get("/v1/machines").json()
    assert listed["default"] == "old-saw"
    assert [machine["name"] for machine in listed["machines"]] == ["bridge-5x", "ideal", "old-saw"]
    job = server.plan(egg(saw={"feed_mm_min": 90}))["job"]
    assert (job["saw"]["rpm"], job["saw"]["feed_mm_min"], job["machine"]["tilt_deg"]) == (700, 90, [0, 45])


def test_the_specification_is_served_and_its_examples_hold(server):
    assert server.get("/openapi.yaml").content == (ROOT / "openapi.yaml").read_bytes()
    content = SPEC["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
    validate(content["example"], content["schema"])
    assert server.plan(content["example"])["totals"]["cuts"] > 0
    for schema in SPEC["components"]["schemas"].values():
        for example in schema.get("examples", []):
            validate(example, schema)


def test_the_specification_has_just_the_servers_routes():
    table = (ROOT / "server/routes/table.c").read_text()
    routes = {tuple(line.split('"')[1:4:2]) for line in table.splitlines() if line.startswith('    {"')}
    assert routes == {(method.upper(), path) for path, item in SPEC["paths"].items() for method in item
                      if method != "parameters"}


def test_a_verified_job_and_an_edited_program(server):
    path = server.submit(statue(verify=True), target=STATUE)
    report = server.result(path).json()["verification"]
    program = server.get(f"{path}/gcode").text
    assert report["sound"] and server.post(f"{path}/verify", data=program).json() == report
    edited = server.post(f"{path}/verify", files={"file": program.replace("M3", "M5")}).json()
    assert not edited["sound"] and {found["kind"] for found in edited["findings"]} == {"spindle_off"}
    assert "line 2: G41" in refusal(server.post(f"{path}/verify", data="G21\nG41"), 422, "invalid_program")
    simulated = server.get(f"{path}/stock.stl?operation=1").content
    assert volume_of(simulated) == pytest.approx(volume_of(server.get(f"{path}/stock.stl").content), rel=1e-5)
    mesh = server.post("/v1/meshes", data=server.get(f"{path}/leftover.ply").content).json()
    assert (mesh["format"], mesh["triangles"]) == ("ply", struct.unpack_from("<I", STATUE, 80)[0])


def test_a_program_that_fails_verification_is_withheld(server):
    def verified(**settings):
        return server.submit(egg(verify=True, machine={"posts": {"linuxcnc": settings}}))
    remapped = verified(start_block="M71", axes={"a": {"letter": "B", "sign": -1, "offset": 90}, "x": {"offset": 5}})
    assert [found["kind"] for found in server.result(remapped).json()["verification"]["findings"]] == ["not_simulated"]
    path = verified(end_block="G0 X0 Y0\nG0 Z300")
    error = server.ended(path)["error"]
    assert error["code"] == "program_unsound" and "withheld: at line" in error["detail"]
    refusal(server.get(f"{path}/gcode"), 409, "job_not_succeeded")


def test_slices_and_mills_come_back_with_their_stock(server):
    path = server.submit(egg(operations=[{"type": "slice", "step_mm": 90, "direction_deg": 0},
                                         {"type": "mill", "region": [[0, 0], [90, 0], [0, 90]], "to_z_mm": 340}]))
    plan = server.result(path).json()
    left = 340 * 300 * 380 - sum(operation["removed_mm3"] for operation in plan["operations"])
    assert volume_of(server.get(f"{path}/stock.stl").content) == pytest.approx(left, rel=0.01)
    assert server.plan(plan["job"]) == plan
