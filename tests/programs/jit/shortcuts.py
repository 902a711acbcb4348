# What compiled code does by a shortcut stays right when the shortcut stops applying.
import enum
import sys
from collections import namedtuple

HOT = range(3000)


def outcome(function, *args):
    try:
        return function(*args)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def warmed(function, *args):
    for _ in HOT:
        function(*args)
    return function


class Plain:
    pass


class Pretender:
    __class__ = list


is_sequence = warmed(lambda value: isinstance(value, (list, tuple)), Plain())
print([is_sequence(value) for value in ([], (), 1.5, "", None, Pretender(), Plain())])
Plain.__getattribute__ = lambda self, name: tuple
print(is_sequence(Plain()))


class Two:
    def __index__(self):
        return 2


for sample in ("abcdef", list("abcdef"), b"abcdef"):
    part = warmed(eval("lambda items, start, stop: items[start:stop]"), sample, 1, 3)
    print([outcome(part, sample, *bounds) for bounds in [(-2, 99), (4, 1), (-99, 1), (None, Two()), (True, 2**70)]])
    print(part((1, 2, 3), 1, 2), part("a😀b", 1, 2))


def assign(items, start, stop, other):
    items[start:stop] = other
    return items


warmed(assign, [1, 2, 3], 0, 1, [4])
same = [1, 2]
print(assign([1, 2, 3], -1, 0, [7, 8]), assign([1, 2, 3], 1, 99, []), assign([1], None, 0, "ab"), assign(same, 1, 1, same))


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


class Agreeable:
    def __eq__(self, other):
        return "yes"


equal = warmed(lambda a, b: a == b, Colour.RED, Colour.BLUE)
print(equal(Colour.RED, Colour.RED), equal(Colour.RED, 1), equal(Colour.RED, Agreeable()))
Colour.__eq__ = lambda self, other: "changed"
print(equal(Colour.RED, Colour.BLUE))

Point = namedtuple("Point", "x y")
print({Point(1, 2): "found"}[1, 2], {(1, 2): "found"}[Point(1, 2)], hash(Point(1, 2)) == hash((1, 2)))


def names_on_stack():
    frame, names = sys._getframe(1), []
    while frame.f_code.co_name != "<module>":
        names.append((frame.f_code.co_name, frame.f_lineno - frame.f_code.co_firstlineno))
        frame = frame.f_back
    return names


def leaf():
    for _ in HOT:
        yield
    yield names_on_stack()
    yield outcome(next, middle)
    raise KeyError("leaf")


def relay(inner):
    try:
        yield from inner
    except KeyError as error:
        yield f"caught {error}"
    return "done"


middle = relay(leaf())
print([item for item in relay(relay(middle)) if item])
middle = relay(iter_ := leaf())
outer = relay(middle)
next(outer), next(outer)
middle.close()
print(outcome(next, outer), iter_.gi_frame)
