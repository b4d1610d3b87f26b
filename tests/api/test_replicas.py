"""Several servers on one PostgreSQL database."""
import json
import re
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from postgres import PROGRAMS, free_port, sql
from serving import STATUE, egg, eventually, refusal, run, statue
from specification import ROOT

pytestmark = pytest.mark.own_store
DRAFT = [{"type": "block", "effort": "draft"}]


@pytest.fixture
def url(postgres, tmp_path):
    return postgres.database(tmp_path)


@pytest.fixture
def replica(serve, url):
    return lambda *flags: serve(*flags, database=url)


def ends_logged(*servers):
    return sorted(line["job"] for server in servers for line in server.log() if line["message"] == "job ended")


def test_any_replica_answers_for_any_job(replica):
    front, other = replica("--workers", 0), replica("--workers", 0)
    key = {"Idempotency-Key": "WO-1"}
    path = front.submit(statue(), headers=key, target=STATUE)
    assert other.submit(statue(), headers=key, target=STATUE) == path
    refusal(other.send(egg(), headers=key), 422, "idempotency_conflict")
    with other.session.get(f"{other.url}{path}/events", stream=True, timeout=120) as stream:
        replica("--workers", 1)
        states = [json.loads(line[6:])["state"] for line in stream.text.splitlines() if line.startswith("data: ")]
    assert (states[0], states[-1]) == ("queued", "succeeded")
    assert front.result(path, "stock.stl?after=1").content == other.get(f"{path}/stock.stl?after=1").content
    blocker, behind = front.running(), front.submit(egg())
    assert other.post(f"{blocker}/cancel").json()["state"] == "cancelled"
    assert other.ended(behind)["state"] == "succeeded"


def test_racing_replicas_keep_keys_and_the_queues_limit(replica):
    with ThreadPoolExecutor(8) as threads:
        servers = list(threads.map(lambda _: replica("--workers", 0, "--max-queued", 5), range(4)))
        key = {"Idempotency-Key": "k"}
        assert len(set(threads.map(lambda at: at.submit(statue(), headers=key, target=STATUE), servers * 2))) == 1
        assert sorted(threads.map(lambda at: at.send(egg()).status_code, servers * 4)) == [202] * 4 + [429] * 12


def test_each_job_is_planned_by_one_replica(replica):
    servers = [replica("--workers", 2), replica("--workers", 2)]
    paths = [servers[index % 2].submit(egg()) for index in range(30)]
    assert [servers[0].ended(path)["attempts"] for path in paths] == [1] * 30
    for server in servers:
        server.stop()
    assert ends_logged(*servers) == sorted(path[-32:] for path in paths)


def test_a_killed_replicas_job_goes_to_another(replica):
    first = replica("--lease", "1s")
    path = first.running()
    first.kill()
    status = replica("--job-timeout", "100ms").ended(path)
    assert (status["attempts"], status["error"]["code"]) == (2, "time_limit")


def test_a_job_fails_with_its_tenth_replica(replica, url):
    last = replica("--lease", "1s")
    path = last.running()
    sql(url, "UPDATE jobs SET crashes = 9")
    last.kill()
    assert replica().ended(path)["error"]["code"] == "job_crashed"


def test_a_lease_is_renewed_while_planning(replica, url):
    replica("--lease", "2s").running()
    first = sql(url, "SELECT lease_ms FROM jobs")
    eventually(lambda: sql(url, f"SELECT lease_ms > {first} + 500 FROM jobs") == "t")


def test_a_replica_frozen_past_its_lease_cannot_end_the_job(replica):
    frozen = replica("--lease", "1s", "--workers", 1, "--job-timeout", "3s")
    path = frozen.running()
    frozen.process.send_signal(signal.SIGSTOP)
    try:
        heir = replica("--workers", 1)
        eventually(lambda: heir.get(path).json()["attempts"] == 2)
    finally:
        frozen.process.send_signal(signal.SIGCONT)
    # The heir is busy, so this ends only once the thawed replica has let go.
    assert frozen.ended(frozen.submit(egg()))["state"] == "succeeded"
    assert heir.state(path) == "running" and path[-32:] not in ends_logged(frozen)


