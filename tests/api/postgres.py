"""A PostgreSQL server of the tests' own, on loopback."""
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

PROGRAMS = Path(os.environ.get("POSTGRES_BIN") or max(Path("/usr/lib/postgresql").glob("*/bin")))
# PostgreSQL refuses to run as root.
OWNER = {"user": "postgres"} if os.geteuid() == 0 else {}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    def __init__(self):
        self.folder, self.port, self.names = Path(tempfile.mkdtemp(prefix="sawplan-")), free_port(), {}
        if OWNER:
            shutil.chown(self.folder, **OWNER)
        subprocess.run([PROGRAMS / "initdb", "-D", "data", "-U", "sawplan", "-A", "trust", "-E", "UTF8", "--locale=C",
                        "--no-sync"], cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **OWNER)
        self.start()

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                [PROGRAMS / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""],
                cwd=self.folder, stderr=log, **OWNER)
        while subprocess.run([PROGRAMS / "pg_isready", "-qd", self.url("postgres")]).returncode:
            assert self.process.poll() is None, (self.folder / "log").read_text()
            time.sleep(0.05)

    def crash(self):
        """It stops with no checkpoint, and must recover when it starts."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def remove(self):
        self.crash()
        shutil.rmtree(self.folder)

    def url(self, name):
        return f"postgres://sawplan@127.0.0.1:{self.port}/{name}"

    def database(self, owner, settings=""):
        """The URL of a database that is empty when `owner` first asks for it."""
        if owner not in self.names:
            self.names[owner] = f"store{len(self.names)}"
            sql(self.url("postgres"), f"CREATE DATABASE {self.names[owner]} {settings}")
        return self.url(self.names[owner])


def sql(url, statement):
    return subprocess.check_output([PROGRAMS / "psql", "-XAtqc", statement, url], text=True).strip()
