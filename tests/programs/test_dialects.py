"""Every dialect, read back, is the same program as the one that rs274 read and the checker passed."""
import re

import numpy as np
import pytest

from checker import check
from planning import EXTENSIONS, statue
from readers import read_program
from steps import Code, Comment, Dwell, End, Move, Pause, Rise, SpindleOff, SpindleOn

POSTS = list(EXTENSIONS)
SHIFTS = {"x": {"offset": 1500}, "y": {"offset": -200.5}, "z": {"offset": 75}}
G_CODE = {"start_block": "M101\nM102", "end_block": "M103", "coolant_on": "M8", "coolant_off": "M9"}


def site_axes(x, y, tilt, rotation):
    return {"x": {"letter": x, "sign": -1, "offset": 1500}, "y": {"letter": y, "offset": -200.5},
            "z": {"sign": -1, "offset": 75}, "a": {"letter": tilt, "sign": -1, "offset": 90},
            "c": {"letter": rotation, "sign": -1, "offset": 12.25}}


SITE = {
    "linuxcnc": {**G_CODE, "start_block": "M64 P1\nM64 P2 G55", "end_block": "M65 P1",
                 "work_offset": "G56", "axes": site_axes("Y", "X", "B", "A")},
    "siemens": {**G_CODE, "start_block": "RTCP=1\nM102", "work_offset": "G510",
                "axes": site_axes("X1", "V", "B", "C11")},
    "fanuc": {**G_CODE, "work_offset": "G54.1 P7", "axes": site_axes("U", "Y", "B", "C")},
    "heidenhain": {**G_CODE, "work_offset": "12", "axes": site_axes("Y", "X", "B", "A")},
    "kuka": {"start_block": "LOCK_CELL()\nCHECK_AIR()", "end_block": "OPEN_CELL()", "work_offset": "4",
             "coolant_on": "$OUT[3]=TRUE", "coolant_off": "$OUT[3]=FALSE", "axes": SHIFTS},
    "apt": {"start_block": "MACHIN/SAW5\nLOADTL/1", "end_block": "REWIND", "coolant_on": "COOLNT/ON",
            "coolant_off": "COOLNT/OFF", "axes": SHIFTS},
}
# rs274 reports what a line does, not the line.
RS274_CALLS = {"M64 P1": "SET_AUX_OUTPUT_BIT(1)", "M64 P2 G55": "SET_AUX_OUTPUT_BIT(2)",
               "M65 P1": "CLEAR_AUX_OUTPUT_BIT(1)", "M8": "FLOOD_ON()", "M9": "FLOOD_OFF()"}
WORK_OFFSETS = {"linuxcnc": "SET_G5X_OFFSET(3,", "siemens": "G510", "fanuc": "G54.1 P7",
                "heidenhain": "Q339=12", "kuka": "$BASE=BASE_DATA[4]"}


def post_statue(plan, cuts=8, **changes):
    job, target = statue()
    job["saw"].update(max_pass_depth_mm=120, max_area_rate_mm2_min=15000)
    job["operations"] = [{"type": "block", "strategy": "farthest_corner", "max_cuts": cuts}]
    return plan({**job, **changes}, target=target, posts=POSTS)


@pytest.fixture(scope="module")
def plain(plan):
    return post_statue(plan)


@pytest.fixture(scope="module")
def at_site(plan):
    return post_statue(plan, machine={"name": "bridge-5x", "posts": SITE})


@pytest.fixture(scope="module")
def checked(plain):
    """The steps that rs274 read, and the numbers of those that are rapids in a kerf."""
    steps = read_program("linuxcnc", plain.program())
    followed = check(plain, steps)
    assert not followed.faults and len(followed.kerfs) == 8 and followed.kerf_rapids
    return steps, followed.kerf_rapids


def is_mark(step):
    return isinstance(step, Comment) and re.match(r"(cut|op) \d+( \w+)?$|break off", step.text.lower())


def is_action(step):
    return is_mark(step) or not isinstance(step, (Code, Comment))


def pieces_of(start, end, steps):
    """Takes the moves that lead from start to end, each of which must be on the line between them."""
    way, covered = end - start, 0
    for piece in steps:
        assert isinstance(piece, Move), f"{piece} interrupts the move to {end}"
        share = (piece.pose - start) @ way / (way @ way) if way.any() else 1
        assert covered < share < 1 + 1e-6 and np.allclose(piece.pose, start + share * way, rtol=0, atol=2e-3)
        yield piece
        if np.allclose(piece.pose, end, rtol=0, atol=1e-6):
            return
        covered = share


