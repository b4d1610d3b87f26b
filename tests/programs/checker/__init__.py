"""Holds a plan and its program to the rules in docs/machines.md. It shares no code with the planner."""
from .claims import check_claims
from .follow import Follower
from .scene import Scene


def check(planned, steps):
    """Follows `steps` on the stone that `planned` describes. Returns the Follower, with its `faults`."""
    follower = Follower(Scene(planned), planned.cuts)
    follower.follow(steps)
    check_claims(planned, follower)
    return follower
