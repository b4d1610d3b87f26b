"""What the Debian package and `cmake --install` put in place, used outside the checkout."""
import gzip
import os
import re
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("SAWPLAN_BIN", "build/sawplan")).resolve().parent


def output(*words, **options):
    return subprocess.check_output(list(map(str, words)), text=True, timeout=300, **options)


@pytest.fixture(scope="module", params=["deb", "install"])
def prefix(request, tmp_path_factory):
    root = tmp_path_factory.mktemp(request.param)
    if request.param == "install":
        output("cmake", "--install", BUILD, "--prefix", root / "usr")
    else:
        output("cpack", "-B", root / "packed", cwd=BUILD)
        package, = root.glob("packed/sawplan_*.deb")
        assert "libmicrohttpd12" in output("dpkg-deb", "--field", package, "Depends")
        output("dpkg-deb", "--extract", package, root)
    return root / "usr"


def test_the_command_plans_the_example(prefix, tmp_path):
    output(prefix / "bin/sawplan", "plan", "statue.json", "--target", "statue.stl", "--out", tmp_path,
           cwd=prefix / "share/doc/sawplan/examples")
    assert "(cut 3" in (tmp_path / "program.ngc").read_text()


def test_a_program_builds_with_pkg_config(prefix, tmp_path):
    flags = output("pkg-config", "--cflags", "--libs", next(prefix.rglob("sawplan.pc"))).split()
    output("gcc", "-std=c99", "-Wall", "-Werror", prefix / "share/doc/sawplan/examples/plan_sphere.c", *flags,
           cwd=tmp_path)
    assert "(cut 3" in output(tmp_path / "a.out")


def test_the_man_page_has_every_flag(prefix):
    page = gzip.decompress((prefix / "share/man/man1/sawplan.1.gz").read_bytes()).decode().replace("\\-", "-")
    flags = re.findall(r"^  (--\S+)", output(prefix / "bin/sawplan", "--help"), re.M)
    assert flags and re.findall(r"^\.B (--\S+)", page, re.M) == flags
