"""Requests as different clients write them, and the limits on them."""
import gzip
import hashlib
import json

import pytest

from serving import QUICK, SAW, STATUE, egg, faults, refusal, statue

JOB = statue(reference="Größe 🗿")
TEXT = json.dumps(JOB, ensure_ascii=False)


@pytest.fixture(scope="module")
def expected(server):
    return server.plan(JOB, target=STATUE)


def form(parts, disposition='form-data; name="{0}"; filename="{0}.bin"', more="", end="\r\n"):
    return b"".join(f"--XyZ{end}{more}Content-Disposition: {disposition.format(name)}{end}{end}".encode()
                    + content + end.encode() for name, content in parts) + b"--XyZ--" + end.encode()


def send(server, body, parameters="boundary=XyZ", **headers):
    return server.post("/v1/jobs", data=body,
                       headers={"Content-Type": f"multipart/form-data; {parameters}", **headers})


def plan_of(server, reply):
    assert reply.status_code == 202, reply.text
    return server.result(reply.headers["Location"]).json()


PARTS = [("job", TEXT.encode()), ("target", STATUE)]
FORMS = {
    "dotnet": (form(PARTS, "form-data; name={0}; filename={0}; filename*=utf-8''{0}",
                    "Content-Type: text/plain; charset=utf-8\r\n"), 'boundary="XyZ"'),
    "java": (form(PARTS[::-1], more="Content-Transfer-Encoding: binary\r\n"), "boundary=XyZ; charset=UTF-8"),
    "file name first": (form(PARTS, 'form-data; filename="C:\\a; name=b\\"; NAME="{0}"'), "charset=x;Boundary=XyZ"),
    "bare line feeds": (form(PARTS, end="\n"), "boundary=XyZ"),
    "preamble and empty input": (b"hello\r\n" + form([*PARTS, ("blank", b"")])[:-2], "boundary=XyZ"),
}


@pytest.mark.parametrize("client", FORMS)
def test_multipart_of_any_client_gives_the_same_plan(server, expected, client):
    assert plan_of(server, send(server, *FORMS[client])) == expected


def test_chunked_and_gzip_bodies_give_the_same_plan(server, expected):
    body = form(PARTS)
    assert plan_of(server, send(server, (body[at:at + 999] for at in range(0, len(body), 999)))) == expected
    packed = gzip.compress(body[:100]) + gzip.compress(body[100:])
    assert plan_of(server, send(server, packed, **{"Content-Encoding": "gzip"})) == expected
    assert "truncated" in refusal(send(server, packed[:-9], **{"Content-Encoding": "gzip"}), 400, "bad_request")
    refusal(send(server, body, **{"Content-Encoding": "br"}), 415, "unsupported_encoding")


@pytest.mark.parametrize("body, parameters, words", [
    (form(PARTS)[:-300], "boundary=XyZ", "truncated"),
    (form(PARTS), "charset=utf-8", "no boundary"),
    (form(PARTS), "boundary=other", "not in the body"),
    (form(PARTS[1:]), "boundary=XyZ", '"job" is missing'),
    (form(PARTS + PARTS[:1]), "boundary=XyZ", "twice"),
    (form([("traget", STATUE)]), "boundary=XyZ", 'did you mean "target"'),
    (form(PARTS, more="Content-Transfer-Encoding: base64\r\n"), "boundary=XyZ", "base64"),
], ids=range(7))
def test_broken_multipart_is_refused_by_cause(server, body, parameters, words):
    assert words in refusal(send(server, body, parameters), 400, "invalid_multipart")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_in_any_unicode_encoding_gives_the_same_plan(server, expected, encoding):
    assert plan_of(server, send(server, form([("job", TEXT.encode(encoding)), PARTS[1]]))) == expected


def test_letter_case_nulls_and_quoted_numbers_give_the_same_plan(server, expected):
    loose = {**JOB, "blank": {"size_mm": ["340", " 290.0", "7e2"], "cylinder": None}, "priority": "0",
             "target": {"units": "MM", "up": "Z", "scale": None, "mesh": expected["job"]["target"]["mesh"].upper()},
             "machine": {"name": "Bridge-5X"}, "milling": None,
             "operations": [{"type": "Block", "strategy": "FARTHEST_CORNER", "max_cuts": "3", "removal": None}]}
    assert server.plan(loose) == expected


