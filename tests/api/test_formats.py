"""Mesh files as programs and people save them."""
import gzip
import re

import pytest

from mesh_files import (BOX, CORNERS, OFF, PLY, TRIANGLES, XYZ, archive, binary_ply, holder, model, obj, rows, stl,
                        threemf)
from serving import egg

TEXTS = {"obj": obj(), "off": OFF, "ply": PLY, "xyz": XYZ}
SAVINGS = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "upper case": lambda text: text.upper().encode(),
    "spaced": lambda text: ("\n " + text.replace(" ", " \t").replace("\n", " \n\n ")).encode(),
    "padded": lambda text: text.encode() + b"\x1a" + bytes(99),
    "no last line end": lambda text: text.strip().encode(),
    "decimal comma": lambda text: text.replace("30.5", "30,5").encode(),
    "exponents": lambda text: text.replace("30.5", "+3.05E+001").replace("40", ".4d2").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: archive({"a/": "", "a/notes.txt": "a box", "a/box": text, "__MACOSX/a/._box": text}),
}
SOUP = [CORNERS[index] for triangle in TRIANGLES for index in triangle]
ODD_FILES = {
    "obj with normals": ("obj", obj("{}//1")),
    "obj with continued lines": ("obj", obj("\\\n{}/1/1")),
    "obj of loose triangles": ("obj", rows("v {} {} {} 1 0 0\nv {} {} {}\nv {} {} {}\nf -3 -2 -1",
                                           [sum(SOUP[at:at + 3], ()) for at in range(0, 36, 3)])),
    "off with colours": ("off", "COFF8 6 12 # counts\n" + OFF.split("\n", 2)[2].replace("\n", " 1 0 0 1\n")),
    "little-endian ply": ("ply", binary_ply("<")),
    "big-endian ply": ("ply", binary_ply(">", "\r\n")),
    "csv with names": ("xyz", '"id","Z","X","Y"\n' + rows("P7,{2},{0},{1}", CORNERS)),
    "csv with semicolons": ("xyz", "Scan\n\nX (mm);Y (mm);Z (mm)\n" + XYZ.replace(" ", ";").replace(".", ",") + ";;"),
    "csv with units": ("xyz", "Scan 7\nZ,X,Y\nmm,mm,mm\n" + rows("{2},{0},{1}", CORNERS)),
    "points with a count": ("xyz", "8\n" + rows("{}, {}, {}, 255", CORNERS)),
    "3mf": ("3mf", threemf(model())),
    "3mf in utf-16": ("3mf", threemf(model().encode("utf-16"))),
    "3mf in a zip": ("3mf", archive({"a.3mf": threemf(model()), "a.png": b"\x89PNG"})),
    "stl in a zip": ("stl", archive({"b.mtl": "newmtl a", "a.stl": stl()})),
}


def upload(server, content):
    return server.post("/v1/meshes", data=content.encode() if isinstance(content, str) else content).json()


def assert_is_the_box(mesh, kind):
    assert {**mesh, "id": ""} == {"id": "", "format": kind, "triangles": 0 if kind == "xyz" else 12, "warnings": [],
                                  "bounds": {"min": [0, 0, 0], "max": [20, 30.5, 40]}, "watertight": kind != "xyz"}


@pytest.mark.parametrize("saving", SAVINGS)
def test_text_reads_the_same_however_it_is_saved(server, saving):
    for kind, text in TEXTS.items():
        assert_is_the_box(upload(server, SAVINGS[saving](text)), kind)


@pytest.mark.parametrize("name", ODD_FILES)
def test_an_odd_file_reads(server, name):
    assert_is_the_box(upload(server, ODD_FILES[name][1]), ODD_FILES[name][0])


def test_3mf_applies_units_parts_and_transforms_in_order(server):
    turned = 'p:path="/3D/part.model" objectid="1" transform="0 1 0 -1 0 0 0 0 2 0 0 5"'
    items = '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 100 0 0"/><item objectid="1"/>'
    mesh = upload(server, threemf(model(holder(1, turned), items, "centimeter"), part=model()))
    assert (mesh["triangles"], mesh["bounds"]) == (24, {"min": [-305, 0, 50], "max": [1000, 200, 850]})


def test_what_is_left_out_is_said(server):
    mesh = upload(server, obj() + "v 99 99 99\nfrobnicate\n")
    assert [warning["code"] for warning in mesh["warnings"]] == ["lines_skipped", "unused_vertices"]


