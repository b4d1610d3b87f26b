"""Replicas on a PostgreSQL server of the benchmark's own."""
import contextlib
import importlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measuring import report
from service import DRAFT, serving

sys.path.append(str(Path(__file__).parents[1] / "api"))
NORMAL = {**DRAFT, "operations": [{"effort": "normal"}]}
TINY = {**DRAFT, "operations": [{"strategy": "farthest_corner", "max_cuts": 1}]}


def jobs_a_second(bench, url, replica_count, job, job_count):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(serving(bench, "--database", url, "--workers", "1", "--threads", "1"))
                   for _ in range(replica_count)]
        start = time.monotonic()
        paths = [servers[index % replica_count].submit(job) for index in range(job_count)]
        assert all(servers[0].call(path, wait=300)["state"] == "succeeded" for path in reversed(paths))
        return job_count / (time.monotonic() - start)


def database_seconds(cluster):
    """Of CPU, once its connections have closed: it counts them as its children."""
    time.sleep(0.5)
    return sum(map(int, Path(f"/proc/{cluster.process.pid}/stat").read_text().split()[13:17])) / 100


def replicas(bench, count=20):
    postgres = importlib.import_module("postgres")
    cluster = postgres.Postgres()
    try:
        one, url = cluster.database("one"), cluster.database("two")
        alone = jobs_a_second(bench, one, 1, NORMAL, count)
        before, logged = database_seconds(cluster), postgres.sql(url, "SELECT pg_current_wal_lsn()")
        report("jobs of two one-worker replicas ÷ of one", jobs_a_second(bench, url, 2, NORMAL, count) / alone,
               at_least=1.8)
        report("jobs a second of one", alone)
        report("the database's CPU for each, ms", 1000 * (database_seconds(cluster) - before) / count)
        report("its write-ahead log for each, kB",
               float(postgres.sql(url, f"SELECT pg_current_wal_lsn() - '{logged}'")) / 1000 / count)
        with serving(bench, "--database", url, "--workers", "0") as server, ThreadPoolExecutor(4) as threads:
            start = time.monotonic()
            list(threads.map(server.submit, [TINY] * 2000))
            report("submissions a second, from four clients", 2000 / (time.monotonic() - start))
    finally:
        cluster.remove()