def test_every_job_ends_once_across_a_crash_of_the_database(replica, postgres):
    servers = [replica("--workers", 1, "--lease", "2s") for _ in range(2)]
    expected = servers[0].plan(statue(operations=DRAFT), target=STATUE)
    paths = [server.submit(statue(operations=DRAFT), target=STATUE) for server in servers * 4]
    before = servers[0].jobs(state="succeeded")
    postgres.crash()
    try:
        refusal(servers[0].send(egg()), 503, "unavailable")
        assert [servers[1].get(probe).status_code for probe in ("/healthz", "/readyz")] == [200, 503]
    finally:
        postgres.start()
    assert all(servers[1].result(path).json() == expected for path in paths)
    after, ends = servers[0].jobs(), ends_logged(*servers)
    assert len(after) == 9 and all(job in after for job in before) and len(ends) == len(set(ends))


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_the_nginx_settings_carry_uploads_and_events_and_outlive_a_replica(replica, tmp_path):
    servers, port = [replica("--workers", 2), replica("--workers", 0)], free_port()
    site = re.sub(r"replica-(\d):8080", lambda found: servers[int(found[1]) - 1].url[len("http://"):],
                  (ROOT / "docker/nginx.conf").read_text()).replace("listen 8080", f"listen 127.0.0.1:{port}")
    folders = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (tmp_path / "nginx.conf").write_text("daemon off; master_process off; pid pid; error_log stderr; events {}"
                                         f" http {{ access_log off; {folders}\n{site} }}")
    with subprocess.Popen([ROOT / "tests/api/node_modules/.bin/nginx", "-p", tmp_path, "-c", "nginx.conf"]) as nginx:
        try:
            eventually(lambda: is_open(port))
            front = servers[0]
            front.url = f"http://127.0.0.1:{port}"
            done = front.submit(statue(), headers={"Origin": front.url}, target=STATUE + bytes(3000000))
            plan, busy = front.result(done).json(), front.running()
            with front.session.get(f"{front.url}{busy}/events", stream=True, timeout=120) as stream:
                assert next(stream.iter_content(None)).startswith(b"data: ")
            servers[1].kill()
            assert all(front.plan(plan["job"]) == plan for _ in range(3))
        finally:
            nginx.terminate()


def test_a_row_that_another_holds_is_passed_over(replica, url):
    front = replica("--workers", 0)
    held, free = front.submit(egg()), front.submit(egg())
    with subprocess.Popen([PROGRAMS / "psql", "-XAtq", url], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as holder:
        print("BEGIN; SELECT id FROM jobs ORDER BY sequence LIMIT 1 FOR UPDATE;", file=holder.stdin, flush=True)
        assert holder.stdout.readline().strip() == held[-32:]
        replica("--workers", 1)
        assert (front.ended(free)["state"], front.state(held)) == ("succeeded", "queued")
    assert front.ended(held)["state"] == "succeeded"


def test_a_store_is_copied_to_a_database_and_backed_up_from_it(serve, replica, url, tmp_path):
    local = serve()
    done = local.submit(statue(reference="Söhne 石"), headers={"Idempotency-Key": "k"}, target=STATUE + bytes(1500000))
    plan = local.result(done).json()
    assert "in use" in run("copy", "--data", local.data, "--database", url).stderr
    local.stop()
    local.start("--workers", 0)
    waiting, listed = local.submit(plan["job"]), local.jobs()
    local.stop()
    assert run("copy", "--data", local.data, "--database", url).stdout.endswith(": 2\n")
    assert "already" in run("copy", "--data", local.data, "--database", url).stderr
    assert replica("--workers", 0).jobs() == listed
    shared = replica()
    assert shared.result(done).json() == shared.result(waiting).json() == plan
    assert shared.ended(shared.submit(egg()))["id"] == shared.jobs()[0]["id"]
    assert run("backup", "--database", url, "--out", tmp_path / "copy").returncode == 0
    assert [path.name for path in (tmp_path / "copy").iterdir()] == ["sawplan.db"]
    restored = serve(data=tmp_path / "copy")
    assert restored.jobs() == shared.jobs() and restored.plan(plan["job"]) == plan


def test_a_database_that_will_not_do_is_refused_by_name_and_its_password_kept(replica, postgres, url, tmp_path):
    assert "no store" in run("backup", "--database", url, "--out", tmp_path / "copy").stderr
    replica().stop()
    sql(url, "UPDATE sawplan_schema SET version = 99")
    for address, status, words in [
        (url, 1, "schema version 99"),
        (postgres.url("absent"), 1, "does not exist"),
        (postgres.database("latin", "TEMPLATE template0 ENCODING LATIN1"), 1, "must be UTF8"),
        (f"postgres://me:hunter2@127.0.0.1:{free_port()}/x", 1, "refused"),
        ("mysql://me:hunter2@127.0.0.1/x", 2, "expected postgres://"),
        ("postgres://me:%hunter2@127.0.0.1/x", 2, "percent-encoded"),
        ("postgres://me:a@hunter2@127.0.0.1/x", 2, "percent-encoded"),
        ("postgres://me:hunter2/a@127.0.0.1/x", 2, "percent-encoded"),
    ]:
        done = run("serve", "--listen", "127.0.0.1:0", "--data", tmp_path, "--database", address)
        assert done.returncode == status and words in done.stderr and "hunter2" not in done.stderr, done.stderr
