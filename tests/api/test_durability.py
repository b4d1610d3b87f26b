"""Killing, stopping and filling the real server."""
import json
import os
import random
import resource
import sqlite3
import time

import pytest

from serving import STATUE, egg, eventually, refusal, run, statue

DRAFT = [{"type": "block", "effort": "draft"}]


def test_every_accepted_job_ends_once_whenever_the_server_is_killed(serve):
    server, chance, accepted = serve("--lease", "1s"), random.Random(5), []
    expected = server.result(server.submit(statue(operations=DRAFT), target=STATUE)).content
    ends = []
    for _ in range(6):
        accepted += [server.submit(statue(operations=DRAFT), target=STATUE) for _ in range(2)]
        time.sleep(chance.uniform(0, 0.15))
        ends += [(job["id"], job["finished_at"]) for job in server.jobs(state="succeeded")]
        server.kill()
        server.start("--lease", "1s")
    assert all(server.result(path).content == expected for path in accepted)
    final = {job["id"]: job["finished_at"] for job in server.jobs()}
    assert len(final) == len(accepted) + 1 and all(final[name] == time for name, time in ends)


@pytest.mark.own_store
def test_a_job_that_keeps_crashing_fails_and_takes_no_other_with_it(serve):
    server = serve("--workers", 2)
    culprit, bystander = server.running(), server.running()
    behind = server.submit(egg(priority=-1))
    for _ in range(10):
        eventually(lambda: server.state(culprit) == "running")
        server.kill()
        server.start("--workers", 2)
    status = server.ended(culprit)
    assert (status["state"], status["error"]["code"], status["attempts"]) == ("failed", "job_crashed", 10)
    assert server.post(f"{bystander}/cancel").json()["attempts"] <= 4
    assert server.ended(behind)["state"] == "succeeded"


def test_sigterm_fails_readiness_and_lets_the_running_job_end(serve):
    server = serve("--drain-timeout", "10m")
    path = server.running()
    server.process.terminate()
    eventually(lambda: server.get("/readyz").status_code == 503)
    assert (server.get("/healthz").status_code, server.state(path)) == (200, "running")
    refusal(server.send(egg()), 503, "unavailable")
    assert run("health", "--listen", f":{server.port}").returncode == 1
    server.post(f"{path}/cancel")
    assert server.process.wait(120) == 0


def test_sigterm_hands_back_a_long_job_and_answers_its_waiter(serve):
    server = serve("--drain-timeout", "100ms")
    path = server.running()
    with server.session.get(f"{server.url}{path}/events", stream=True, timeout=120) as stream:
        server.process.terminate()
        assert stream.text.startswith("data: ") and server.process.wait(120) == 0
    server.start("--workers", 0)
    assert server.state(path) == "queued" and run("health", "--listen", f":{server.port}").returncode == 0


def limit_files(server, size):
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@pytest.mark.own_store
def test_a_full_disk_gives_507_and_harms_nothing(serve):
    server = serve("--workers", 1)
    done = server.submit(egg())
    plan = server.result(done).content
    blocker, waiting = server.running(), server.submit(egg())
    limit_files(server, 60000)
    refusal(server.send(egg()), 507, "storage_full")
    refusal(server.post("/v1/meshes", data=STATUE + bytes(500000)), 507, "storage_full")
    assert server.get(f"{done}/plan").content == plan and len(server.jobs()) == 3
    limit_files(server, resource.RLIM_INFINITY)
    server.post(f"{blocker}/cancel")
    assert server.result(waiting).content == plan


@pytest.mark.own_store
def test_a_result_that_finds_no_room_waits_for_some(serve):
    server = serve("--job-timeout", "2s")
    path = server.running()
    limit_files(server, 60000)
    eventually(lambda: any("no room" in line["message"] and path[-32:] in line["message"] for line in server.log()))
    limit_files(server, resource.RLIM_INFINITY)
    assert server.ended(path)["error"]["code"] == "time_limit"


@pytest.mark.own_store
def test_an_upload_that_breaks_off_leaves_nothing(serve):
    server = serve()
    with server.connect() as client:
        client.sendall(b"POST /v1/meshes HTTP/1.1\r\nHost: localhost\r\nContent-Length: 900000\r\n\r\n" + STATUE * 9)
    assert server.get("/readyz").status_code == 200
    server.stop()
    assert sorted(os.listdir(server.data)) == ["lock", "sawplan.db"]


@pytest.mark.own_store
def test_a_second_server_and_a_newer_schema_are_refused(serve):
    server = serve()
    second = run("serve", "--listen", "127.0.0.1:0", "--data", server.data)
    assert second.returncode == 1 and "in use by another" in second.stderr
    server.stop()
    database = sqlite3.connect(server.data / "sawplan.db")
    database.execute("PRAGMA user_version = 99")
    database.close()
    newer = run("serve", "--listen", "127.0.0.1:0", "--data", server.data)
    assert newer.returncode == 1 and "schema version 99" in json.loads(newer.stderr)["message"]


def test_a_backup_taken_while_serving_can_be_served(serve, tmp_path):
    server = serve()
    done = server.submit(statue(), target=STATUE)
    plan = server.result(done).json()
    busy = server.running()
    assert run("backup", *server.store, "--out", tmp_path / "copy").returncode == 0
    assert "already" in run("backup", *server.store, "--out", tmp_path / "copy").stderr
    copy = serve(data=tmp_path / "copy", database=None)
    assert copy.post(f"{busy}/cancel").status_code == 200
    assert copy.result(done).json() == copy.plan(plan["job"]) == plan


def test_new_defaults_do_not_change_an_accepted_job(serve, tmp_path):
    server = serve("--workers", 0)
    path = server.submit(egg())
    server.stop()
    (tmp_path / "defaults.json").write_text('{"saw": {"max_pass_depth_mm": 40}}')
    server.start("--defaults", tmp_path / "defaults.json")
    assert server.result(path).json()["job"]["saw"]["max_pass_depth_mm"] is None
