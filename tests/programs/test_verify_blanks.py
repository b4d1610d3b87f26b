"""The simulator on blanks of any shape."""
import numpy as np
import pytest

from simulating import box, closed_stock, verify, volume_of

BLADE = "S2000 M3\nG0 Z500\nF1000\n"
KERF = BLADE + "G0 X-400 Y5\nZ270\nG1 X400\nG0 Z500\nM5\nM2\n"

# A slab with a tower at each end. The shells touch face to face, and each tower is 50 mm long.
TOWERS = np.vstack([box([-100, -50, 0], [100, 50, 40]), box([-100, -50, 40], [-50, 50, 100]),
                    box([50, -50, 40], [100, 50, 100])])


def with_some_flipped(triangles):
    return np.array([corners[::-1] if index % 3 == 0 else corners for index, corners in enumerate(triangles)])


def with_needles(triangles):
    """Splits an edge of each triangle, and closes the seam with a triangle of no area."""
    return np.array([part for a, b, c in triangles
                     for part in ([a, (a + b) / 2, c], [(a + b) / 2, b, c], [a, b, (a + b) / 2])])


@pytest.mark.parametrize("flaw", [lambda mesh: mesh, lambda mesh: mesh[:, ::-1], with_some_flipped, with_needles])
def test_the_stone_is_the_mesh_and_not_its_hull(tmp_path, flaw):
    report = verify(tmp_path, KERF, "--out", tmp_path, blank_triangles=flaw(TOWERS))
    assert report["findings"] == [] and report["removed_mm3"] == pytest.approx(100 * 4 * 30)
    assert volume_of(closed_stock(tmp_path)) == pytest.approx(1.4e6 - 100 * 4 * 30)


def test_a_rapid_may_enter_a_hollow(tmp_path):
    program = "T2 M6\nG0 Z200\nZ45\nX{}\nX0\nZ200\nM2\n"
    assert verify(tmp_path, program.format(39.9), blank_triangles=TOWERS)["findings"] == []
    assert verify(tmp_path, program.format(41), blank_triangles=TOWERS)["findings"][0]["kind"] == "rapid_into_stock"


def test_four_triangles_may_share_an_edge(tmp_path):
    blank = np.vstack([box([-100, -50, 0], [30, 50, 60]), box([30, -50, 60], [100, 50, 100])])
    paused = {"name": "ideal", "pause_min": 1}
    assert verify(tmp_path, KERF, blank_triangles=blank, machine=paused)["removed_mm3"] == pytest.approx(70 * 4 * 30)


def test_a_program_run_again_on_its_own_stock_finds_nothing_to_cut(tmp_path):
    milling = {"diameter_mm": 20, "corner_radius_mm": 0}
    moves = "G0 Z200\nX-130 A80 C20\nZ90\n{} X0 Y5 Z85 F500\nX130 Y-20\nG0 Z200\nM2\n"
    first = verify(tmp_path, "T2 M6\nS6000 M3\n" + moves.format("G1"), "--out", tmp_path, milling=milling)
    stock = closed_stock(tmp_path)
    assert len(stock) > 1000 and first["removed_mm3"] > 30000
    again = verify(tmp_path, "T2 M6\n" + moves.format("G0"), "--out", tmp_path, blank_triangles=stock, milling=milling)
    assert again["findings"] == []
    assert volume_of(closed_stock(tmp_path)) == pytest.approx(volume_of(stock), abs=5)
