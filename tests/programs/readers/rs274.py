"""Runs LinuxCNC's stand-alone interpreter and reads the machine calls that it prints."""
import re
import subprocess
import tempfile
from pathlib import Path

from steps import Code, Comment, Dwell, End, Pause, SpindleOff, SpindleOn


def machine_calls(text):
    """Each call as (name, arguments), up to the program's end."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "program.ngc").write_text(text)
        # The default tool table is among the package's docs, which slim images drop.
        Path(folder, "tools.tbl").write_text("T1 P1\nT2 P2\n")
        # Each run truncates and maps ~/.tool.mmap, so runs that shared a home would crash each other.
        result = subprocess.run(["rs274", "-t", "tools.tbl", "-g", "program.ngc"], cwd=folder, text=True,
                                env={"HOME": folder, "PATH": "/usr/bin:/bin"}, stdin=subprocess.DEVNULL,
                                capture_output=True, timeout=600)
    assert result.returncode == 0, f"rs274 refused the program: {result.stderr}"
    calls = re.findall(r"^ *\d+ N\S* +(\w+)\((.*)\)$", result.stdout, re.MULTILINE)
    names = [name for name, _ in calls]
    assert "PROGRAM_END" in names, "the program does not end with M2"
    # M2 resets the offset and stops the spindle. Those calls are the interpreter's, not the program's.
    reset = max(index for index, name in enumerate(names) if name == "SET_G5X_OFFSET")
    return calls[names.index("ON_RESET") + 1:reset]


def read(text, axes):
    steps, feed, rpm = [], None, None
    in_use = {axes.letter(name) for name in "xyzac"}
    has_moved = False
    for name, arguments in machine_calls(text):
        if name in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED"):
            position = dict(zip("XYZABC", map(float, arguments.split(","))))
            # The interpreter starts at zero, so an axis that has never been sent is still there.
            sent = in_use if has_moved else {axes.letter("z")}
            assert not any(position[letter] for letter in position.keys() - sent), f"stray axis: {position}"
            steps.append(axes.step({letter: position[letter] for letter in sent},
                                   feed if name == "STRAIGHT_FEED" else None))
            has_moved = True
        elif name == "SET_FEED_RATE":
            feed = float(arguments)
        elif name == "SET_SPINDLE_SPEED":
            rpm = float(arguments.split(",")[1])
        elif name == "START_SPINDLE_CLOCKWISE":
            steps.append(SpindleOn(rpm))
        elif name == "STOP_SPINDLE_TURNING":
            steps.append(SpindleOff())
        elif name == "DWELL":
            steps.append(Dwell(float(arguments)))
        elif name == "PROGRAM_STOP":
            steps.append(Pause())
        elif name != "COMMENT":
            steps.append(Code(f"{name}({arguments})"))
        elif not arguments.startswith('"interpreter: '):
            steps.append(Comment(arguments[1:-1]))
    return steps + [End()]
