"""Verifying a program over REST, while the client waits and in the background."""
import gzip
import json
import os
import pty
import socket
import sqlite3
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from postgres import sql
from serving import BINARY, PATIENCE, egg, eventually, refusal, run
from specification import validate

SOUND = "G21 G90\nG0 Z1400\nX100\nM2\n"
CRASH = "T7 M6\nG0 Z1400\nZ370\nZ1400\nM2\n"
# With the limit of NO_LIMIT this never ends, and takes no memory.
ENDLESS = "o1 do\no1 while [1]\n"
NO_LIMIT = ("--max-moves", 10 ** 15)
# Minutes of simulation: the mill swings about its tip in a corner of the block.
SLOW = ("T2 M6\nS6000 M3\nG0 Z1400 A90\nX160 Y140\nG1 Z379 F100\nG91\n"
        "o1 repeat [30000]\nA-5 X-0.001\nA5\no1 endrepeat\nM2\n")


def start(server, job, program=SOUND, **query):
    """Returns the verification's path."""
    reply = server.post(f"{job}/verifications", data=program, params=query)
    assert reply.status_code == 202, reply.text
    return reply.headers["Location"]


def running(server, job):
    path = start(server, job, ENDLESS)
    eventually(lambda: server.state(path) == "running")
    return path


def listed(server, job):
    return [status["links"]["self"] for status in server.get(f"{job}/verifications").json()["verifications"]]


def test_a_stored_report_is_that_of_the_blocking_call(server):
    job = server.submit(egg())
    path = start(server, job, CRASH, mill_tool=7, reference="edit 2 ü.ngc")
    status, report = server.ended(path), server.result(path, "report")
    assert report.json() == server.post(f"{job}/verify?mill_tool=7", data=CRASH).json()
    severities = [finding["severity"] for finding in report.json()["findings"]]
    assert status["summary"] == {"sound": False, "errors": severities.count("error"),
                                 "warnings": severities.count("warning")}
    assert [status[name] for name in ("reference", "saw_tool", "mill_tool", "program_bytes", "progress")] == [
        "edit 2 ü.ngc", 1, 7, len(CRASH), 1]
    assert status["links"]["job"] == job and server.get(status["links"]["program"]).text == CRASH
    assert server.get(status["links"]["report"], headers={"If-None-Match": report.headers["ETag"]}).status_code == 304
    assert server.get(job).json()["links"]["verifications"] == f"{job}/verifications" and listed(server, job) == [path]
    refusal(server.post(f"{path}/cancel"), 409, "job_ended")
    assert server.call("DELETE", path).status_code == 204 and listed(server, job) == []
    for ending in ("", "/report", "/program", "/events"):
        assert "no verification" in refusal(server.get(path + ending), 404, "not_found")


def test_a_program_comes_in_any_form_and_the_reply_can_wait(server):
    job, wait, program = server.submit(egg()), {"Prefer": "wait=100"}, b"(\xff\x00)\r\n" + SOUND.encode()
    replies = [server.post(f"{job}/verifications", files={"file": program}, headers=wait),
               server.post(f"{job}/verifications", data=gzip.compress(program),
                           headers={**wait, "Content-Encoding": "gzip"})]
    for reply in replies:
        assert reply.status_code == 200 and reply.json()["summary"]["sound"]
        assert server.get(reply.json()["links"]["program"]).content == program
    assert listed(server, job) == [reply.headers["Location"] for reply in reversed(replies)]


def test_a_program_that_is_not_read_fails_with_its_line(server):
    path = start(server, server.submit(egg()), CRASH)
    status = server.ended(path)
    assert (status["state"], status["error"]["code"], status["summary"]) == ("failed", "invalid_program", None)
    assert status["error"]["detail"].startswith("line 1: T7 is not known")
    refusal(server.get(f"{path}/report"), 409, "job_not_succeeded")


@pytest.mark.parametrize("route", ["verify", "verifications"])
def test_a_bad_request_is_refused_and_stores_nothing(server, route):
    job = server.submit(egg())
    for query, words in [("saw_tool=2", "both 2"), ("saw_tool=5&mill_tool=5", "both 5"), ("mill_tool=T4", '"T4"'),
                         ("saw_tool=0", "from 1"), ("sawtool=3", '"saw_tool"'),
                         (f"reference={'x' * 1024}", "reference")]:
        assert words in refusal(server.post(f"{job}/{route}?{query}", data=SOUND), 400, "invalid_parameter")
    assert "empty" in refusal(server.post(f"{job}/{route}"), 422, "invalid_program")
    refusal(server.post(f"/v1/jobs/{'0' * 32}/{route}", data=SOUND), 404, "not_found")
    refusal(server.get(f"/v1/jobs/{'0' * 32}/verifications"), 404, "not_found")
    assert listed(server, job) == []


