"""A real server on loopback, and jobs to give it."""
import json
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import requests

import specification
from specification import ROOT

BINARY = Path(os.environ.get("SAWPLAN_BIN", ROOT / "build" / "sawplan")).resolve()
STATUE = (ROOT / "examples/statue.stl").read_bytes()
SAW = {"diameter_mm": 1200, "kerf_mm": 7, "rpm": 700, "feed_mm_min": 180}
QUICK = {"type": "block", "strategy": "farthest_corner", "max_cuts": 3}
# Minutes of work, for tests that need a job to be running.
ENDLESS = [{"type": "block", "effort": "thorough", "max_cuts": 3}] * 16
PATIENCE = 120


def egg(**changes):
    return {"blank": {"size_mm": [340, 300, 380]}, "target": {"ellipsoid": {"radii_mm": [140, 120, 170]}},
            "saw": SAW, "operations": [QUICK], **changes}


def statue(**changes):
    return egg(**{"blank": {"size_mm": [340, 290, 700]}, "target": {}, **changes})


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def run(*words, **options):
    return subprocess.run([BINARY, *map(str, words)], capture_output=True, text=True, timeout=PATIENCE, **options)


def refusal(reply, status, code):
    """Asserts which problem it is, and returns its detail."""
    assert (reply.status_code, reply.json().get("code")) == (status, code), reply.text
    return reply.json()["detail"]


def faults(reply):
    refusal(reply, 422, "invalid_job")
    return {fault["pointer"]: fault["detail"] for fault in reply.json()["errors"]}


class Server:
    def __init__(self, folder, *flags, data=None, database=None, **options):
        self.folder, self.data, self.options = folder, data or folder / "data", options
        self.store = ["--data", self.data, *(["--database", database] if database else [])]
        self.session = requests.Session()
        self.session.trust_env = False
        self.start(*flags)

    def start(self, *flags):
        self.log_file = self.folder / f"log-{time.monotonic_ns()}"
        with self.log_file.open("w") as log:
            self.process = subprocess.Popen(
                [BINARY, "serve", "--listen", "127.0.0.1:0", *self.store, *map(str, flags)],
                stderr=log, **self.options)
        eventually(lambda: "listening on" in self.log_file.read_text() or self.process.poll() is not None)
        messages = [line["message"] for line in self.log()]
        assert self.process.poll() is None, messages
        self.url = next(text for text in messages if text.startswith("listening on")).split()[-1]
        self.port = int(self.url.split(":")[-1])

    def log(self):
        return [json.loads(line) for line in self.log_file.read_text().split("\n")[:-1]]

    def stop(self):
        """Hands back running jobs at once. A sanitizer's report shows as the exit status."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGTERM)
            self.process.send_signal(signal.SIGINT)
            assert self.process.wait(PATIENCE) == 0, self.log_file.read_text()[-6000:]
        self.session.close()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.session.close()

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), PATIENCE)

    def call(self, method, path, **options):
        reply = self.session.request(method, self.url + path, timeout=PATIENCE, **options)
        specification.check(method, path, reply)
        return reply

    def get(self, path, **options):
        return self.call("GET", path, **options)

    def post(self, path, **options):
        return self.call("POST", path, **options)

    def send(self, job, headers=None, **files):
        if files:
            return self.post("/v1/jobs", files={"job": (None, json.dumps(job)), **files}, headers=headers)
        return self.post("/v1/jobs", json=job, headers=headers)

    def submit(self, job, **inputs):
        """Returns the job's path."""
        reply = self.send(job, **inputs)
        assert reply.status_code == 202, reply.text
        return reply.headers["Location"]

    def state(self, path):
        return self.get(path).json()["state"]

    def running(self, **changes):
        path = self.submit(egg(operations=ENDLESS, **changes))
        eventually(lambda: self.state(path) == "running")
        return path

    def ended(self, path):
        return self.get(path, headers={"Prefer": f"wait={PATIENCE - 5}"}).json()

    def result(self, path, name="plan"):
        status = self.ended(path)
        assert status["state"] == "succeeded", status
        return self.get(f"{path}/{name}")

    def plan(self, job, **inputs):
        return self.result(self.submit(job, **inputs)).json()

    def jobs(self, **query):
        return self.get("/v1/jobs", params={"limit": 1000, **query}).json()["jobs"]