DOUBLING = BOX + "".join(holder(n + 1, f'objectid="{n}"', f'objectid="{n}"') for n in range(1, 50))
REFUSED = {
    "obj index": (obj() + "f 1 2 9\n", "invalid_mesh", "line 20: vertex 9 is out of range"),
    "obj index 0": (obj() + "f 0 1 2\n", "invalid_mesh", "line 20: vertex 0 is out of range"),
    "obj cut short": (obj()[:-5], "invalid_mesh", "line 19: .*truncated"),
    "obj nan": (obj().replace("30.5", "nan"), "invalid_mesh", "line 6: expected a finite number"),
    "obj nurbs": (obj() + "surf 0 1 0 1 1 2 3 4\n", "unsupported_format", "free-form"),
    "mixed marks": (XYZ + "1,200 0 0\n", "invalid_mesh", "line 9: .*ambiguous"),
    "xyz cut short": (XYZ[:-4], "invalid_mesh", "line 8: .*truncated"),
    "xyz first point damaged": ("1O 2 3\n" + XYZ, "invalid_mesh", "line 1: "),
    "csv first point empty": ("x,y,z\n,n/a,3\n" + XYZ.replace(" ", ","), "invalid_mesh", "line 2: "),
    "xyz spreadsheet error": (XYZ + "#N/A 0 0\n", "invalid_mesh", "line 9: .*#N/A"),
    "obj windows infinity": ("#INFO\nv 0 0 1.#INF00\n" + obj(), "invalid_mesh", "line 2: "),
    "xyz nan": ("nan nan nan\n" + XYZ, "invalid_mesh", "line 1: expected a finite number"),
    "off cut short": (OFF[:-10], "invalid_mesh", "line 1[56]: .*truncated"),
    "off index": (OFF.replace("4 0 1 3", "4 0 1 8"), "invalid_mesh", "line 11: vertex 8 is out of range"),
    "off claims": ("OFF\n8 9000000000 0\n", "limit_exceeded", "10000000 triangles"),
    "ply cut short": (binary_ply("<")[:-9], "invalid_mesh", r"byte \d+: .*truncated"),
    "ply index": (PLY.replace("4 0 1 3", "4 0 1 -3"), "invalid_mesh", "line 23: vertex -3 is out of range"),
    "ply out of step": (PLY + "1 2 3\n", "invalid_mesh", "more than its header"),
    "ply claims": (PLY.replace("vertex 8", "vertex 4000000000"), "limit_exceeded", "limit"),
    "gzip cut short": (gzip.compress(stl())[:-12], "invalid_mesh", r"byte \d+: .*truncated"),
    "zip cut short": (threemf(model())[:-40], "invalid_mesh", r"byte \d+: .*truncated"),
    "zip of two": (archive({"a.stl": stl(), "b.obj": obj()}), "invalid_mesh", "a.stl.*b.obj"),
    "nested archives": (gzip.compress(gzip.compress(stl())), "unsupported_format", "unpack"),
    "3mf index": (threemf(model().replace('v3="7"', 'v3="8"')), "invalid_mesh", r"main.model, line \d+: vertex 8"),
    "3mf unit": (threemf(model(unit="yard")), "invalid_mesh", "yard"),
    "3mf missing object": (threemf(model(items='<item objectid="5"/>')), "invalid_mesh", "object 5"),
    "3mf cycle": (threemf(model(holder(1, 'objectid="1"'))), "limit_exceeded", "hold themselves"),
    "3mf doubling": (threemf(model(DOUBLING, '<item objectid="50"/>')), "limit_exceeded", "10000000 triangles"),
    "3mf entities": (threemf('<!DOCTYPE a [<!ENTITY b "c">]>' + model()), "invalid_mesh", "DOCTYPE"),
    "3mf endless nesting": (threemf("<a>" * 1000000), "limit_exceeded", "too deep"),
    "step": ("\ufeffISO-10303-21;\n", "unsupported_format", "STEP.*export a mesh"),
    "iges": ("1 2 3".ljust(72) + "S      1\n", "unsupported_format", "IGES.*export a mesh"),
    "fbx": (b"Kaydara FBX Binary  \0" + bytes(200), "unsupported_format", "FBX.*export a mesh"),
    "3dm": (b"3D Geometry File Format       70" + bytes(200), "unsupported_format", "3DM.*export a mesh"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_with_its_cause_and_place(server, name):
    content, code, words = REFUSED[name]
    problem = upload(server, content)
    assert problem["code"] == code and re.search(words, problem["detail"]), problem


JOB = egg(blank={"size_mm": [200, 200, 200]}, target={"scale": 4})


def test_damaged_and_far_off_scans_plan_as_the_clean_one(server):
    clean = server.plan(JOB, target=stl())["totals"]
    inner = [(x / 2 + 5, y / 2 + 5, z / 2 + 5) for x, y, z in CORNERS]
    scans = [stl(triangles=TRIANGLES[:4]), stl(triangles=[triangle[::-1] for triangle in TRIANGLES]),
             stl(CORNERS + inner, TRIANGLES + [(8, 9, 15), (0, 3, 13), (1, 1, 1)]),
             rows("{} {} {}", [(x + 665000, y + 5648000, z) for x, y, z in CORNERS])]
    for scan in scans:
        totals = server.plan(JOB, target=scan)["totals"]
        assert totals["removed_mm3"] == pytest.approx(clean["removed_mm3"], rel=1e-9) and totals["cuts"] == 3


@pytest.mark.parametrize("content, words", [("1 2 3\n", "a single point"), ("0 0 0\n1 1 1\n2 2 2\n", "a straight line"),
                                            (stl(triangles=TRIANGLES[:2]), "a flat sheet")], ids=range(3))
def test_a_shape_with_no_volume_is_refused_by_name(server, content, words):
    assert words in server.ended(server.submit(JOB, target=content))["error"]["detail"]


def test_a_far_too_small_target_is_told_its_likely_unit(server):
    plan = server.plan({**JOB, "target": {}}, target=stl([[value / 1000 for value in point] for point in CORNERS]))
    assert any(warning["code"] == "target_too_small" and '"m"' in warning["detail"] for warning in plan["warnings"])


def test_a_preview_is_light_and_centred(server):
    side = 300
    points = [(x + 5e6, y, (x * y) % 7) for x in range(side) for y in range(side)]
    quads = [(at + 1, at + 2, at + side + 2, at + side + 1) for at in range(side * (side - 1)) if (at + 1) % side]
    mesh = upload(server, rows("v {} {} {}", points) + rows("f {} {} {} {}", quads))
    preview = upload(server, server.get(f"/v1/meshes/{mesh['id']}/preview.stl").content)
    assert mesh["triangles"] > 150000 >= preview["triangles"] > 30000
    assert preview["bounds"]["max"] == pytest.approx([149.5, 149.5, 3], abs=1.5)
