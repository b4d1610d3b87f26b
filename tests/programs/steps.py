"""What a program tells a machine to do, whatever its dialect. Poses are (x, y, z, tilt, rotation)."""
from dataclasses import dataclass
from typing import Optional


@dataclass(frozen=True)
class Rise:
    """A move in Z alone, from wherever the head is."""
    z: float


@dataclass(frozen=True)
class Move:
    pose: tuple
    feed: Optional[float]  # None for a rapid


@dataclass(frozen=True)
class SpindleOn:
    rpm: float


@dataclass(frozen=True)
class SpindleOff:
    pass


@dataclass(frozen=True)
class Dwell:
    seconds: float


@dataclass(frozen=True)
class Pause:
    pass


@dataclass(frozen=True)
class Comment:
    text: str


@dataclass(frozen=True)
class Code:
    """Anything else that the controller acts on: modes, offsets, coolant, a site's own lines."""
    text: str


@dataclass(frozen=True)
class End:
    pass
