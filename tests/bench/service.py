"""The server under bounded load, on loopback."""
import contextlib
import http.client
import json
import re
import sqlite3
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measuring import SAW, report

DRAFT = {"blank": {"size_mm": [340, 300, 380]}, "target": {"ellipsoid": {"radii_mm": [140, 120, 170]}}, "saw": SAW,
         "operations": [{"effort": "draft"}]}


class Served:
    def __init__(self, process, port):
        self.process, self.port = process, port

    def call(self, path, body=None, wait=0):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=400)) as connection:
            connection.request("POST" if body else "GET", path, body and json.dumps(body), {"Prefer": f"wait={wait}"})
            reply = connection.getresponse()
            assert reply.status < 300, reply.read()
            return json.load(reply)

    def submit(self, job, wait=0):
        return self.call("/v1/jobs", job, wait)["links"]["self"]

    def megabytes(self):
        return int(re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1024


@contextlib.contextmanager
def serving(bench, *flags, data=None):
    folder = Path(tempfile.mkdtemp(dir=bench.scratch))
    with (folder / "log").open("w") as log:
        process = subprocess.Popen([bench.build / "sawplan", "serve", "--listen", "127.0.0.1:0", "--data",
                                    data or folder, "--drain-timeout", "1ms", *flags], stderr=log)
    try:
        while not (found := re.search(r"listening on http://[^:]*:(\d+)", (folder / "log").read_text())):
            assert process.poll() is None, (folder / "log").read_text()
            time.sleep(0.02)
        yield Served(process, int(found[1]))
    finally:
        process.terminate()
        process.wait()


def load(port, path, seconds=3):
    """Requests a second, and the 99th percentile in milliseconds."""
    text = subprocess.check_output(["wrk", "-t1", "-c16", f"-d{seconds}s", "--latency",
                                    f"http://127.0.0.1:{port}{path}"], text=True)
    assert "Non-2xx" not in text and "Socket errors" not in text, text
    latency, unit = re.search(r"99%\s+([\d.]+)(\w+)", text).groups()
    rate = float(re.search(r"Requests/sec:\s*([\d.]+)", text)[1])
    return rate, float(latency) * {"us": 1e-3, "ms": 1, "s": 1e3}[unit]


def polls(bench):
    with serving(bench) as server:
        path = server.submit(DRAFT, wait=60)
        with subprocess.Popen([bench.program("bare_http"), json.dumps(server.call(path), indent=2)],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as bare:
            port = int(bare.stdout.readline())
            rates = [(load(server.port, path)[0], load(port, path)[0]) for _ in range(2)]
        own, peer = map(max, zip(*rates))
        report("status polls a second", own)
        report("status polls ÷ a bare libmicrohttpd handler's", own / peer, at_least=0.5)
        busy = [server.submit({**DRAFT, "operations": [{"effort": "thorough", "max_cuts": 3}] * 16}) for _ in range(8)]
        report("status polls while every worker plans: p99, ms", load(server.port, busy[0], 5)[1], at_most=25)


def listing(bench):
    data, times = bench.scratch / "listed", []
    with serving(bench, data=data) as server:
        server.submit(DRAFT, wait=60)
    for count in (1000, 100000):
        with contextlib.closing(sqlite3.connect(data / "sawplan.db")) as database, database:
            database.execute(
                "WITH RECURSIVE numbers (n) AS (SELECT count(*) FROM jobs UNION ALL SELECT n + 1 FROM numbers"
                " WHERE n + 1 < ?) INSERT INTO jobs (id, reference, priority, state, created_ms, finished_ms, totals)"
                " SELECT lower(hex(randomblob(16))), 'WO-' || n, 0, state, created_ms, finished_ms, totals"
                " FROM numbers, jobs WHERE sequence = 1", [count])
        with serving(bench, data=data) as server:
            rounds = []
            for _ in range(100):
                start = time.monotonic()
                for query in ("", "state=succeeded&cursor=500", "state=failed", "reference=WO-77&state=succeeded"):
                    server.call(f"/v1/jobs?{query}")
                rounds.append(time.monotonic() - start)
            times.append(statistics.median(rounds))
    report("a list's reply, ms", 1000 * times[1] / 4, at_most=10)
    report("listing with 100,000 stored jobs ÷ with 1,000", times[1] / times[0], at_most=1.2)


def service(bench):
    polls(bench)
    listing(bench)


def soak(bench, count=10000):
    with serving(bench) as server:
        paths, memory, start = [], [], time.monotonic()
        for _ in range(10):
            paths += [server.submit(DRAFT) for _ in range(count // 10)]
            server.call(paths[-1], wait=300)
            memory.append(server.megabytes())
        ended = [server.call(path, wait=60) for path in paths]
        report(f"{count:,} draft jobs: succeeded at the first attempt",
               sum(status["state"] == "succeeded" and status["attempts"] == 1 for status in ended), at_least=count)
        report("jobs a second", count / (time.monotonic() - start))
        report("MB in use at the end", memory[-1])
        report("that ÷ MB after the first fifth", memory[-1] / memory[1], at_most=1.2)
