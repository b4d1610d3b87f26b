"""What an operator and an integrator use: commands, logs, metrics and a generated client."""
import json
import os
import subprocess
from pathlib import Path

from serving import egg, run
from specification import ROOT, SPEC

HERE = Path(__file__).parent


def test_promtool_accepts_the_metrics(serve):
    server = serve("--workers", 1)
    server.plan(egg())
    server.running()
    server.submit(egg())
    server.get("/v1/nothing")
    text = server.get("/metrics").text
    checked = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True, text=True,
                             env={"PATH": f"{os.environ['PATH']}:{HERE}/node_modules/.bin"})
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")
    assert {'sawplan_jobs{state="queued"} 1', 'sawplan_jobs{state="running"} 1',
            'sawplan_jobs_ended_total{state="succeeded"} 1', 'sawplan_http_requests_total{code="404"} 1',
            "sawplan_job_duration_seconds_count 1"} <= set(text.splitlines())


def test_a_path_cannot_forge_a_log_line(serve):
    server = serve()
    reply = server.get('/x%0A{"level":"forged"}%FF', headers={"X-Request-Id": 'a"b'})
    server.stop()
    line, = (line for line in server.log() if line["message"] == "request")
    assert line["path"] == '/x\n{"level":"forged"}\ufffd' and line["request_id"] == reply.headers["X-Request-Id"]


def test_a_generated_client_drives_a_job(server, tmp_path):
    (tmp_path / "openapi.yaml").write_bytes(server.get("/openapi.yaml").content)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    done = subprocess.run(["node", HERE / "drive_client.js", server.url, tmp_path, ROOT / "examples/statue.stl"],
                          capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout.splitlines()[-1])
    assert result["program"].count("(cut ") == result["cuts"] > 0


def test_help_and_version():
    assert run("--version").stdout == f"sawplan {SPEC['info']['version']}\n"
    assert "--api-keys" in run("serve", "--help").stdout and "backup" in run("--help").stdout
    assert run().returncode == run("plna").returncode == 2


def test_the_plan_command_names_bad_input_and_writes_nothing(tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(egg(saw={})))
    done = run("plan", tmp_path / "job.json", "--out", tmp_path / "out")
    assert done.returncode == 2 and "/saw/kerf_mm: is required" in done.stderr
    assert "No such file" in run("plan", tmp_path / "none.json", "--out", tmp_path / "out").stderr
    assert not (tmp_path / "out").exists()
