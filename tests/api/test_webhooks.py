"""Webhooks, sent to a receiver that each test starts on loopback."""
import base64
import json
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from serving import egg, eventually, faults
from specification import validate

SECRET = "whsec_" + base64.b64encode(bytes(range(32))).decode()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        status = self.server.status
        self.server.calls.append({"path": self.path, "headers": dict(self.headers), "body": body})
        self.send_response(status)
        self.send_header("Location", "/hooks/moved")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver(tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.calls, http.status, http.url = [], 204, f"http://127.0.0.1:{http.server_port}"
        (tmp_path / "secret").write_text(SECRET + "\n")
        http.flags = ["--webhook-allow", f"{http.url}/hooks", "--webhook-secret-file", tmp_path / "secret",
                      "--webhook-retry", "20ms"]
        threading.Thread(target=http.serve_forever, args=[0.02]).start()
        yield http
        http.shutdown()


def settled(server, path):
    eventually(lambda: server.get(path).json()["webhook"]["state"] != "pending")
    return server.get(path).json()["webhook"]


def verifies(call):
    return subprocess.run(["node", Path(__file__).with_name("verify_webhook.js"), SECRET],
                          input=json.dumps(call).encode(), capture_output=True).returncode == 0


def test_the_reference_library_accepts_the_signature(serve, receiver):
    server = serve(*receiver.flags)
    path = server.submit(egg(reference="Größe  🗿", webhook_url=f"{receiver.url}/hooks/saw?line=2"))
    assert settled(server, path) == {"state": "delivered", "attempts": 1}
    call, = receiver.calls
    event = json.loads(call["body"])
    validate(event, {"$ref": "#/components/schemas/JobEvent"})
    assert (call["path"], event["type"]) == ("/hooks/saw?line=2", "job.succeeded")
    assert event["data"] == {**server.get(path).json(), "webhook": None}
    assert verifies(call) and not verifies({**call, "body": call["body"] + " "})


def test_it_is_retried_across_a_restart_and_follows_no_redirect(serve, receiver):
    receiver.status = 307
    server = serve(*receiver.flags, "--workers", 0)
    path = server.submit(egg(webhook_url=f"{receiver.url}/hooks"))
    server.post(f"{path}/cancel")
    eventually(lambda: len(receiver.calls) >= 3)
    server.stop()
    receiver.status = 200
    server.start(*receiver.flags)
    assert settled(server, path)["state"] == "delivered"
    sent = {(call["path"], call["headers"]["webhook-id"], call["body"]) for call in receiver.calls}
    assert len(sent) == 1 and sent.pop()[0] == "/hooks"


def test_gone_ends_the_attempts(serve, receiver):
    receiver.status = 410
    server = serve(*receiver.flags)
    path = server.submit(egg(webhook_url=f"{receiver.url}/hooks"))
    assert settled(server, path) == {"state": "failed", "attempts": 1}


def test_only_listed_urls_are_taken(serve, server, receiver):
    assert set(faults(server.send(egg(webhook_url=f"{receiver.url}/hooks")))) == {"/webhook_url"}
    listed = serve(*receiver.flags, "--workers", 0)
    for url in [*(receiver.url + path for path in ("", "/hooks2", "/hooks/../x", "/hooks/%2e%2e/x", "/hooks\r\nA: b")),
                receiver.url.replace("http:", "https:") + "/hooks", receiver.url.replace("//", "//me@") + "/hooks"]:
        assert set(faults(listed.send(egg(webhook_url=url)))) == {"/webhook_url"}, url


def test_a_url_that_has_left_the_list_is_not_called(serve, receiver):
    server = serve(*receiver.flags, "--workers", 0)
    path = server.submit(egg(webhook_url=f"{receiver.url}/hooks"))
    server.stop()
    server.start("--webhook-allow", f"{receiver.url}/other", *receiver.flags[2:])
    assert settled(server, path)["state"] == "failed" and not receiver.calls
