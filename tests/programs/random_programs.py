"""Seeded random programs that use what CAM systems and macro writers do, and that rs274 accepts."""
from itertools import count
from random import Random

LONGEST_LINE = 250  # that rs274 reads
PLANES = {17: "XYZ", 18: "ZXY", 19: "YZX"}  # the drilling axis comes last


class Writer:
    def __init__(self, seed):
        self.random, self.labels = Random(seed), count(100)
        self.subroutines, self.subprograms = [], []
        # In rs274 a break or a continue upsets the next loop of another kind, so a program has one kind.
        self.loop_kind = self.random.choice(["while", "do", "repeat"])

    def number(self, least=-9, most=9):
        return round(self.random.uniform(least, most), 3)

    def value(self, depth=2):
        """Its size stays modest, and it is never a function of something outside the function's domain."""
        pick = self.random.choice
        if depth == 0:
            return pick([str(self.number()), str(self.random.randint(0, 3)), "#1", "-#2", "#31", "##40", "#<_Wide>",
                         "#[30 + 2]", "#<_x>", "#5422", "#<_metric>", "EXISTS[#<local>]"])
        a, b, c = (self.value(depth - 1) for _ in range(3))
        any_operator = pick(["+", "-", "*", "EQ", "NE", "GT", "GE", "LT", "LE", "AND", "OR", "XOR"])
        return pick([
            f"[{self.number()} {any_operator} {self.number()} {pick(['*', '+', 'or', 'lt'])} {self.number()}]",
            f"[[{a} - {b} * {c}] MOD {pick([7.0137, -5.0171])}]", f"[{a} / [1 + ABS[{b}]] + SIN[{c}]]",
            f"[2 * COS[{a}] ** 2 ** 2]", f"ATAN[{a}]/[{self.number(1)}]", f"SQRT[abs[{a}]]", f"LN[1 + ABS[{a}]]",
            f"[{pick(['ACOS', 'ASIN'])}[SIN[{a}] / 2] / 9]", f"-EXP[COS[{a}]]", f"TAN[SIN[{a}] * 40]",
            f"{pick(['FIX', 'FUP', 'ROUND'])}[{pick([self.number(), 2.5, -2.5])}]", a])

    def condition(self):
        return f"[[{self.value(1)} MOD 1.0137] {self.random.choice(['LT', 'GE'])} 0.50071]"

    def move(self):
        words = [f"{axis}{self.value()}" for axis in self.random.sample("XYZAC", self.random.randint(1, 3))]
        line = f"G{self.random.choice([90, 91])} G{self.random.choice([0, 1])} {' '.join(words)}"
        return [line] if len(line) < LONGEST_LINE else self.move()

    def assignment(self):
        names = self.random.sample(["#1", "#2", "#31", "#32", "#<_wide>"], 2)
        return [" ".join(f"{name} = [{self.value(1)} MOD 9.0173]" for name in names), "#<local> = 1"]

    def home(self):
        code = self.random.choice([28, 30])
        words = [f"{axis}{self.number()}" for axis in self.random.sample("XYZA", self.random.randint(0, 2))]
        return [self.random.choice([f"G{code}.1", f"G{self.random.choice([90, 91])} G{code} {' '.join(words)}",
                                    f"G90 G53 G0 X{self.number()} Z{self.number(1)}"])]

    def cycles(self):
        """A run of cycles, in which later blocks lean on the words of earlier ones."""
        random = self.random
        plane, distance = random.choice(list(PLANES)), random.choice([90, 91])
        first, second, along = PLANES[plane]
        # The run starts at a level that is no R, since rounding would decide which of the two is higher.
        lines = [f"G{plane} G{random.choice([20, 21])} G90 G0 {along}{self.number()}3", f"G{distance} F50"]
        for _ in range(random.randint(1, 3)):
            # Outside G17, rs274 mixes up the axes of a tap. It also takes no L with G74.
            code = random.choice([73, 81, 82, 83, 85, 86, 89] + ([74, 84] if plane == 17 else []))
            repeats = "" if code == 74 else f"L{random.randint(1, 3)}"
            extra = {73: "Q", 83: "Q", 74: "P", 82: "P", 84: "P", 86: "P", 89: "P"}.get(code)
            extra = f"{extra}{self.number(0.7, 3)}1" if extra else ""
            lines += [f"S500 M{4 if code == 74 else 3}", f"G{random.choice([98, 99])} G{code} {first}{self.number()} "
                      f"{along}{self.number(-9, -4)} R{self.number(-3, 9)} {extra} {repeats}"]
            lines += [f"{random.choice(['', 'G98', 'G99'])} {second}{self.number()} " + random.choice(
                ["", repeats, f"R{self.number(-3, 9)}", f"{along}{self.number(-9, -4)}"])
                for _ in range(random.randint(0, 3))]
        return lines + ["G80", "G21", "F100"]

    def branches(self, depth):
        label = f"o{next(self.labels)}"
        lines = [f"{label} if {self.condition()}", *self.body(depth)]
        for _ in range(self.random.randint(0, 2)):
            lines += [f"{label} elseif {self.condition()}", *self.body(depth)]
        if self.random.random() < 0.5:
            lines += [f"{label} else", *self.body(depth)]
        return lines + [f"{label} endif"]

    def loop(self, depth):
        number, inner = next(self.labels), f"o{next(self.labels)}"
        label, passes = f"o<loop{number}>", self.random.randint(0, 3)
        body = [f"#{number} = [#{number} + 1]", *self.body(depth), f"{inner} if {self.condition()}",
                f"{label} {self.random.choice(['break', 'continue'])}", f"{inner} endif", *self.move()]
        test = f"{label} while [#{number} LT {passes}]"
        return [f"#{number} = 0"] + {
            "while": [test, *body, f"{label} endwhile"], "do": [f"{label} do", *body, test],
            "repeat": [f"{label} repeat [{passes}]", *self.body(depth), f"{label} endrepeat"]}[self.loop_kind]

    def call(self):
        # rs274 also sets #<_value> as it skips a definition, so it is read only straight after a call.
        calls = [[f"{label} call [{self.value(1)}] [{self.number()}]", "G90 G0 C#<_value>"]
                 for label in self.subroutines]
        calls += [[f"M98 P{number} L{self.random.randint(1, 2)}"] for number in self.subprograms]
        return self.random.choice(calls) if calls else self.move()

    def body(self, depth, length=2):
        kinds = [self.move, self.move, self.assignment, self.home, self.cycles, self.call]
        if depth:
            kinds += [lambda: self.branches(depth - 1), lambda: self.loop(depth - 1)] * 2
        return [line for _ in range(length) for line in self.random.choice(kinds)()]

    def program(self):
        """A subroutine may call those made before it. rs274 loses its O-word labels at an M98, so those come last."""
        before, after = [], []
        for label in ("o10", "o<Second>"):
            guard = f"o{next(self.labels)}"
            before += [f"{label} sub", *self.body(1), f"{guard} if {self.condition()}",
                       f"{label} return [{self.value(1)}]", f"{guard} endif", *self.move(), f"{label} endsub [#1]"]
            self.subroutines.append(label)
        subroutines, self.subroutines = self.subroutines, []
        for number in (21, 22):
            after = [f"O00{number}", *self.body(0, 3), "M99", *after]
            self.subprograms.append(number)
        ending = self.call() + self.call()
        self.subroutines, self.subprograms = subroutines, []
        # Both homes are set, since what they are before that is the machine's own affair.
        start = ["G21 G90 F100", "G0 X1 Y2 Z3 A4 C5", "G28.1", "X-3 Z8", "G30.1"]
        return "\n".join(["#40 = 31 #<_wide> = 2", *before, *start, *self.body(2, 8), *ending, "M2", *after, ""])


def random_program(seed):
    return Writer(seed).program()
