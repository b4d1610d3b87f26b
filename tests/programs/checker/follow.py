"""Runs a program's steps on the stone, and notes each rule that they break."""
import re
from typing import NamedTuple

import numpy as np
from shapely.geometry import Point

from steps import Comment, Dwell, End, Move, Pause, Rise, SpindleOff, SpindleOn

from .kerf import Kerf
from .solid import TOLERANCE_MM, flat_hull, least_width

# An offcut smaller than a grain of the stone leaves with the dust.
CRUMB_MM3 = 1


class Fault(NamedTuple):
    rule: str
    detail: str


class Follower:
    def __init__(self, scene, claimed_cuts):
        self.scene, self.claimed_cuts = scene, claimed_cuts
        self.saw, self.machine, self.blade = scene.saw, scene.machine, scene.bodies[0]
        self.stone = scene.blank  # with the open cut's offcut still on it
        self.kerf = None  # the open cut, until its offcut is cleared
        self.kerfs = []
        self.pose = None
        self.rpm, self.spin_up_left = 0, 0
        self.cycle_min = self.cutting_min = 0
        self.faults = []
        self.step_number = 0
        self.kerf_rapids = []  # step numbers

    def require(self, holds, rule, detail):
        if not holds:
            self.faults.append(Fault(rule, f"cut {len(self.kerfs)}, step {self.step_number}: {detail}"))

    def follow(self, steps):
        actions = {Rise: self.rise, Move: self.move, SpindleOn: self.start_spindle, Dwell: self.dwell,
                   SpindleOff: self.stop_spindle, Pause: self.pause, Comment: self.comment, End: self.end}
        for self.step_number, step in enumerate(steps):
            if type(step) in actions:
                actions[type(step)](step)

    def rise(self, step):
        self.pose = np.array([0, 0, step.z, 0, 0], float)
        self.require("z" not in self.scene.axes_out_of_range(self.pose), "range", f"z {step.z}")

    def move(self, step):
        assert self.pose is not None, "the first move is not a rise in Z"
        start, end = self.pose, np.array(step.pose, float)
        self.pose = end
        minutes = self.scene.minutes(start, end, step.feed)
        self.cycle_min += minutes
        for axis in self.scene.axes_out_of_range(end):
            self.require(False, "range", f"{axis} at {step.pose}")
        if step.feed:
            self.cutting_min += minutes
            self.feed(start, end, step.feed)
        elif self.is_in_kerf(start, end):
            self.kerf_rapids.append(self.step_number)
            self.require(self.rpm, "spindle", "the blade moves in the kerf while it is stopped")
        for body in self.scene.bodies:
            self.check_clearance(body, start, end)
        if self.machine["pause_min"] is None and self.kerf and self.kerf.uncut.is_empty:
            self.stone = self.kerf.kept

    def feed(self, start, end, feed):
        kerf, saw = self.kerf, self.saw
        if not (kerf and kerf.holds(start, end)):
            self.require(False, "plane", "a feed move is not in the plane of an open cut")
            return
        length = np.linalg.norm(end[:3] - start[:3])
        lead = start + (end - start) * (saw["clearance_mm"] / length if length else 0)
        self.require(kerf.feeds or kerf.gap(start, lead) > -TOLERANCE_MM, "clearance", "feed starts too late")
        kerf.feeds.append((start, end, feed))
        breadth = kerf.saw(start, end)
        if breadth == 0:
            return
        self.require(abs(self.rpm - saw["rpm"]) <= 0.5 and self.spin_up_left < 1e-9, "spindle",
                     "the blade cuts before it is at speed")
        self.require(feed <= saw["feed_mm_min"] + 0.001, "feed", f"{feed} mm/min")
        if limit := saw.get("max_pass_depth_mm"):
            self.require(breadth <= limit, "pass_depth", f"{breadth} mm of new stone")
        if limit := saw.get("max_area_rate_mm2_min"):
            self.require(breadth <= limit / feed + TOLERANCE_MM, "area_rate", f"{breadth} mm at F{feed}")

    def check_clearance(self, body, start, end):
        depth = self.scene.floor_for(body) - body.lowest_z(start, end)
        self.require(depth < TOLERANCE_MM, f"{body.name}_floor", f"{depth} mm too low")
        for obstacle in self.scene.obstacles:
            self.require(not body.meets(obstacle, start, end), "obstacle", f"the {body.name} hits one")
        self.require(not self.hits_stone(body, start, end), f"{body.name}_collision", f"{start} to {end}")

    def hits_stone(self, body, start, end):
        kerf = self.kerf
        if kerf and body is self.blade and kerf.holds(start, end):
            return kerf.gap(start, end) < -TOLERANCE_MM
        if not body.meets(self.stone, start, end):
            return False
        if not kerf or self.stone is kerf.kept:
            return True
        return (body.meets(kerf.kept, start, end) or body.meets(kerf.offcut, start, end)
                or kerf.is_met_by(body, start, end))

    def is_in_kerf(self, start, end):
        return bool(self.kerf) and self.kerf.holds(start, end) and self.blade.meets(self.stone, start, end)

    def start_spindle(self, step):
        self.rpm, self.spin_up_left = step.rpm, self.machine["spin_up_min"] or 0

    def dwell(self, step):
        self.cycle_min += step.seconds / 60
        self.spin_up_left -= step.seconds / 60

    def stop_spindle(self, _):
        self.rpm = 0
        self.require(not self.is_in_kerf(self.pose, self.pose), "stop_in_kerf", "M5 with the blade in stone")

    def pause(self, _):
        self.cycle_min += self.machine["pause_min"] or 0
        self.require(not self.rpm, "pause", "someone walks up to a turning blade")
        self.require(not self.is_in_kerf(self.pose, self.pose), "pause", "the blade is still in the kerf")
        if self.kerf and self.kerf.feeds:
            self.close_cut()

    def comment(self, step):
        if not (match := re.fullmatch(r"cut (\d+)", step.text)):
            return
        self.leave_cut()
        number = int(match[1])
        if number != len(self.kerfs) + 1 or number > len(self.claimed_cuts):
            self.require(False, "cuts", f"cut {number} is out of turn or not in the plan")
            return
        self.kerf = Kerf(self.stone, self.claimed_cuts[number - 1], self.saw)
        self.kerfs.append(self.kerf)

    def end(self, _):
        self.leave_cut()
        self.require(not self.rpm, "spindle", "the program ends with the blade turning")
        self.require(len(self.kerfs) == len(self.claimed_cuts), "cuts", "the program lacks a planned cut")

    def leave_cut(self):
        """Closes a cut that no pause followed, which is right only if nobody has anything to clear."""
        if self.kerf:
            vanishes = self.machine["pause_min"] is None and self.kerf.uncut.is_empty
            is_crumb = self.kerf.offcut.volume < CRUMB_MM3
            self.require(vanishes or is_crumb, "offcut_left", "no M0 clears the offcut")
            self.close_cut()

    def close_cut(self):
        kerf, self.kerf, self.stone = self.kerf, None, self.kerf.kept
        self.check_sweep(kerf)
        for shape in (self.scene.target, self.scene.envelope):
            depth = shape.reach(kerf.normal) + self.scene.job["target"]["allowance_mm"] - kerf.offset
            self.require(depth < 1e-6, "gouge", f"{depth} mm into the allowance")
        if self.machine["floor_mm"] is not None:
            self.require(self.stands(kerf.kept), "tipping", "the centre of mass is not over the base")

    def check_sweep(self, kerf):
        left, hinge = least_width(kerf.uncut), self.saw["hinge_mm"]
        self.require(left <= hinge, "sweep", f"a strip {left} mm wide is left uncut")
        if not hinge:
            self.require(kerf.short_of(self.saw["overrun_mm"]).is_empty, "overrun", "the rim stops short")
        elif kerf.claim["offcut_fate"] == "hinged":
            self.require(left > 0, "hinge", "the hinge is sawn through")

    def stands(self, stone):
        table_z = self.scene.blank.corners[:, 2].min()
        base = stone.corners[stone.corners[:, 2] < table_z + TOLERANCE_MM, :2]
        return len(base) > 0 and flat_hull(base).intersects(Point(stone.centre_of_mass()[:2]))
