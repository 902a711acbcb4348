"""Generated functions that watch identity, frames and side effects while their classes change. Usage: [seed] [count]."""
import math
import sys

state = 0

def below(n):
    global state
    state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
    return (state >> 33) % n

def pick(*choices):
    return choices[below(len(choices))]

PRELUDE = '''
import math, sys, types
class Plain:
    def __repr__(self): return "plain"
class Getter:
    def __get__(self, instance, owner): return "got"
class Meta(type): pass
class OtherMeta(type):
    size = property(lambda cls: "other")
class Base(metaclass=Meta):
    size = 1
    plain, getter = Plain(), Getter()
    shown = property(lambda self: 1)
    def method(self): return 1
class OtherBase(metaclass=Meta):
    size, plain, getter, shown = 2, 2, 2, 2
    def method(self): return 2
class Box(Base):
    def method(self): return super().method()
class Crate(Base): pass
class Watched(types.ModuleType):
    def __getattribute__(self, name): return "watched"
class Peek:
    def __len__(self): return sys._getframe(1).f_locals["i"]
    def __repr__(self): return repr(sys._getframe(1).f_locals["x"])
    def __bool__(self): return sys._getframe(1).f_lineno % 2 == 0
def same(a, b): return a is b
def twice(v): return [v, v]
def caught():
    try: 1 / 0
    except ZeroDivisionError as error: return error
def noting(log, items):
    for item in items:
        log.append(item)
        yield item
def attempt(action, *args):
    try: return action(*args)
    except (TypeError, OverflowError) as error: return type(error).__name__
def scaled(v, by=2): return v * by
box, peek, module = Box(), Peek(), types.ModuleType("module")
box.getter = module.value = "own"
'''

def a_float():
    return pick("a - b", "a * 0.0", "b + 1.0", "-a", "abs(b)", "float(a)", "math.nan", "0.5", "min(a, b)", "max(x, 1.0)", "x", "y",
                "(a - a if i % 2 else math.nan)", "(x if i % 3 else b * 2.0)")

def observation():
    # Equal floats count as one object here, so only a NaN is asked for its identity.
    return pick(
        "x in [x]", "[x] == [x]", "x == x or x is y", "x == x or x is math.nan", "x == x or x is a", "{x: 1}.get(x)", "len({x, x, y})",
        "same(x, x)", "twice(a - b).count(y)", "len(set(twice(b - a)))", "(z := a - b) in (z,)",
        "len(peek)", "repr(peek)", "f'{peek!r}'", "not peek", "locals()['i']",
        f"attempt(sum, noting(log, (i, 2.5, {pick('1', 'None', repr('x'), '10**400')}, 3)))", "attempt(set, noting(log, (i, [], 3)))",
        "Box.size", "box.size", "repr(box.plain)", "repr(Box.plain)", "box.getter", "box.shown", "box.method()", "bool(box)", "box == peek",
        "module.value", "scaled(i)", "isinstance(box, Base)", "getattr(box, 'extra', 0)",
    )

def change():
    return pick(
        "Plain.__get__ = lambda *_: 'late'", "Getter.__set__ = lambda *_: None", "vars(Base)['plain'].__class__ = Getter",
        "Meta.size = property(lambda cls: 'meta')", "Meta.__getattribute__ = lambda cls, name: 'any'", "Box.__class__ = OtherMeta",
        "Box.__bases__ = (OtherBase,)", "box.__class__ = Crate", "Base.method = lambda self: 3", "vars(Base)['shown'].__init__(lambda self: 4)",
        "Base.__bool__ = lambda self: False", "Box.__eq__ = lambda *_: True", "Base.__getattr__ = lambda self, name: name",
        "module.__class__ = Watched", "scaled.__defaults__ = (3,)", "box.__dict__ = {'size': 5}",
    ).replace("vars(Base)", "namespace")

def program():
    body = [f"x = {a_float()}", f"y = {a_float()}", "is_active = sys._jit.is_active()",
            *(f"log.append({observation()})" for _ in range(6)), "error = caught()",
            "x = i", "return error, is_active"]
    lines = ["namespace = vars(Base)", "def step(i, a, b, log):", "    x = y = 1.5", *("    " + line for line in body),
             "def change(i):", *(f"    if i == {20 + 8 * n}: {change()}" for n in range(4))]
    return PRELUDE + "\n".join(lines)

first, count = map(int, sys.argv[1:3]) if len(sys.argv) > 2 else (1, 60)
compiled = 0
for seed in range(first, first + count):
    state = seed
    source, scope, log = program(), {}, []
    exec(compile(source, "generated", "exec"), scope)
    was_compiled = False
    for i in range(60):
        scope["change"](i)
        a, b = (1.0, 2.5) if i < 12 else pick((1.0, 2.5), (math.inf, math.inf), (float("nan"), 1.0), (math.nan, math.nan))
        error, is_active = scope["step"](i, a, b, log)
        log.append(error.__traceback__.tb_frame.f_back.f_locals["x"])
        was_compiled |= is_active
    compiled += was_compiled
    print(seed, int.from_bytes(repr(log).encode()) % 1000000007)
    if count == 1:
        print(source, *log, sep="\n")
assert sys._xoptions.get("jit") != "eager" or compiled > count * 0.9, compiled
