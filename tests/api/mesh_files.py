"""One box, written in each format."""
import io
import itertools
import struct
import zipfile

CORNERS = list(itertools.product((0, 20), (0, 30.5), (0, 40)))
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [triangle for a, b, c, d in QUADS for triangle in ((a, b, c), (a, c, d))]


def rows(pattern, items):
    return "".join(pattern.format(*item) + "\n" for item in items)


def stl(corners=CORNERS, triangles=TRIANGLES):
    return bytes(80) + struct.pack("<I", len(triangles)) + b"".join(
        struct.pack("<12x9f2x", *(value for index in triangle for value in corners[index]))
        for triangle in triangles)


def obj(corner="{}"):
    return ("# a box\nmtllib box.mtl\no box\n" + rows("v {} {} {}", CORNERS) + "vn 0 0 1\ns off\n"
            + rows("f" + f" {corner}" * 4, [[index + 1 for index in quad] for quad in QUADS]))


OFF = "OFF\n8 6 0\n" + rows("{} {} {}", CORNERS) + rows("4 {} {} {} {}", QUADS)
XYZ = rows("{} {} {}", CORNERS)
PLY_HEADER = ("ply\nformat {} 1.0\ncomment end_header is below\nelement vertex 8\nproperty double z\n"
              "property uchar red\nproperty float x\nproperty float32 y\nelement face 6\n"
              "property list uchar float texcoord\nproperty list ushort int vertex_indices\n"
              "element edge 1\nproperty short length\nend_header\n")
PLY = PLY_HEADER.format("ascii") + rows("{2} 255 {0} {1}", CORNERS) + rows("1 nan 4 {} {} {} {}", QUADS) + "7\n"


def binary_ply(order, end="\n"):
    name = "binary_little_endian" if order == "<" else "binary_big_endian"
    return (PLY_HEADER.format(name).replace("\n", end).encode()
            + b"".join(struct.pack(order + "dBff", z, 255, x, y) for x, y, z in CORNERS)
            + b"".join(struct.pack(order + "BfH4i", 1, 0.5, 4, *quad) for quad in QUADS) + bytes(2))


def archive(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


BOX = ('<object id="1"><mesh><vertices>' + rows('<vertex x="{}" y="{}" z="{}"/>', CORNERS) + "</vertices><triangles>"
       + rows('<triangle v1="{}" v2="{}" v3="{}"/>', TRIANGLES) + "</triangles></mesh></object>")


def model(objects=BOX, items='<item objectid="1"/>', unit="millimeter"):
    return f'<model unit="{unit}" xmlns:p="p"><resources>{objects}</resources><build>{items}</build></model>'


def threemf(text, **parts):
    relations = '<Relationships><Relationship Type="x/3dmodel" Target="/3D/Main.model"/></Relationships>'
    return archive({**{f"3D/{name}.model": part for name, part in parts.items()}, "_rels/.rels": relations,
                    "3D/main.model": text})


def holder(number, *components):
    return f'<object id="{number}"><components>{rows("<component {}/>", zip(components))}</components></object>'
