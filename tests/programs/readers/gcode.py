"""Siemens and Fanuc G-code."""
import re

from steps import Code, Comment, Dwell, End, Pause, SpindleOff, SpindleOn

from .axes import NUMBER

FIXED = {"M5": SpindleOff(), "M0": Pause(), "M30": End()}


class Blocks:
    """Reads blocks without their comments, keeping the modal feed."""

    def __init__(self, axes, number, dwell_letter):
        self.axes, self.number, self.dwell_letter = axes, number, dwell_letter
        self.feed = None

    def read(self, block):
        if match := re.fullmatch(r"G([01]) (.*)", block):
            return self.move(match[1] == "0", match[2].split())
        if match := re.fullmatch(r"S(\d+) M3", block):
            return SpindleOn(float(match[1]))
        if match := re.fullmatch(rf"G4 {self.dwell_letter}({self.number})", block):
            return Dwell(float(match[1]))
        return FIXED.get(block, Code(block))

    def move(self, is_rapid, texts):
        words = {}
        for text in texts:
            match = re.fullmatch(rf"([A-Z]\d+=|[A-Z])({self.number})", text)
            assert match, f"malformed word {text}"
            words[match[1].rstrip("=")] = float(match[2])
        assert len(words) == len(texts), f"a letter is repeated in {texts}"
        self.feed = words.pop("F", self.feed)
        assert is_rapid or self.feed, "a feed move comes before any feed"
        return self.axes.step(words, None if is_rapid else self.feed)


def read_siemens(text, axes):
    blocks, steps = Blocks(axes, NUMBER, "F"), []
    for line in text.splitlines():
        block, semicolon, comment = line.partition(";")
        if block.strip():
            steps.append(blocks.read(block.strip()))
        if semicolon:
            steps.append(Comment(comment.strip()))
    return steps


def read_fanuc(text, axes):
    before, tape, after = text.split("%")
    assert not before and not after.strip(), "there is text outside the tape marks"
    assert tape == tape.upper() and ":" not in tape and ";" not in tape, "not in the tape's character set"
    blocks, steps = Blocks(axes, r"-?\d+\.\d*", "X"), []
    for line in tape.splitlines():
        # A comment ends at its first closing bracket, and the rest of the line is code again.
        steps += [Comment(comment) for comment in re.findall(r"\(([^)]*)\)", line)]
        block = re.sub(r"\([^)]*\)", "", line).strip()
        if match := re.fullmatch(r"G0 G43\.4 (\S+) (H\d+)", block):
            steps += [Code(f"G43.4 {match[2]}"), blocks.read(f"G0 {match[1]}")]
        elif block:
            steps.append(blocks.read(block))
    return steps
