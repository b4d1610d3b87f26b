"""Fins and notches at any attitude, against closed forms and a count of sample points."""
import math

import numpy as np
import pytest

from simulating import SAW, closed_stock, verify, volume_of

SHOP = {"name": "ideal", "pause_min": 0.5}
START = "S2000 M3\nG0 Z700\nF1000\n"


def broken(gap):
    return f"G0 Z700\nM5\n(break off fins {gap})\nM0\nM3\n"


def upright(y, depth):
    return f"G0 Z700\nX-400 Y{y} A0 C0\nZ{300 - depth}\nG1 X400\n"


def removed_by(folder, moves):
    report = verify(folder, START + moves + "G0 Z700\nM5\nM2\n", machine=SHOP)
    assert report["findings"] == []
    return report["removed_mm3"]


@pytest.mark.parametrize("moves, section", [
    pytest.param(upright(0, 30) + upright(12, 20) + broken(12), 200 + 8 * 20, id="to the shallower kerf"),
    pytest.param(upright(0, 30) + upright(12, 20) + broken(11.9), 200, id="too far apart"),
    pytest.param(upright(0, 30) + upright(10, 5) + upright(20, 30) + broken(20), 24 * 30, id="past a shallow kerf"),
    pytest.param(upright(0, 30) + broken(12) + upright(12, 20) + broken(12), 200, id="not since the last breaking"),
    pytest.param("(op 1 slice)\n" + upright(0, 30) + "G0 Z700\nM5\nM0\nM3\n(op 2 slice)\n" + upright(12, 20)
                 + broken(12), 200 + 8 * 20, id="through pauses and operations"),
    pytest.param(upright(0, 30) + upright(12, 20).replace("C0", "C180") + broken(12), 200 + 8 * 20, id="head turned"),
    pytest.param(upright(0, 30) + upright(12, 20) + "G0 Z700\n(break off fins 12)\n", 200, id="not without a pause"),
])
def test_which_fins_are_broken(tmp_path, moves, section):
    assert removed_by(tmp_path, moves) == pytest.approx(200 * section, rel=1e-6)


def test_two_families_are_broken_at_one_pause(tmp_path):
    level = "".join(f"G0 Z700\nX-400 Y-235 A90\nZ{z}\nG1 X400\n" for z in (50, 60))
    assert removed_by(tmp_path, level + upright(20, 10) + upright(30, 10) + broken(10)) == pytest.approx(
        200 * (14 * 15 + 14 * 10), rel=1e-6)


def test_a_notch_comes_free_at_the_pause(tmp_path):
    notch = upright(20, 32) + "G0 Z700\nX-400 Y218 A90\nZ70\nG1 X400\nG0 Z700\nM5\n"
    assert removed_by(tmp_path, notch + "M0\n") == pytest.approx(200 * 32 * 32, rel=1e-6)
    assert removed_by(tmp_path, notch) == pytest.approx(200 * (32 * 32 - 28 * 28), rel=1e-6)


def test_a_fin_that_holds_the_target_is_a_gouge(tmp_path):
    """The kerfs pass either side of the ball, whose top is at Z20."""
    for depth, expected in [(79.9, []), (84, [("gouge", pytest.approx(4, abs=0.02))])]:
        report = verify(tmp_path, START + upright(-16, depth) + upright(16, 90) + broken(32) + "M2\n", machine=SHOP)
        assert [(found["kind"], found["depth_mm"]) for found in report["findings"]] == expected


def is_swept(points, path, radius):
    """Whether each point of a plane lies within the radius of a polyline."""
    swept = np.zeros(len(points), bool)
    for start, end in zip(path, path[1:]):
        share = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
        swept |= np.linalg.norm(points - start - share[:, None] * (end - start), axis=1) <= radius
    return swept


@pytest.mark.parametrize("seed", range(3))
def test_fins_between_curved_kerfs_at_any_attitude(tmp_path, seed):
    random = np.random.default_rng(seed)
    tilt, rotation = round(random.uniform(5, 50), 4), round(random.uniform(-180, 180), 4)
    a, c = math.radians(tilt), math.radians(rotation)
    along = np.array([math.cos(c), math.sin(c), 0])
    spindle = np.array([-math.sin(c) * math.cos(a), math.cos(c) * math.cos(a), math.sin(a)])
    axes, middle = np.array([along, np.cross(along, spindle), spindle]), np.array([0, 0, 100])
    offsets, radius, moves = [-15, 0, 15], SAW["diameter_mm"] / 2, f"G0 A{tilt} C{rotation}\n"
    paths = [np.array([(-400, 450), *((x, random.uniform(160, 190)) for x in range(-150, 151, 50)), (400, 450)])
             for _ in offsets]
    for offset, path in zip(offsets, paths):
        for index, place in enumerate(path):
            moves += "G{} X{:.3f} Y{:.3f} Z{:.3f}\n".format(min(index, 1), *(middle + [*place, offset] @ axes))
    report = verify(tmp_path, START + moves + broken(15) + "M2\n", "--out", tmp_path, machine=SHOP)
    assert report["findings"] == []
    assert volume_of(closed_stock(tmp_path)) == pytest.approx(2e6 - report["removed_mm3"], rel=1e-6)

    # One sample in each cubic millimetre of the block's upper part.
    points = np.indices((200, 100, 70)).reshape(3, -1).T + random.random((1400000, 3)) + [-100, -50, 30]
    local = (points - middle) @ axes.T
    local = local[np.abs(local[:, 2]) < 17]
    swept = [is_swept(local[:, :2], path, radius) for path in paths]
    gone = swept[1] & np.where(local[:, 2] < 0, swept[0], swept[2])
    for offset, in_outline in zip(offsets, swept):
        gone |= in_outline & (np.abs(local[:, 2] - offset) < 2)
    assert report["removed_mm3"] == pytest.approx(gone.sum(), rel=3e-3)
