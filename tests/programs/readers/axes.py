"""Undoes a site's axis letters, signs and offsets."""
from steps import Move, Rise

NUMBER = r"[-+]?\d+(?:\.\d*)?"


class Axes:
    def __init__(self, settings):
        self.maps = {name: {"letter": name.upper(), "sign": 1, "offset": 0, **settings.get(name, {})}
                     for name in "xyzac"}

    def letter(self, name):
        return self.maps[name]["letter"]

    def value(self, name, sent):
        return (float(sent) - self.maps[name]["offset"]) / self.maps[name]["sign"]

    def step(self, words, feed):
        """The step for a block's axis words, which must be Z alone or all five."""
        if set(words) == {self.letter("z")}:
            return Rise(self.value("z", words[self.letter("z")]))
        assert set(words) == {self.letter(name) for name in self.maps}, f"unexpected axes in {words}"
        return Move(tuple(self.value(name, words[self.letter(name)]) for name in self.maps), feed)
