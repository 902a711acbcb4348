"""Traces generated functions, and prints a digest of the events of each ten. `COUNT` as an argument prints all events."""
import sys
import warnings
import zlib

warnings.simplefilter("ignore")


class Dice:
    def __init__(self, seed):
        self.state = seed * 7919 + 1

    def below(self, limit):
        self.state = (self.state * 1103515245 + 12345) % 2**31
        return (self.state >> 12) % limit

    def pick(self, *choices):
        return choices[self.below(len(choices))]


class Writer:
    def __init__(self, dice, kind):
        self.dice, self.kind = dice, kind

    def expression(self, depth=2):
        dice = self.dice
        if depth == 0 or dice.below(3) == 0:
            return dice.pick("c()", "c()", "c()", "c()", "x", "True", "0", "None", "c() is None", "0 < c() < 2", "(1, -2)")
        form = dice.pick("A and B", "A or B", "not A", "A if B else C", "A and\n B", "A or\n B", "[A for i in r() if B]", "A,\n B")
        for name in "ABC":
            form = form.replace(name, f"{{{name}}}")
        return "(" + form.format(**{name: self.expression(depth - 1) for name in "ABC"}) + ")"

    def simple(self, in_loop):
        forms = ["pass", "c()", "E", "x = E", "x, y = y, x", "fail()", "fail()", "return", "return E", "assert E", "raise KeyError"]
        forms += ["break", "continue"] * 2 * in_loop
        forms += {"def": [], "generator": ["yield", "yield from r()"], "async def": ["await pause()"]}[self.kind]
        form = self.dice.pick(*forms)
        return form[:-1] + self.expression() if form.endswith("E") else form

    def suite(self, head, depth, in_loop):
        if self.dice.below(8) == 0:
            return [f"{head}: {self.simple(in_loop)}"]
        lines = [line for _ in range(1 + self.dice.below(2)) for line in self.statement(depth - 1, in_loop)]
        return [f"{head}:", *("    " + line for line in lines)]

    def statement(self, depth, in_loop):
        dice = self.dice
        if depth <= 0 or dice.below(4) == 0:
            return [self.simple(in_loop)]
        suite = lambda head, in_loop=in_loop: self.suite(head, depth, in_loop)
        maybe = lambda head: suite(head) if dice.below(3) == 0 else []
        prefix = dice.pick("", "async ") if self.kind == "async def" else ""
        match dice.below(9):
            case 0 | 1:
                return suite(f"if {self.expression()}") + maybe("elif c()") + maybe("else")
            case 2:
                return suite(f"while {dice.pick('c()', 'True', self.expression())}", True) + maybe("else")
            case 3:
                return suite(f"{prefix}for i in r()", True) + maybe("else")
            case 4:
                clause = dice.pick("except", "except KeyError", "except KeyError as e", "except ValueError")
                return suite("try") + suite(clause) + maybe("else") + maybe("finally")
            case 5:
                return suite("try") + suite("finally")
            case 6:
                return suite(f"{prefix}with Manager(){dice.pick('', ' as m', ', Manager()')}")
            case 7:
                return ["try:", "    fail()", "except* KeyError:", "    " + dice.pick("c()", "pass", "fail()")]
        cases = suite("case 0") + maybe("case 1 | [_, 2] as y if c()") + maybe("case _")
        return ["match c():", *("    " + line for line in cases)]


def events_of(source, seed):
    dice, events = Dice(seed), []

    class Manager:
        __enter__ = lambda self: None
        __exit__ = lambda self, *error: error[0] is KeyError and dice.below(2)

        async def __aenter__(self): pass
        async def __aexit__(self, *error): return self.__exit__(*error)

    class Range(list):
        async def __aiter__(self):
            for item in self:
                yield item

    class Pause:
        def __await__(self):
            yield

    def fail():
        if dice.below(2):
            raise KeyError

    def trace(frame, event, argument):
        if frame.f_code.co_filename != "generated":
            return None
        # How often a StopIteration is reported depends on how hot the code is.
        if event != "exception" or argument[0] not in (StopIteration, StopAsyncIteration):
            events.append(f"{event[0]}{frame.f_lineno}")
        return trace

    names = dict(c=lambda: dice.below(3), r=lambda: Range(range(dice.below(3))), fail=fail, Manager=Manager, pause=Pause)
    exec(compile(source, "generated", "exec"), names)
    sys.settrace(trace)
    try:
        result = names["f"](1, 0, [20])
        while hasattr(result, "send"):
            result.send(None)
    except Exception:
        pass
    sys.settrace(None)
    return " ".join(events)


def function(seed):
    dice = Dice(seed)
    kind = dice.pick("def", "def", "generator", "async def")
    lines = Writer(dice, kind).suite(f"{kind.replace('generator', 'def')} f(x, y, fuel)", 4, False)
    # A loop may have no way out of its own.
    bounded = []
    for line in lines:
        if line.lstrip().startswith("while") and not line.endswith(":"):
            line = line.replace("while", "while c() and", 1)
        bounded.append(line)
        if line.lstrip().startswith("while") and line.endswith(":"):
            bounded.append(" " * (len(line) - len(line.lstrip()) + 4) + "fuel[0] -= 1; 1 >> fuel[0]")
    return "\n".join(bounded)


if len(sys.argv) > 1:
    for seed in range(int(sys.argv[1])):
        for run in range(3):
            print(seed, run, events_of(function(seed), run))
else:
    for first in range(0, 150, 10):
        events = [events_of(function(seed), run) for seed in range(first, first + 10) for run in range(3)]
        print(first, sum(map(len, events)), zlib.crc32(repr(events).encode()))
