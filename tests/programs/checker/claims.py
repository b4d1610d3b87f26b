"""Holds the figures in a plan to what following its program gave."""
import math

import numpy as np
from shapely.geometry import Polygon

from planning import read_stl

from .follow import Fault
from .scene import to_millimetres
from .solid import TOLERANCE_MM, least_width


def is_echoed(asked, echoed):
    if isinstance(asked, dict):
        return isinstance(echoed, dict) and all(is_echoed(asked[key], echoed.get(key)) for key in asked)
    if isinstance(asked, list):
        return len(asked) == len(echoed) and all(map(is_echoed, asked, echoed))
    return asked == echoed


class Claims:
    def __init__(self, planned, follower):
        self.planned, self.follower, self.scene = planned, follower, follower.scene
        self.volume_slack = self.scene.blank.volume * 1e-6

    def require(self, holds, rule, detail):
        if not holds:
            self.follower.faults.append(Fault(rule, detail))

    def expect(self, rule, claims, field, found, slack):
        self.require(math.isclose(claims[field], found, rel_tol=1e-6, abs_tol=slack), rule,
                     f"{field} is {claims[field]} in the plan, but {found} was found")

    def check_job(self):
        """The rules are read from the plan's copy of the job, so that copy must be what was asked for."""
        asked = dict(self.planned.request)
        if isinstance(asked.get("machine"), str):
            asked["machine"] = {"name": asked["machine"]}
        asked["blank"] = {field: value for field, value in asked["blank"].items() if field != "margin_mm"}
        self.require(is_echoed(asked, self.scene.job), "job", "the plan's job is not the one asked for")

    def check_target(self):
        scene, target = self.scene, self.scene.job["target"]
        turn = scene.transform[:3, :3] @ np.linalg.inv(to_millimetres(target))
        is_rigid = np.allclose(turn @ turn.T, np.eye(3), atol=1e-6) and np.linalg.det(turn) > 0
        self.require(is_rigid if target["placement"] == "fit" else np.allclose(turn, np.eye(3)), "placement",
                     "the transform distorts or turns the target")
        outside = max(scene.target.reach(face[:3]) + face[3] for face in scene.blank.hull.equations)
        self.require(outside < 0.011, "placement", f"the target is {outside} mm outside the blank")
        self.require(scene.envelope is scene.target or scene.envelope.holds(scene.target.corners), "envelope",
                     "the envelope does not enclose the target")
        self.expect("envelope", self.planned.plan["target"]["envelope"], "volume_mm3", scene.envelope.volume,
                    self.volume_slack)

    def check_cut(self, kerf):
        cut, density = kerf.claim, self.scene.job["blank"]["density_kg_m3"]
        self.require(abs(np.linalg.norm(kerf.normal) - 1) < 1e-6, "section", "the normal is no unit vector")
        self.expect("volume", cut, "removed_mm3", kerf.before.volume - kerf.kept.volume, self.volume_slack)
        self.expect("volume", cut, "offcut_mm3", kerf.offcut.volume, self.volume_slack)
        self.expect("volume", cut, "offcut_kg", kerf.offcut.volume * density / 1e9, 0.001)
        self.expect("section", cut, "width_mm", least_width(kerf.section), TOLERANCE_MM)
        corners = np.array(cut["section"])
        section = Polygon(corners @ kerf.axes)
        self.require(np.abs(corners @ kerf.normal - kerf.offset).max() < TOLERANCE_MM
                     and section.exterior.is_ccw and section.hausdorff_distance(kerf.section) < TOLERANCE_MM,
                     "section", "the section is not the new face, counter-clockwise")
        self.check_path(kerf)

    def check_path(self, kerf):
        cut = kerf.claim
        claimed = [[*move["from"], *move["to"], move["feed_mm_min"]] for move in cut["path"]]
        posted = [[*start[:3], *end[:3], feed] for start, end, feed in kerf.feeds]
        self.require(len(claimed) == len(posted) and np.allclose(claimed, posted, rtol=0, atol=1e-3), "path",
                     "the path is not the program's feed moves")
        if kerf.feeds:
            self.expect("path", cut, "tilt_deg", kerf.feeds[0][0][3], 1e-4)
            self.expect("path", cut, "rotation_deg", kerf.feeds[0][0][4], 1e-4)
        self.expect("time", cut, "cutting_min", sum(self.scene.minutes(*move) for move in kerf.feeds), 1e-3)

    def check_totals(self):
        scene, follower, totals = self.scene, self.follower, self.planned.plan["totals"]
        removed = scene.blank.volume - follower.stone.volume
        widths = sum(least_width(kerf.section) for kerf in follower.kerfs)
        self.expect("cuts", totals, "cuts", len(follower.kerfs), 0)
        self.expect("volume", totals, "removed_mm3", removed, self.volume_slack)
        self.expect("volume", totals, "dust_mm3", sum(kerf.slab.volume for kerf in follower.kerfs),
                    self.volume_slack)
        self.expect("volume", totals, "removal", removed / (scene.blank.volume - scene.envelope.volume), 1e-4)
        self.expect("time", totals, "nominal_min", widths / scene.saw["feed_mm_min"], 1e-3)
        self.expect("time", totals, "cutting_min", follower.cutting_min, 1e-3)
        self.expect("time", totals, "cycle_min", follower.cycle_min, 1e-3)

    def check_stock(self):
        stock, stone = read_stl(self.planned.out / "stock.stl"), self.follower.stone
        volume = np.linalg.det(stock.reshape(-1, 3, 3)).sum() / 6
        self.require(stone.outside_by(stock) < TOLERANCE_MM
                     and math.isclose(volume, stone.volume, rel_tol=1e-5), "stock",
                     "stock.stl is not the stone that the program leaves")


def check_claims(planned, follower):
    claims = Claims(planned, follower)
    claims.check_job()
    claims.check_target()
    for kerf in follower.kerfs:
        claims.check_cut(kerf)
    claims.check_totals()
    claims.check_stock()
