"""Reads programs back into steps. LinuxCNC's own interpreter reads its dialect; the other readers follow
the syntax in docs/posts.md, so they show that a post is consistent, not that a controller accepts it."""
from . import apt, gcode, heidenhain, kuka, rs274
from .axes import Axes

READERS = {"linuxcnc": rs274.read, "siemens": gcode.read_siemens, "fanuc": gcode.read_fanuc,
           "heidenhain": heidenhain.read, "kuka": kuka.read, "apt": apt.read}


def read_program(post, text, settings=None):
    """The steps, in the job frame. `settings` are the site's for this post, as in the job."""
    return READERS[post](text, Axes((settings or {}).get("axes", {})))
