"""KUKA's KRL."""
import math
import re

from steps import Code, Comment, Dwell, End, Pause, SpindleOff, SpindleOn

from .axes import NUMBER

FIXED = {"SAW_OFF()": SpindleOff(), "HALT": Pause(), "END": End()}


def read(text, axes):
    steps, feed, rotation = [], None, 0
    for line in text.splitlines():
        block, _, comment = (part.strip() for part in line.partition(";"))
        if not block:
            assert not re.match(r"(END)?FOLD", comment, re.IGNORECASE), "the editor acts on a fold"
            steps.append(Comment(comment))
        elif match := re.fullmatch(r"LIN \{(.*)\}(?: C_ORI)?", block):
            assert feed, "a move comes before any speed"
            words = {name: float(value) for name, value in (part.split() for part in match[1].split(","))}
            if "A" in words:
                # A frame is Rz(A) Ry(B) Rx(C), and the arm turns to it by the shortest way.
                assert words.pop("B") == 0
                rotation += math.remainder(words["A"] - rotation, 360)
                words["A"], words["C"] = words["C"], rotation
            steps.append(axes.step(words, feed))
        elif match := re.fullmatch(rf"\$VEL\.CP=({NUMBER})", block):
            feed = float(match[1]) * 60000
        elif match := re.fullmatch(r"SAW_ON\((\d+)\)", block):
            steps.append(SpindleOn(float(match[1])))
        elif match := re.fullmatch(rf"WAIT SEC ({NUMBER})", block):
            steps += [Dwell(float(match[1]))] if float(match[1]) else []
        else:
            steps.append(FIXED.get(block, Code(block)))
    return steps
