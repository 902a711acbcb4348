import inspect
import pickle
import sys
import warnings

import probe
from showing import show

for function in probe.no_arguments, probe.echo, probe.positional, probe.keywords, probe.fast, probe.fast_keywords:
    show(function)
    show(function, 1)
    show(function, 1, "two", key=3.0)
print(probe.fast(*range(40)) == list(range(40)))
print(probe.echo, probe.echo.__doc__, inspect.signature(probe.echo), probe.echo.__self__ is probe, probe.echo.__module__)
print(type(probe.echo), pickle.loads(pickle.dumps(probe.echo)) is probe.echo)
print(sum(probe.echo(i) + probe.fast_keywords(i, k=1)[1] for i in range(3000)))


class Index:
    def __index__(self):
        return 9


CASES = {
    "b h i l n L": [0, -1, 255, 256, -40000, 2**31, -(2**63), 2**63, True, Index(), 1.0, None],
    "B H I k K": [0, 200, -1, "1"],
    "f d": [1, 0.1, Index(), "1"],
    "p": [[], "x"],
    "c C": [b"a", bytearray(b"b"), b"ab", "\U0001f40d", "ab", 1],
    "s z y s# z# y#": ["\xe9", "a\0b", b"by", b"a\0b", None, bytearray(b"x"), "\udc80", 1],
    "s* z* y* w*": ["\xe9", b"by", bytearray(b"x"), None],
    "es et es# et#": ["\xe9", "\u20ac", "a\0b", b"\xff", 1],
    "O S U Y O! O&": [b"b", "s", bytearray(), [], 10],
    "(i) ((s))": [(1,), (("x",),), (1, 2), ((1,),), 5],
}
for formats, values in CASES.items():
    for format in formats.split():
        print(format)
        for value in values:
            show(probe.parse, format, (value,))
for format in "i", "i:name", "|i:name", "i|i", "s:name", "s;my own words":
    for args in (), (1,), (1, 2, 3):
        show(probe.parse, format, args)

for format, names in [("ii|i:f", "a b c"), ("i|i$i", " b c"), ("ii$i:g", "  c"), ("|(ii)i", "pair colour")]:
    print(format)
    for args, named in [
        ((), {}), ((1,), {"b": 2}), ((1, 2), {"c": 3}), ((1, 2, 3), {}), ((1, 2, 3, 4), {}), ((1, 2), {"b": 0}),
        ((), {"color": 1}), ((), {"colour": 1}), ((1, 2), {3: 4}), ((1,), {"b": "x"}), ((), dict.fromkeys("wxyz", 1)),
    ]:  # fmt: skip
        show(probe.parse_named, format, tuple(names.split(" ")), args, named)

for value in (1, "a"), (1, 2), 3:
    show(probe.parse_pair, value)
for args in (), (1,), (1, 2), (1, 2, 3):
    show(probe.unpack, *args)
show(probe.build)
for format in "O", "(i", "{i}", "?", "z":
    show(probe.build_badly, format)
show(probe.format_text, ["x"])

show(probe.call_back, dict, ([(1, 2)],), {"k": 3})
show(probe.call_back, 5, (), None)
show(probe.call_every_way, lambda *args: args)
if probe.API >= 12:
    show(probe.call_vector, lambda *args, **named: (args, named), 1, 2, k=3)

for kind, value in [(KeyError, None), (KeyError, (1, 2)), (LookupError, KeyError("k")), (OSError, (2, "gone")), (int, 1)]:
    show(probe.raise_object, kind, value)
show(probe.raise_errno, 2, "/no/file")
show(probe.raise_errno, 13, None)
kind, error, traceback = probe.catch(lambda: 1 / 0, (KeyError, ArithmeticError))
print(kind, type(error), traceback.tb_frame.f_code.co_name)
show(probe.catch, lambda: {}["k"], TypeError)
show(lambda: probe.break_rules(None))
show(lambda: probe.break_rules(1))
try:
    try:
        1 / 0
    except ZeroDivisionError:
        probe.fail(0)
except probe.Error as error:
    print(type(error.__context__))

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    probe.warn(UserWarning)
    print(caught[0].message, caught[0].filename == __file__)
    warnings.simplefilter("error")
    show(probe.warn, FutureWarning)
sys.unraisablehook = lambda details: print("ignored", details.exc_type, details.object)
probe.ignore("culprit")


def descend():
    return probe.call_back(descend, (), None)


try:
    descend()
except RecursionError:
    print("too deep", probe.echo(1))
