"""Heidenhain's conversational format."""
import re

from steps import Code, Comment, Dwell, End, Pause, SpindleOff, SpindleOn

from .axes import NUMBER

FIXED = {"M5": SpindleOff(), "M0": Pause(), "M30": End()}


def numbered_blocks(text):
    # A tilde carries a block on to the next line, even from within a comment.
    for expected, line in enumerate(re.sub(r" *~\n *", " ", text).splitlines()):
        number, _, block = line.partition(" ")
        assert number == str(expected), f"block {expected} is numbered {number}"
        yield block


def read(text, axes):
    first, *blocks, last = numbered_blocks(text)
    assert re.fullmatch(r"BEGIN PGM \w+ MM", first) and last == first.replace("BEGIN", "END")
    steps, feed, rpm = [], None, None
    for line in blocks:
        block, _, comment = (part.strip() for part in line.partition(";"))
        if not block:
            steps.append(Comment(comment))
        elif block.startswith("L "):
            match = re.fullmatch(rf"L((?: [A-Z][-+][\d.]+)+) R0(?: F(MAX|{NUMBER}))?", block)
            assert match, f"malformed move {block}"
            is_rapid = match[2] == "MAX"
            feed = float(match[2]) if match[2] and not is_rapid else feed
            assert is_rapid or feed, "a feed move comes before any feed"
            words = {word[0]: word[1:] for word in match[1].split()}
            steps.append(axes.step(words, None if is_rapid else feed))
        elif match := re.fullmatch(r"TOOL CALL S(\d+)", block):
            rpm = float(match[1])
        elif block == "M3":
            steps.append(SpindleOn(rpm))
        elif match := re.fullmatch(rf"CYCL DEF 9\.1 DWELL ({NUMBER})", block):
            assert steps.pop() == Code("CYCL DEF 9.0 DWELL TIME")
            steps.append(Dwell(float(match[1])))
        else:
            steps.append(FIXED.get(block, Code(block)))
    return steps