def assert_same_program(post, steps, checked, machine):
    expected, kerf_rapids = checked
    steps, pose = filter(is_action, steps), None
    fast_feeds = [pytest.approx(machine[speed]) for speed in ("rapid_mm_min", "rotary_deg_min")]
    for number, step in enumerate(expected):
        if isinstance(step, Move):
            may_be_rapid = post == "linuxcnc" or (post not in ("fanuc", "kuka") and number not in kerf_rapids)
            for piece in pieces_of(pose, np.array(step.pose), steps):
                if step.feed:
                    assert piece.feed == pytest.approx(step.feed, abs=1e-3)
                else:
                    assert piece.feed in fast_feeds if piece.feed else may_be_rapid
            pose = np.array(step.pose)
        elif isinstance(step, Rise):
            assert next(steps) == Rise(pytest.approx(step.z))
            pose = np.array([0, 0, step.z, 0, 0])
        elif is_mark(step):
            assert next(steps).text.lower() == step.text
        elif is_action(step):
            assert next(steps) == step
    assert not list(steps)


@pytest.mark.parametrize("post", POSTS[1:])
def test_a_dialect_gives_back_the_poses(plain, checked, post):
    assert_same_program(post, read_program(post, plain.program(post)), checked, plain.plan["job"]["machine"])


@pytest.mark.parametrize("post", POSTS)
def test_a_sites_axes_give_back_the_poses(at_site, checked, post):
    steps = read_program(post, at_site.program(post), SITE[post])
    assert_same_program(post, steps, checked, at_site.plan["job"]["machine"])


@pytest.mark.parametrize("post", POSTS)
def test_a_sites_codes_stand_where_they_belong(at_site, post):
    steps = read_program(post, at_site.program(post), SITE[post])

    def codes(setting):
        lines = SITE[post][setting].split("\n")
        return [Code(RS274_CALLS[line] if post == "linuxcnc" else line) for line in lines]

    first, second = codes("start_block")
    [last], [water_on], [water_off] = codes("end_block"), codes("coolant_on"), codes("coolant_off")
    moves = [number for number, step in enumerate(steps) if isinstance(step, (Rise, Move))]
    assert steps[steps.index(first) + 1] == second and steps.index(second) < moves[0]
    assert moves[-1] < steps.index(last) < steps.index(End())
    if post in WORK_OFFSETS:
        after_start_block = steps[steps.index(second):moves[0]]
        assert any(isinstance(step, Code) and WORK_OFFSETS[post] in step.text for step in after_start_block)

    story = [step for step in steps
             if step in (water_on, water_off) or isinstance(step, (SpindleOn, Dwell, SpindleOff, Pause))]
    one_cut = [water_on, SpindleOn(700), Dwell(6), SpindleOff(), water_off, Pause()]
    assert story == one_cut * len(at_site.cuts)


@pytest.mark.parametrize("post", POSTS)
def test_a_program_opens_by_saying_what_it_assumes(plain, post):
    steps = read_program(post, plain.program(post))
    heading = steps[:[type(step) for step in steps].index(Rise)]
    words = " ".join(step.text.lower() for step in heading if isinstance(step, Comment))
    for fact in ("example-statue", "units: mm", "diameter 1200 mm, kerf 7 mm", "frame: z up",
                 "reference point: the blade's centre"):
        assert fact.replace(":", "," if post == "fanuc" else ":") in words


@pytest.fixture(scope="module")
def one_cut(plan):
    return post_statue(plan, cuts=1)


@pytest.mark.parametrize("reference", [
    "WO-7 (rush) G0 Z-500 (",
    "WO-7\nG0 Z-500\r\nM30\nL Z-500 R0 FMAX\nGOTO/0,0,0,0,0,1\nFINI\nEND",
    "%\nWO-7 100% O0002 : ;",
    "MSG, WO-7",
    "DEBUG,WO-7 #5220",
    "WO-7 ~",
    "WO-7 $",
    "FOLD WO-7 {X 0} &ACCESS",
    "WO-7 Größe 石 \u2028 \x1b[2J \x7f",
    "WO-7 " + "x" * 185 + " MSG, wrapped",
    *("WO-7 " + "x" * (width - 16) + " cut 2" for width in (64, 72, 100, 200)),
], ids=lambda reference: f"{reference[:12]} {len(reference)}")
def test_a_reference_stays_an_inert_comment(plan, one_cut, reference):
    planned = post_statue(plan, cuts=1, reference=reference)
    assert planned.plan["job"]["reference"] == reference
    for post in POSTS:
        assert re.fullmatch(r"([ -~]{1,250}\n)+", planned.program(post))
        steps, usual = (read_program(post, each.program(post)) for each in (planned, one_cut))
        assert any(isinstance(step, Comment) and "WO-7" in step.text for step in steps)
        assert ([step for step in steps if is_mark(step) or not isinstance(step, Comment)]
                == [step for step in usual if is_mark(step) or not isinstance(step, Comment)])