def test_progress_is_streamed_until_a_cancel(serve):
    server = serve("--workers", 1)
    job = server.submit(egg())
    path, statuses = start(server, job, SLOW), []
    with server.session.get(f"{server.url}{path}/events", stream=True, timeout=PATIENCE) as stream:
        for line in stream.iter_lines(None):
            if line.startswith(b"data: "):
                statuses.append(json.loads(line[6:]))
                validate(statuses[-1], {"$ref": "#/components/schemas/VerificationStatus"})
                if statuses[-1]["progress"] > 0:
                    assert server.post(f"{path}/cancel").json()["state"] == "cancelled"
    assert statuses[-1]["state"] == "cancelled" and 0 < statuses[-1]["progress"] < 1
    assert 'sawplan_verifications_ended_total{state="cancelled"} 1' in server.get("/metrics").text
    assert server.ended(start(server, job))["state"] == "succeeded"


@pytest.mark.parametrize("deleted", ["verification", "job"])
def test_deleting_frees_the_worker_and_answers_who_waits(serve, deleted):
    server = serve("--workers", 1, "--lease", "1d", *NO_LIMIT)
    job = server.submit(egg())
    path = running(server, job)
    with ThreadPoolExecutor(1) as threads:
        waiter = threads.submit(server.get, path, headers={"Prefer": "wait=300"})
        assert server.call("DELETE", job if deleted == "job" else path).status_code == 204
        refusal(waiter.result(), 404, "not_found")
    assert server.plan(egg())


def test_cancelling_a_job_leaves_its_verifications(serve):
    server = serve("--workers", 2, *NO_LIMIT)
    job = server.running()
    path = running(server, job)
    server.post(f"{job}/cancel")
    assert server.ended(start(server, job))["state"] == "succeeded" and server.state(path) == "running"


def test_it_takes_its_turn_as_a_job_of_priority_0(serve):
    server = serve("--workers", 0)
    low, first = server.submit(egg(priority=-1)), server.submit(egg())
    path = start(server, first)
    urgent = server.submit(egg(priority=1))
    server.stop()
    server.start("--workers", 1)
    server.ended(low)
    server.stop()
    ends = [line.get("job") or line["verification"] for line in server.log() if line["message"].endswith(" ended")]
    assert ends == [each[-32:] for each in (urgent, first, path, low)]


def test_a_jobs_verifications_and_the_queue_are_bounded(serve):
    server = serve("--workers", 0, "--max-verifications", 2, "--max-queued", 3)
    job, other = server.submit(egg()), server.submit(egg())
    oldest, ended = start(server, job), start(server, job)
    assert "--max-verifications" in refusal(server.post(f"{job}/verifications", data=SOUND), 429, "queue_full")
    server.post(f"{ended}/cancel")
    newest = start(server, job)
    assert listed(server, job) == [newest, oldest]
    start(server, other)
    assert "--max-queued" in refusal(server.post(f"{other}/verifications", data=SOUND), 429, "queue_full")
    assert 'sawplan_verifications{state="queued"} 3' in server.get("/metrics").text


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_restart_loses_nothing(serve, ending):
    server = serve("--lease", "1s", *NO_LIMIT)
    job = server.submit(egg())
    done = start(server, job)
    report, busy = server.result(done, "report").content, running(server, job)
    getattr(server, ending)()
    server.start("--job-timeout", "100ms", *NO_LIMIT)
    status = server.ended(busy)
    assert (status["attempts"], status["error"]["code"]) == (2, "time_limit")
    assert server.get(f"{done}/report").content == report and listed(server, job) == [busy, done]


def test_one_that_keeps_stopping_the_server_fails(serve, database_for, tmp_path):
    server = serve("--lease", "1s", *NO_LIMIT)
    path = running(server, server.submit(egg()))
    server.kill()
    statement = "UPDATE verifications SET crashes = 9"
    if database_for(tmp_path):
        sql(database_for(tmp_path), statement)
    else:
        database = sqlite3.connect(server.data / "sawplan.db", isolation_level=None)
        database.execute(statement)
        database.close()
    server.start()
    assert server.ended(path)["error"]["code"] == "job_crashed"


