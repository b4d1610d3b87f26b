"""Order, limits, cancelling, repeats, pages and events."""
import json
from concurrent.futures import ThreadPoolExecutor

import requests

from serving import ENDLESS, STATUE, egg, eventually, refusal, statue
from specification import validate


def test_priority_goes_first_and_then_arrival(serve):
    server = serve("--workers", 1)
    blocker = server.running()
    paths = [server.submit(egg(priority=priority)) for priority in (0, 5, -1, 5, 0)]
    refusal(server.get(f"{paths[0]}/plan"), 409, "job_not_succeeded")
    server.post(f"{blocker}/cancel")
    server.ended(paths[2])
    server.stop()
    order = ["/v1/jobs/" + line["job"] for line in server.log() if line["message"] == "job ended"]
    assert order == [paths[index] for index in (1, 3, 0, 4, 2)]


def test_a_full_queue_says_when_to_retry_and_still_knows_a_repeat(serve):
    server = serve("--workers", 0, "--max-queued", 2)
    first = server.submit(egg(), headers={"Idempotency-Key": "a"})
    server.submit(egg())
    assert "--max-queued" in refusal(server.send(egg()), 429, "queue_full")
    assert server.submit(egg(), headers={"Idempotency-Key": "a"}) == first
    assert [server.post(f"{first}/cancel").json()["state"] for _ in range(2)] == ["cancelled"] * 2
    assert server.send(egg(), {"Prefer": "wait=1"}).status_code == 202


def test_deleting_a_running_job_frees_its_worker(serve):
    server = serve("--workers", 1)
    assert server.call("DELETE", server.running()).status_code == 204
    assert server.plan(egg())["totals"]["cuts"] == 3


def test_a_job_fails_at_its_time_limit(serve):
    server = serve("--job-timeout", "300ms")
    error = server.ended(server.submit(egg(operations=ENDLESS)))["error"]
    assert error["code"] == "time_limit" and "--job-timeout" in error["detail"]


def test_one_key_makes_one_job_even_at_once(serve):
    server = serve("--workers", 0)
    key = {"Idempotency-Key": "order-17"}

    def send(_):
        with requests.Session() as session:
            session.trust_env = False
            return session.post(f"{server.url}/v1/jobs", headers=key,
                                files={"job": json.dumps(statue()), "target": STATUE}).json()["id"]
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(send, range(12)))) == len(server.jobs()) == 1
    refusal(server.send(statue(priority=1), key, target=STATUE), 422, "idempotency_conflict")
    refusal(server.send(statue(), key, target=STATUE + b"\n"), 422, "idempotency_conflict")


def test_pages_hold_while_jobs_come_and_go(serve):
    server = serve("--workers", 0)
    paths = [server.submit(egg(reference=f"Lot-{number % 2}")) for number in range(7)]
    seen, query = [], {"limit": 2}
    while query.get("cursor", True):
        page = server.get("/v1/jobs", params=query).json()
        seen += [job["links"]["self"] for job in page["jobs"]]
        query["cursor"] = page["next"]
        server.submit(egg())
    assert seen == paths[::-1]
    server.post(f"{paths[1]}/cancel")
    counts = [len(server.jobs(**query)) for query in (
        {"state": "cancelled"}, {"reference": "Lot-1"}, {"reference": "Lot-1", "state": "queued"},
        {"reference": "Lot"}, {"search": "lot-"}, {"search": "%"}, {"search": paths[0].split("/")[-1]})]
    assert counts == [1, 3, 2, 0, 7, 0, 1]


def events(server, path):
    with server.session.get(f"{server.url}{path}/events", stream=True, timeout=120) as stream:
        assert stream.headers["Content-Type"] == "text/event-stream"
        for line in stream.iter_lines(chunk_size=None):
            if line.startswith(b"data: "):
                validate(status := json.loads(line[6:]), {"$ref": "#/components/schemas/Status"})
                yield status


def test_events_follow_a_job_to_its_end(serve):
    server = serve("--workers", 1)
    blocker = server.running()
    path = server.submit(egg(operations=ENDLESS))
    seen = []
    for status in events(server, path):
        seen.append((status["state"], status["progress"]))
        if len(seen) == 1:
            server.post(f"{blocker}/cancel")
        elif status["state"] == "running" and status["progress"] > 0.02:
            server.post(f"{path}/cancel")
    assert list(dict(seen)) == ["queued", "running", "cancelled"]
    assert [progress for _, progress in seen] == sorted(progress for _, progress in seen)
    assert [status["state"] for status in events(server, path)] == ["cancelled"]


def test_waiters_are_capped_and_a_client_that_leaves_frees_its_place(serve):
    server = serve("--workers", 0, "--max-waiters", 1)
    path = server.submit(egg())
    stream = events(server, path)
    assert next(stream)["state"] == "queued"
    assert "--max-waiters" in refusal(server.get(f"{path}/events"), 503, "unavailable")
    assert "Preference-Applied" not in server.get(path, headers={"Prefer": "wait=300"}).headers
    stream.close()
    eventually(lambda: server.call("HEAD", f"{path}/events").status_code == 200)


def test_old_jobs_and_unused_meshes_expire(serve):
    server = serve("--workers", 0)
    ended, waiting = server.submit(egg()), server.submit(statue(), target=STATUE)
    unused = server.post("/v1/meshes", data=STATUE + b"\n").headers["Location"]
    server.post(f"{ended}/cancel")
    server.stop()
    server.start("--workers", 0, "--retention", "200ms")
    eventually(lambda: server.get(ended).status_code == server.get(unused).status_code == 404)
    server.stop()
    server.start()
    assert server.ended(waiting)["state"] == "succeeded"