@pytest.mark.parametrize("number", ["1,200", "1 200", "1200mm", "0x4B0", "inf", "nan", "", "1e999", "1.2.0"])
def test_an_ambiguous_number_is_refused(server, number):
    assert set(faults(server.send(egg(saw={**SAW, "diameter_mm": number})))) == {"/saw/diameter_mm"}


def test_broken_json_is_refused_with_its_place(server):
    twice = json.dumps(egg()).replace('"rpm": 700', '"rpm": 700, "rpm": 70')
    assert faults(server.post("/v1/jobs", data=twice)) == {"/saw/rpm": "is given twice"}
    assert "line 2" in refusal(server.post("/v1/jobs", data='{\n"a": 1,}'), 400, "invalid_json")
    for body in (b"", b'{"reference": "\xf6"}', b"{} {}", b"\xff\xfe{\0\0\xd8}\0", STATUE):
        refusal(server.post("/v1/jobs", data=body), 400, "invalid_json")


def test_a_mesh_is_kept_by_its_hash_until_no_job_needs_it(serve):
    server = serve()
    first = server.post("/v1/meshes", data=STATUE)
    mesh, path = first.json(), first.headers["Location"]
    assert (first.status_code, mesh["id"]) == (201, hashlib.sha256(STATUE).hexdigest())
    for again in (server.post("/v1/meshes", files={"any": STATUE}), server.get(path),
                  server.post("/v1/meshes", data=gzip.compress(STATUE), headers={"Content-Encoding": "gzip"})):
        assert (again.status_code, again.json()) == (200, mesh)
    job = server.submit(statue(target={"mesh": mesh["id"]}))
    assert job.split("/")[-1] in refusal(server.call("DELETE", path), 409, "mesh_in_use")
    assert [server.call("DELETE", each).status_code for each in (job, path, path, job)] == [204, 204, 404, 404]


def test_a_mesh_of_many_chunks_comes_back_whole(server, expected):
    padded = STATUE[:80] + (int.from_bytes(STATUE[80:84], "little") * 60).to_bytes(4, "little") + STATUE[84:] * 60
    totals = server.plan(JOB, target=padded)["totals"]
    assert len(padded) > 2 << 20
    for name in ("cuts", "removed_mm3", "cycle_min", "waste_mm3", "excess_mm3", "stock_max_mm"):
        assert totals[name] == pytest.approx(expected["totals"][name]), name


def test_each_limit_is_named(serve):
    server = serve("--max-mesh-bytes", 200000, "--max-triangles", 100, "--max-job-bytes", 2000, "--max-moves", 5)
    for body in (bytes(3000000), iter([bytes(100000)] * 30)):
        assert "--max-mesh-bytes" in refusal(server.post("/v1/meshes", data=body), 413, "limit_exceeded")
    bomb = gzip.compress(bytes(50000000))
    assert "--max-mesh-bytes" in refusal(
        server.post("/v1/meshes", data=bomb, headers={"Content-Encoding": "gzip"}), 413, "limit_exceeded")
    assert "200000 bytes" in refusal(server.post("/v1/meshes", data=bomb), 413, "limit_exceeded")
    assert "100 triangles" in refusal(server.post("/v1/meshes", data=STATUE), 413, "limit_exceeded")
    assert "--max-job-bytes" in refusal(server.post("/v1/jobs", data=b" " * 2001), 413, "limit_exceeded")
    assert "32" in refusal(server.post("/v1/jobs", data="[" * 40 + "]" * 40), 413, "limit_exceeded")
    assert "16" in faults(server.send(egg(operations=[{}] * 17)))["/operations"]
    assert "200" in faults(server.send(egg(operations=[{**QUICK, "max_cuts": 201}])))["/operations/0/max_cuts"]
    assert "5 moves" in server.ended(server.submit(egg()))["error"]["detail"]


@pytest.mark.parametrize("headers, status", [
    ("Content-Length: 600000000\r\nExpect: 100-continue", 413), ("Content-Length: 90000000000", 413),
    ("Transfer-Encoding: chunked\r\nContent-Length: 5", 400), ("Transfer-Encoding: gzip", 400)])
def test_a_hopeless_body_is_refused_before_it_is_sent(server, headers, status):
    with server.connect() as client:
        client.sendall(f"POST /v1/meshes HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n\r\n".encode())
        assert client.recv(12) == f"HTTP/1.1 {status}".encode()
