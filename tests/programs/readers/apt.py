"""APT cutter locations."""
import re

import numpy as np

from checker.head import head_frame
from steps import Code, Comment, Dwell, End, Pause, SpindleOff, SpindleOn

from .axes import NUMBER

FIXED = {"SPINDL/OFF": SpindleOff(), "STOP": Pause(), "FINI": End()}


def read(text, axes):
    steps, feed, is_rapid, angles, clearance_z = [], None, False, None, None
    for line in text.splitlines():
        block, _, comment = (part.strip() for part in line.partition("$$"))
        assert "$" not in block + comment, "a dollar sign would join the next line to this one"
        if match := re.fullmatch(rf"head tilt ({NUMBER}) rotation ({NUMBER})", comment):
            angles = float(match[1]), float(match[2])
        elif not block:
            steps.append(Comment(comment))
        elif block.startswith("GOTO/"):
            x, y, z, *tool_axis = map(float, block[5:].split(","))
            assert np.allclose(tool_axis, head_frame(*angles)[1], atol=3e-6), f"{block} is not at {angles}"
            assert is_rapid or feed, "a feed move comes before any feed"
            steps.append(axes.step(dict(zip("XYZAC", (x, y, z, *angles))), None if is_rapid else feed))
            is_rapid = False
        elif block == "RAPID":
            is_rapid = True
        elif match := re.fullmatch(rf"FEDRAT/({NUMBER}),MMPM", block):
            feed = float(match[1])
        elif match := re.fullmatch(rf"CLEARP/XYPLAN,({NUMBER})", block):
            clearance_z = match[1]
        elif block == "RETRCT":
            steps.append(axes.step({"Z": clearance_z}, None))
        elif match := re.fullmatch(r"SPINDL/(\d+),RPM,CLW", block):
            steps.append(SpindleOn(float(match[1])))
        elif match := re.fullmatch(rf"DELAY/({NUMBER})", block):
            steps.append(Dwell(float(match[1])))
        else:
            steps.append(FIXED.get(block, Code(block)))
    return steps
