"""Keys, origins, hosts, TLS and clients that stall."""
import os
import signal
import subprocess

import pytest

from serving import egg, eventually, refusal, run

KEYS = "\ufeff# name role key\r\nmes write w-9f8e7d6c5b4a\r\n\r\nboard READ r-1a2b3c4d5e6f\n"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture
def keys(tmp_path):
    (tmp_path / "keys").write_text(KEYS)
    return tmp_path / "keys"


def test_roles_decide_and_keys_stay_out_of_the_log(serve, keys):
    server = serve("--api-keys", keys)
    reader, writer = bearer("r-1a2b3c4d5e6f"), bearer("w-9f8e7d6c5b4a")
    for headers in ({}, bearer("w-9f8e7d6c5b4"), bearer(""), {"Authorization": "Basic w-9f8e7d6c5b4a"}):
        for path in ("/v1/jobs?key=w-9f8e7d6c5b4a", "/v1/unknown", "/metrics"):
            reply = server.get(path, headers=headers)
            assert (reply.status_code, reply.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert all(server.get(path).status_code == 200 for path in ("/healthz", "/readyz", "/openapi.yaml"))
    refusal(server.post("/v1/meshes", data=bytes(8000000), headers=reader), 403, "forbidden")
    path = server.submit(egg(), headers={**writer, "X-Request-Id": "trace-42"})
    assert server.get(path, headers=reader).status_code == 200
    refusal(server.call("DELETE", path, headers=reader), 403, "forbidden")
    server.stop()
    assert "9f8e7d" not in server.log_file.read_text() and "1a2b3c" not in server.log_file.read_text()
    line, = (line for line in server.log() if line.get("request_id") == "trace-42")
    assert (line["caller"], line["status"], line["id"]) == ("mes", 202, path.split("/")[-1])


def test_sighup_reloads_keys_and_a_broken_file_changes_nothing(serve, keys):
    server = serve("--api-keys", keys)
    keys.write_text("new write n-0123456789\n")
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: server.get("/v1/jobs", headers=bearer("n-0123456789")).status_code == 200)
    assert server.get("/v1/jobs", headers=bearer("w-9f8e7d6c5b4a")).status_code == 401
    keys.write_text("new s3cret-in-the-wrong-place write\n")
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: any("line 1" in line["message"] for line in server.log()))
    assert server.get("/v1/jobs", headers=bearer("n-0123456789")).status_code == 200
    assert "s3cret" not in server.log_file.read_text()


@pytest.mark.parametrize("flags, words", [
    (["--listen", "0.0.0.0:0"], "--no-auth"), (["--listen", "8080"], "HOST:PORT"),
    (["--api-keys", os.devnull], "no key"), (["--tls-key", "key.pem"], "go together"),
    (["--webhook-allow", "http://127.0.0.1:9"], "go together"), (["--retention", "1 week"], "90d"),
    (["--wrokers", "2"], '"--workers"')])
def test_unsafe_or_wrong_flags_start_nothing(tmp_path, flags, words):
    done = run("serve", "--data", tmp_path / "data", *flags)
    assert done.returncode == 2 and words in done.stderr and not (tmp_path / "data").exists()


def test_without_keys_a_foreign_page_or_name_is_refused(serve):
    server = serve(env={**os.environ, "SAWPLAN_ALLOW_HOSTS": "saw.plant.example"})
    for headers in ({"Origin": "https://other.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
                    {"Host": "other.example"}, {"Host": "127.0.0.1.other.example"},
                    {"Host": "other.example", "Origin": "http://other.example"}):
        refusal(server.send(egg(), headers), 403, "forbidden")
    assert server.jobs() == []
    for headers in ({"Origin": server.url}, {"Host": "LOCALHOST:80"}, {"Host": "[::1]:80"},
                    {"Host": "saw.plant.example:8080"}):
        assert server.send(egg(), headers).status_code == 202


def test_a_listed_origin_passes_preflight_and_reads_replies(serve, keys):
    server = serve("--api-keys", keys, "--allow-origins", "https://a.example, https://mes.example/")
    origin = {"Origin": "https://mes.example"}
    preflight = server.call("OPTIONS", "/v1/jobs", headers={**origin, "Access-Control-Request-Method": "POST"})
    assert preflight.status_code == 204 and "POST" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Idempotency-Key" in preflight.headers["Access-Control-Allow-Headers"]
    for reply in (preflight, server.send(egg(), origin), server.send(egg(), {**origin, **bearer("w-9f8e7d6c5b4a")})):
        assert reply.headers["Access-Control-Allow-Origin"] == origin["Origin"]
        assert "Location" in reply.headers["Access-Control-Expose-Headers"] and "Origin" in reply.headers["Vary"]
    foreign = server.call("OPTIONS", "/v1/jobs", headers={"Origin": "https://mes.example.org"})
    assert foreign.status_code == 403 and "Access-Control-Allow-Origin" not in foreign.headers


def test_https(serve, tmp_path):
    certificate, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key,
                    "-out", certificate], check=True, capture_output=True)
    server = serve("--tls-cert", certificate, "--tls-key", key)
    server.session.verify = str(certificate)
    assert server.url.startswith("https://") and server.plan(egg())["totals"]["cuts"] == 3
    refusal(server.post("/v1/meshes", data=b"?" * 3000000), 415, "unsupported_format")
    assert run("health", "--listen", f":{server.port}", "--tls-cert", certificate).returncode == 0
    wrong = run("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "other", "--tls-cert", key, "--tls-key", key)
    assert wrong.returncode == 2 and "matching pair" in wrong.stderr


def is_closed(client, more=b""):
    client.setblocking(False)
    try:
        client.send(more)
        return client.recv(1) == b""
    except BlockingIOError:
        return False
    except ConnectionError:
        return True


@pytest.mark.parametrize("start, drip", [
    (b"", b""), (b"GET /healthz HTTP/1.1\r\nX-Slow: ", b"a"),
    (b"POST /v1/meshes HTTP/1.1\r\nHost: localhost\r\nContent-Length: 900000\r\n\r\n", b"a")],
    ids=["silent", "headers", "body"])
def test_a_client_that_stalls_or_drips_is_dropped(serve, start, drip):
    with serve("--idle-timeout", "300ms").connect() as client:
        client.sendall(start)
        assert eventually(lambda: is_closed(client, drip))


def test_probes_answer_when_every_connection_is_taken(serve):
    server = serve("--max-connections", 8, "--idle-timeout", "1h", "--workers", 0)
    path = server.submit(egg())
    clients = []
    for number in range(100):
        clients.append(server.connect())
        if number % 2:
            clients[-1].sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\nPrefer: wait=300\r\n\r\n".encode())
    server.session.close()
    assert server.get("/healthz").status_code == 200 and is_closed(clients[0])
    for client in clients:
        client.close()