def test_retention_waits_for_a_jobs_verifications(serve):
    server = serve("--workers", 0)
    job, unwanted, queued = server.submit(egg()), server.submit(egg()), server.submit(egg())
    live, ended = start(server, job), start(server, queued)
    for path in (job, ended, unwanted):
        server.post(f"{path}/cancel")
    server.stop()
    server.start("--workers", 0, "--retention", "100ms")
    eventually(lambda: server.get(unwanted).status_code == 404)
    assert listed(server, job) == [live] and listed(server, queued) == []
    server.post(f"{live}/cancel")
    eventually(lambda: server.get(job).status_code == 404)


@pytest.mark.own_store
def test_replicas_copies_and_backups_hold_verifications(serve, postgres, tmp_path):
    local, url = serve(), postgres.database(tmp_path)
    job = local.submit(egg())
    done = start(local, job, reference="Söhne")
    report, status = local.result(done, "report").content, local.ended(done)
    assert run("backup", *local.store, "--out", tmp_path / "first").returncode == 0
    assert run("copy", "--data", tmp_path / "first", "--database", url).returncode == 0
    front = serve("--workers", 0, database=url)
    serve("--workers", 1, "--lease", "1d", *NO_LIMIT, database=url)
    busy, behind = running(front, job), start(front, job)
    front.post(f"{busy}/cancel")
    assert front.result(behind, "report").content == report
    assert run("backup", "--database", url, "--out", tmp_path / "second").returncode == 0
    for server in (front, serve(data=tmp_path / "second")):
        assert listed(server, job) == [behind, busy, done] and server.get(done).json() == status
        assert server.get(f"{done}/report").content == report and server.get(f"{done}/program").text == SOUND
    running(front, job)
    assert front.call("DELETE", job).status_code == 204 and front.plan(egg())
    assert sql(url, "SELECT count(*) FROM verification_files") == "0"


def ask(server, method, path, body="", wrap=lambda client: client):
    """Sends a request, and returns its socket once the server has had time to take it in."""
    client = wrap(server.connect())
    client.sendall(f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
    for _ in range(3):
        server.get("/healthz")
    return client


def given_up(server):
    return sorted(line["path"].split("/")[-1] for line in server.log() if line["message"] == "simulation abandoned")


def test_simulations_stop_when_their_clients_go(serve):
    server = serve(*NO_LIMIT)
    job = server.submit(egg())
    server.ended(job)
    # The first two fill the lane, so the third waits.
    clients = [ask(server, "POST", f"{job}/verify", ENDLESS), ask(server, "POST", f"{job}/verify", ENDLESS),
               ask(server, "GET", f"{job}/leftover.ply")]
    for client in reversed(clients):
        client.close()
    assert server.post(f"{job}/verify", data=SOUND).json()["sound"]
    eventually(lambda: given_up(server) == ["leftover.ply", "verify", "verify"])


def test_a_tls_client_that_says_goodbye_has_gone(serve, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key,
                    "-out", certificate], check=True, capture_output=True)
    server = serve("--tls-cert", certificate, "--tls-key", key, *NO_LIMIT)
    server.session.verify = str(certificate)
    context = ssl.create_default_context(cafile=certificate)
    with ask(server, "POST", f"{server.submit(egg())}/verify", ENDLESS,
             lambda plain: context.wrap_socket(plain, server_hostname="127.0.0.1")) as client:
        client.setblocking(False)
        with pytest.raises(ssl.SSLWantReadError):
            client.unwrap()
        client.shutdown(socket.SHUT_WR)
        eventually(lambda: given_up(server) == ["verify"])


def test_a_blocking_call_stops_when_its_job_is_deleted(serve):
    server = serve(*NO_LIMIT)
    job = server.submit(egg())
    with ask(server, "POST", f"{job}/verify", ENDLESS) as client:
        server.call("DELETE", job)
        assert client.recv(12) == b"HTTP/1.1 404"


@pytest.mark.own_store
def test_the_command_shows_progress_on_a_terminal_only(tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(egg()))
    (tmp_path / "program.ngc").write_text(SOUND)
    words = ["verify", tmp_path / "job.json", "--program", tmp_path / "program.ngc"]
    screen, terminal = pty.openpty()
    shown = subprocess.run([BINARY, *words], stdout=subprocess.PIPE, stderr=terminal, text=True, timeout=PATIENCE)
    os.close(terminal)
    assert os.read(screen, 4096).startswith(b"\rverifying ")
    os.close(screen)
    piped = run(*words)
    assert (piped.stdout, piped.stderr) == (shown.stdout, "")
